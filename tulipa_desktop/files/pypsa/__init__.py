"""PyPSA's networks: reading them as planning studies, and writing studies as networks."""
