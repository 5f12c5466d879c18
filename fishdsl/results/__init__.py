"""Run a scenario, and hold what comes of it."""
