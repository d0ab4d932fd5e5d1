"""A published USGS model, as sources and GMMs of a study."""
