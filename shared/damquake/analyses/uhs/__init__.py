"""Uniform hazard spectra, which the hazard section asks for."""
