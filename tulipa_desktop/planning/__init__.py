"""The planning model: what to build, and how to run it."""
