"""A solution as tables, statistics and charts."""
