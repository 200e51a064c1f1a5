"""Write a path sum as a netlist, whose gates are checked against the sum."""
