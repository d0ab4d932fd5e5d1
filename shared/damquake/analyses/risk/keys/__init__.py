"""The parts of the risk section. schema.py puts them together."""
