"""The combinational cells of Yosys's gate library, which its BLIF and Verilog can refer to."""

import re
from collections.abc import Callable

from netgen.logic.graph import LogicGraph


def _mux_tree(graph: LogicGraph, *pins: int) -> int:
    """The data pins come first, then the select pins from the least significant."""
    selects = len(pins).bit_length() - 1
    values = list(pins[:-selects])
    for select in pins[-selects:]:
        values = [graph.mux(select, b, a) for a, b in zip(values[::2], values[1::2], strict=True)]
    return values[0]


CELLS: dict[str, tuple[str, Callable[..., int]]] = {
    "$_BUF_": ("A", lambda _, a: a),
    "$_NOT_": ("A", lambda _, a: a ^ 1),
    "$_AND_": ("AB", lambda g, a, b: g.and_(a, b)),
    "$_NAND_": ("AB", lambda g, a, b: g.and_(a, b) ^ 1),
    "$_OR_": ("AB", lambda g, a, b: g.or_(a, b)),
    "$_NOR_": ("AB", lambda g, a, b: g.or_(a, b) ^ 1),
    "$_XOR_": ("AB", lambda g, a, b: g.xor(a, b)),
    "$_XNOR_": ("AB", lambda g, a, b: g.xor(a, b) ^ 1),
    "$_ANDNOT_": ("AB", lambda g, a, b: g.and_(a, b ^ 1)),
    "$_ORNOT_": ("AB", lambda g, a, b: g.or_(a, b ^ 1)),
    "$_MUX_": ("ABS", _mux_tree),
    "$_NMUX_": ("ABS", lambda g, *pins: _mux_tree(g, *pins) ^ 1),
    "$_MUX4_": ("ABCDST", _mux_tree),
    "$_MUX8_": ("ABCDEFGHSTU", _mux_tree),
    "$_MUX16_": ("ABCDEFGHIJKLMNOPSTUV", _mux_tree),
    "$_AOI3_": ("ABC", lambda g, a, b, c: g.or_(g.and_(a, b), c) ^ 1),
    "$_OAI3_": ("ABC", lambda g, a, b, c: g.and_(g.or_(a, b), c) ^ 1),
    "$_AOI4_": ("ABCD", lambda g, a, b, c, d: g.or_(g.and_(a, b), g.and_(c, d)) ^ 1),
    "$_OAI4_": ("ABCD", lambda g, a, b, c, d: g.and_(g.or_(a, b), g.or_(c, d)) ^ 1),
}
"""Each cell's input pins, one letter each, and its function. The output pin is always Y."""

COMBINATIONAL_ONLY = "only combinational logic can be read"


def storage_kind(cell: str) -> str | None:
    """Return "latch" or "flip-flop" if the Yosys cell of this name stores a value."""
    if re.match(r"\$_?(a?dlatch|sr(_|$))", cell, re.IGNORECASE):
        return "latch"
    return "flip-flop" if re.match(r"\$_?(a|s|al)?d?ff|SB_DFF", cell, re.IGNORECASE) else None
