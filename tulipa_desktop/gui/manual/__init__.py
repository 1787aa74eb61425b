"""The manual under F1."""
