"""Probability of failure, life loss and tolerability."""
