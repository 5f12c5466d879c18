"""What is said of a run: its tables, charts and sentences."""
