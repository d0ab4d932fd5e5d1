"""The files of a results folder: one module per field of StudyResults."""
