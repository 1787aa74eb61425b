"""Solving window by window."""
