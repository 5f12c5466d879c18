"""What the importers of tables by year and age share."""
