"""The gateway over HTTP and JSON, and its web page."""
