"""A planning study as a PyPSA network."""
