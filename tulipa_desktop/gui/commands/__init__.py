"""The commands that open, save, import and export."""
