"""Methods that shorten the search for whole numbers."""
