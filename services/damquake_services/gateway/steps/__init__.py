"""The steps of a study: one module per section, each with run(StudyRun)."""
