"""The gate table, wires, blocks and the netlist that every other folder works on."""

from netgen.netlist.gates import Gate, Gates
from netgen.netlist.kinds import Kind
from netgen.netlist.netlist import Block, Netlist
from netgen.netlist.wires import Bus, Wire

__all__ = ["Block", "Bus", "Gate", "Gates", "Kind", "Netlist", "Wire"]
