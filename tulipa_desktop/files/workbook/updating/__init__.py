"""Brings the analyst's own workbook up to date, and leaves everything else in it as it is."""
