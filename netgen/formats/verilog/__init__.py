"""Reversible circuits as Verilog-2001, with a scalar net and an `assign` for each gate.

A module may also be pipelined. Verilog in any other style is read as logic, by `logic`.
"""

from netgen.formats.verilog.bench import write_test_bench
from netgen.formats.verilog.reading.reader import read
from netgen.formats.verilog.reading.second_opinion import PYVERILOG_REACH, read_with_pyverilog
from netgen.formats.verilog.writer import write

__all__ = ["PYVERILOG_REACH", "read", "read_with_pyverilog", "write", "write_test_bench"]
