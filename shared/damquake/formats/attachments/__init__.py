"""Readers of the files that a study names: one module per FromFile.file_kind."""
