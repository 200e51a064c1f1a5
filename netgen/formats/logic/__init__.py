"""The formats that describe a Boolean function and not a reversible circuit.

They are BLIF, AIGER and truth tables. Each is read into one graph of ANDs and XORs, as ordinary
Verilog is by `formats.verilog.logic`.
"""

from netgen.formats.logic.files import holds_logic, is_logic, read_logic, write_logic

__all__ = ["holds_logic", "is_logic", "read_logic", "write_logic"]
