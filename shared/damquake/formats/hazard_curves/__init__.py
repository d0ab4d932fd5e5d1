"""The layouts of a hazard file: one module each."""
