"""A whole results folder and report, put together from the analyses."""
