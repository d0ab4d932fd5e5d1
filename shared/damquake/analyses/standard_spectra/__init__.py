"""USACE standard spectra."""
