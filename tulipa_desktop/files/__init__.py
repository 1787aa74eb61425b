"""Reading and writing studies and results."""
