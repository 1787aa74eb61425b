"""Time series from other people's files."""
