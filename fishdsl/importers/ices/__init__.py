"""An ICES assessment's files as a short-term forecast."""
