"""The optimisation model: variables, costs and constraints."""
