"""The schema of a study file, and of its results."""
