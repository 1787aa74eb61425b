"""Edits that keep every reference whole."""
