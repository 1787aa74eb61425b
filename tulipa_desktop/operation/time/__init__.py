"""The time axes that variables and constraints are indexed by."""
