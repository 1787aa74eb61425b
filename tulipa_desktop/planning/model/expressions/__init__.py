"""Quantities that constraints, costs and results share, by subject."""
