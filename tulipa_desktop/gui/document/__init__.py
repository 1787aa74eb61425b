"""The open study: its undo history, checks, runs and autosave."""
