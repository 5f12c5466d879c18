"""The version of the program, and of the scenario format that it reads."""

__version__ = "1.1.0"
FORMAT_VERSION = 1
