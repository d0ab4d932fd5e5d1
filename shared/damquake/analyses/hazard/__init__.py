"""Probabilistic hazard curves."""
