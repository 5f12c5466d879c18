"""What is done with a projection: risk, objectives, the catch to set and the ranking."""
