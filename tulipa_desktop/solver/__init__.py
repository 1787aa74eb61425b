"""From variables and rows in bulk, through a Pyomo model, to HiGHS in its own process."""
