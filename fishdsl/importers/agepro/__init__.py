"""NOAA's projection program AGEPRO, version 4."""
