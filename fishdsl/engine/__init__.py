"""Per-recruit sums, equilibria, renewal, harvest rules and the projection."""
