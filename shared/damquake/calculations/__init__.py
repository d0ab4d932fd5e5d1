"""Single calculations on arrays, and the tables and figures of results. See docs/python.md."""
