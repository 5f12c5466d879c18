"""What managers choose: levels, policies, objectives and the years that they cover."""
