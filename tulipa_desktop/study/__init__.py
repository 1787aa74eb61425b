"""A study: declared tables, their cells, validation, edits and variants."""
