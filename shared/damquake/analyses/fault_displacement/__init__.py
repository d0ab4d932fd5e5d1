"""Displacement where a fault crosses the dam."""
