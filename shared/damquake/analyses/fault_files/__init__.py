"""Faults from GeoJSON files, which become sources."""
