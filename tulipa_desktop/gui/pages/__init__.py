"""What the pages in the middle of the window have in common."""
