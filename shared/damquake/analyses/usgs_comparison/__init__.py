"""The comparison with the USGS national hazard."""
