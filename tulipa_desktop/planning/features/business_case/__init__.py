"""The settings of the business case, and its usual reference."""
