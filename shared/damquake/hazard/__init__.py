"""Integration of scenarios into hazard curves, and statistics of the logic tree."""
