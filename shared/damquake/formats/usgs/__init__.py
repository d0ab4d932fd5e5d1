"""USGS model folders, translated into studies."""
