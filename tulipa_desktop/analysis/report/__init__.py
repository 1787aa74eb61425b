"""What a report says, whether it is written as a PDF, a Word file or the first sheet of a workbook."""
