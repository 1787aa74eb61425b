"""Opens a Tulipa case of any version from 0.7."""
