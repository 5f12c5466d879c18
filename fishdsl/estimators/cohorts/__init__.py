"""Cohort analysis (VPA). `analysis.vpa` is the way in, and docs/history.md gives the equations."""
