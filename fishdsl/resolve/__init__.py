"""From what was written to a complete scenario, and where each value came from."""
