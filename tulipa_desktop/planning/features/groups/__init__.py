"""Limits on what a group of assets builds."""
