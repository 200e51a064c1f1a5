"""The methods that settle a question. `table` lists them in the order in which they are tried."""
