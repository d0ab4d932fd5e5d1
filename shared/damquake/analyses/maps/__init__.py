"""Maps over a grid of sites."""
