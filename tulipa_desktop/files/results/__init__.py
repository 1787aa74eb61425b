"""Results, comparisons and sweeps as workbooks and CSV files."""
