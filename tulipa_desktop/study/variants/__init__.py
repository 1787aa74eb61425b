"""Variants: named sets of changes over the base study, kept in two tables of the study itself."""
