"""What a report, a comparison and a workbook's overview say, as data. The window and the command line only draw it."""
