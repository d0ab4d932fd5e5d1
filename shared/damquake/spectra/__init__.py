"""Uniform hazard, scenario, deterministic and standard spectra."""
