"""From what is said of a stock to the seasons that the engine needs.

Curves by length, size limits, retention, values by year and drawn values are all worked out here.
"""
