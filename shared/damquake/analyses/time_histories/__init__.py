"""Selection, scaling and matching of accelerograms."""
