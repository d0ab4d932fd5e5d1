"""A study's sources: their keys, and building them into ruptures and rates."""
