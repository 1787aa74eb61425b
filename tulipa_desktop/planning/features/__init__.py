"""A folder for each optional subject, with its tables, checks, expressions, model and results."""
