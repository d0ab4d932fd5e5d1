"""Fragility, failure modes, consequences and tolerability."""
