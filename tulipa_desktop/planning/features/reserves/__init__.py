"""Capacity that is held back, upward or downward."""
