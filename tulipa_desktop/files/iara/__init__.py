"""Opens the case folders of IARA."""
