"""A solve for each combination of some cells' values."""
