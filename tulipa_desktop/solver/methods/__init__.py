"""Decomposition, warm starts and Benders: ways to reach the same optimum sooner."""
