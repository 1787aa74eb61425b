"""A PyPSA network as a planning study with the same optimum."""
