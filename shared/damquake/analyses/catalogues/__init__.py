"""Earthquake catalogues, each of which becomes a gridded source."""
