"""The deterministic analysis: each source's largest earthquake, and its spectrum."""
