"""The library of technologies: its figures, and how one is added to a study and connected."""
