"""The parts of NGA-East: hard-rock medians, site amplification and sigma."""
