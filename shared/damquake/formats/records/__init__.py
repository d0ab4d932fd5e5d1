"""Files of accelerograms, and the tables that describe a library of them."""
