"""The earthquakes behind the mean hazard."""
