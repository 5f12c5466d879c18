"""Results described once as tables and figures, and rendered to each format."""
