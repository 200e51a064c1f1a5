"""Reads behavioural Verilog, with Yosys as the parser.

Yosys only elaborates the design: it unrolls loops, inlines functions and sets parameters. None of
its synthesis passes run, because they take an undefined value as licence to change the function.
netgen then evaluates the result as a simulator would.
"""

from netgen.formats.verilog.logic.yosys.reader import read_through_yosys
from netgen.formats.verilog.logic.yosys.running import find_yosys

__all__ = ["find_yosys", "read_through_yosys"]
