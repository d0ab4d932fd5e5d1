"""Conditional mean, scaled median and design spectra."""
