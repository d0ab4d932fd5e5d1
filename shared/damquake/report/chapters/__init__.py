"""The report's chapters: one module per field of StudyResults."""
