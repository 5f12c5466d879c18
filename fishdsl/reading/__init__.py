"""Bytes to plain values and tables, each with its position. Knows nothing of fish."""
