"""The damquake command."""
