"""The built-in GMMs: one module per paper, each listing its classes in MODELS."""
