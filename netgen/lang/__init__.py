"""Reversible pseudocode as Python: registers, conditions, compute and uncompute."""

from netgen.lang.conditions import Condition
from netgen.lang.program import Program
from netgen.lang.registers import Bit, Register, Table

__all__ = ["Bit", "Condition", "Program", "Register", "Table"]
