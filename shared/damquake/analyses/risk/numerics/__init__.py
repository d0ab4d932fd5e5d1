"""The risk integral, its samples and the design methods, as functions on arrays."""
