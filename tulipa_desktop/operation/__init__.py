"""Operation studies: the hydrothermal model."""
