"""Combinational Verilog-2001: a scalar net and an `assign` for each gate."""

from netgen.formats.verilog.reader import read
from netgen.formats.verilog.second_opinion import PYVERILOG_REACH, read_with_pyverilog
from netgen.formats.verilog.writer import write, write_test_bench

__all__ = ["PYVERILOG_REACH", "read", "read_with_pyverilog", "write", "write_test_bench"]
