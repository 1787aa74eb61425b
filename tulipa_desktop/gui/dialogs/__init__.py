"""Questions to the analyst."""
