"""The editors of profiles, resolution and representative periods."""
