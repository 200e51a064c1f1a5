"""Giving a whole circuit a control qubit, for `Netlist.controlled`."""
