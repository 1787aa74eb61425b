"""Linear expressions in bulk, the Pyomo model, and its arrays."""
