"""What every analysis reads: sites, sources, ground motion and given hazard curves."""
