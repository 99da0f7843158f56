"""Result files and DataFrames to one set of rows."""
