"""Whether what a study builds pays, against a reference."""
