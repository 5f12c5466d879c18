"""NOAA's assessment model Stock Synthesis, version 3.30."""
