"""The services' interfaces in Python, field for field as in proto/."""
