"""The network folded into regions, on a map with coasts and borders."""
