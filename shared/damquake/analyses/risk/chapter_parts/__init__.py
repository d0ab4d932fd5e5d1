"""The tables and text of the risk chapter."""
