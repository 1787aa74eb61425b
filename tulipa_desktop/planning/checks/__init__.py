"""Validation that goes beyond single cells."""
