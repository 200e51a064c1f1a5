"""The table with a row for each file, which every command that takes folders prints."""
