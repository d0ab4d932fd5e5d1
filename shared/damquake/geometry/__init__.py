"""Positions on the globe, rupture surfaces and distances to them."""
