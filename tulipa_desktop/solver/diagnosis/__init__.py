"""Why a model is infeasible or unbounded."""
