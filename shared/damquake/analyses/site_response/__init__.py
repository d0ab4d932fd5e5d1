"""The response of a soil profile, and hazard at its surface."""
