"""Adders, comparators and table lookups, as blocks of NOT, CNOT and Toffoli gates.

Each block appends its gates to a `Builder`, and adapts to the qubits that the builder's budget
leaves free. A register is a list of wire numbers, bit 0 first, and `~wire` is a control that
fires on 0. A clean ancilla starts and ends at 0. A borrowed (or dirty) one may hold anything, and
is left as it was found. Every block raises `NetgenError` if its registers overlap or the budget
is too small.
"""

from netgen.arithmetic import adder, constant, counter, lookahead, lookup, multi_control, table_add
from netgen.arithmetic.numbers import taking_any_integers
from netgen.netlist.builder import Builder

add = taking_any_integers(adder.add)
add_constant = taking_any_integers(constant.add_constant)
add_lookahead = taking_any_integers(lookahead.add_lookahead)
add_table = taking_any_integers(table_add.add_table)
equal_to = taking_any_integers(constant.equal_to)
greater_than = taking_any_integers(constant.greater_than)
increment = taking_any_integers(counter.increment)
less_than = taking_any_integers(adder.less_than)
look_up = taking_any_integers(lookup.look_up)
toggle = taking_any_integers(multi_control.toggle)

__all__ = [
    "Builder",
    "add",
    "add_constant",
    "add_lookahead",
    "add_table",
    "equal_to",
    "greater_than",
    "increment",
    "less_than",
    "look_up",
    "toggle",
]
