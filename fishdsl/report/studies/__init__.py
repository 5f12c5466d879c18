"""What is said of a diff, a sweep and a sensitivity analysis."""
