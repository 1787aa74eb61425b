"""Coefficients on flows, and relationships between two flows."""
