"""One folder for each section of a study. docs/contributing.md describes its files."""
