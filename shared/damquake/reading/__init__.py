"""Readers that build a whole study, or its stored results."""
