"""Writes a planning study as a case of Tulipa 0.22."""
