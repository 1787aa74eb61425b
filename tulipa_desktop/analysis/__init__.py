"""Numerical methods that know nothing of any kind of study."""
