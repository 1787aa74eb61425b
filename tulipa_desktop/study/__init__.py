"""What every kind of study is made of: declared tables, problems, results and their descriptions."""
