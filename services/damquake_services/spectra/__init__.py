"""The spectra service."""
