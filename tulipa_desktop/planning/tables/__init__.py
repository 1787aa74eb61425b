"""The declarations of the input tables."""
