"""Profiles from the weather, shapes of load, and clustering."""
