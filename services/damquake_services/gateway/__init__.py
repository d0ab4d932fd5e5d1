"""The gateway: jobs, the public API, and the composition of a study."""
