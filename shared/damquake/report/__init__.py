"""The toolkit for the report: chapters, figures, maps and the HTML page."""
