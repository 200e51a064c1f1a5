"""Adders, comparators and lookups. Each appends gates to a `Builder`, within its qubit budget."""

from netgen.arithmetic.adder import add, less_than
from netgen.arithmetic.constant import add_constant, equal_to, greater_than
from netgen.arithmetic.counter import increment
from netgen.arithmetic.lookup import look_up
from netgen.arithmetic.multi_control import toggle
from netgen.arithmetic.table_add import add_table
from netgen.netlist.builder import Builder

__all__ = [
    "Builder",
    "add",
    "add_constant",
    "add_table",
    "equal_to",
    "greater_than",
    "increment",
    "less_than",
    "look_up",
    "toggle",
]
