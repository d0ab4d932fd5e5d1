"""Point-source stochastic simulation of spectra and accelerograms."""
