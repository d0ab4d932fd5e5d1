"""The ground-motion service."""
