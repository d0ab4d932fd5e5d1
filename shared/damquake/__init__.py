"""Seismic hazard and risk for dam safety."""

__version__ = "0.1.0"
