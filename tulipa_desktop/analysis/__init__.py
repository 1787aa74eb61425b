"""Clustering, sweeps and comparison, for any kind of study."""
