"""Conversion, by field name, between the Python contracts and the protobuf messages."""
