"""Limits on sums of capacity, energy and emissions."""
