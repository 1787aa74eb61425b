"""The fields of the selection, as a form."""
