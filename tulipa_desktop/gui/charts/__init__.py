"""Charts, and the page of results. Importing pyqtgraph is slow, so this package loads on first use."""
