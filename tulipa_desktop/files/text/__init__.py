"""Text as people save it: encodings, grids of cells, headings and tables."""
