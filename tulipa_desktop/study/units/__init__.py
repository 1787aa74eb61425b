"""Units: reading what people type, and choosing how to show numbers. Files keep MW, MWh and the study's money."""
