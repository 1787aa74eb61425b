"""Variants, sweeps and comparison in the window."""
