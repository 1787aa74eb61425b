"""Units that are on or off, with their starts, minimum times and ramps."""
