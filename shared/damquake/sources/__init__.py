"""Earthquake sources: recurrence, rupture sizes, and the scenarios that a site sees."""
