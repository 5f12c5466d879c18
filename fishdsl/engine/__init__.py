"""The population model. To follow one year of it, start at `year.py`."""
