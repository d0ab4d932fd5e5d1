"""Accelerograms: measures, selection, scaling and matching."""
