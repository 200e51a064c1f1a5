"""How many qubits each design needs and can use, and rough sizes for refusing a build early."""

from __future__ import annotations

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING

from netgen.arithmetic.numbers import whole_number
from netgen.arithmetic.table_add import LEAST_WORKSPACE, chunk_sizes, chunked_cost
from netgen.errors import NetgenError
from netgen.limits import Estimate
from netgen.schumacher.strings import Strings

if TYPE_CHECKING:
    from netgen.schumacher.designs.design import Design

LARGEST_N = 768
"""Larger circuits do not fit in the memory of an ordinary computer."""
LARGEST_DIRECT_N = 12
LARGEST_PARTIAL_N = 4096
"""For a circuit that ranks only some strings. Its estimate alone takes seconds past here."""
MOST_PARTIAL_GATES = LARGEST_N**3 // 14
"""As many as the largest circuit for f has."""

_PAPER_GATES_PER_N_CUBED = {"paper": 4.0, "paper-sqrt": 6.0}
_CHUNKED_GATES_PER_TOFFOLI = 3.5
_CNOTS_PER_TABLE_BIT = 0.3
"""These three were fitted to circuits that were built."""


def least_qubits(n: int) -> int:
    """Return the smallest budget of the lookup and shallow designs: data, weight and two more."""
    n = whole_number(n, "n")
    return n + n.bit_length() + LEAST_WORKSPACE


def least_qubits_for(strings: Strings) -> int:
    """Return the smallest budget of the lookup design, when it ranks these strings."""
    return strings.n + strings.weight_bits + LEAST_WORKSPACE


def default_budget(n: int, measured: bool = False) -> int:
    """Return the lookup design's budget: room for a table entry, and if measured its carries."""
    return max((3 if measured else 2) * n + n.bit_length() + 1, least_qubits(n))


def ample_budget(n: int) -> int:
    """Return a budget above which more qubits do not change the lookup design."""
    return least_qubits(n) + 3 * n


def largest_n(name: str) -> int:
    """Return the largest n for which the design of this name can build f."""
    return LARGEST_DIRECT_N if name == "direct" else LARGEST_N


def least_budget(design: Design) -> int:
    """Return the fewest qubits that the design can have, as far as is known without building it."""
    if design.controlled:
        return least_budget(replace(design, controlled=False, max_qubits=None)) + 1
    if design.weight is not None:
        return least_qubits_for(Strings.of_weight(design.n, design.weight))
    if design.name == "direct" or (design.name == "best" and design.n <= LARGEST_DIRECT_N):
        return design.n
    return 0 if design.name in _PAPER_GATES_PER_N_CUBED else least_qubits(design.n)


def require_budget(design: Design, least: int) -> None:
    """Raise `NetgenError` if the design's budget is less than `least`."""
    if design.max_qubits is not None and design.max_qubits < least:
        raise NetgenError(
            f"--max-qubits {design.max_qubits} is too small for the {design.name} design at "
            f"n = {design.n}; the least that works is {least}"
        )


def estimate(design: Design) -> Estimate:
    """Return about how many gates and Toffolis the design has. It is never reported."""
    n = design.n
    if design.controlled:
        budget = design.max_qubits and design.max_qubits - 1
        return estimate(replace(design, controlled=False, max_qubits=budget))
    if design.weight is not None:
        return estimate_for(
            Strings.of_weight(design.n, design.weight), design.max_qubits, design.measured
        )
    if design.name in _PAPER_GATES_PER_N_CUBED:
        gates = int(_PAPER_GATES_PER_N_CUBED[design.name] * n**3)
        return Estimate(gates, toffolis=2 * gates // 3)
    if least_budget(design) == n:
        return Estimate(n**2 << n, toffolis=n**2 << n)
    budget = design.max_qubits or default_budget(n, design.measured)
    spare = (least_qubits(n) if design.objective == "qubits" else budget) - n - n.bit_length()
    chunked = range(spare + n.bit_length(), n)
    shapes = [(width, width // 2 + 1, spare) for width in chunked]
    toffolis = sum(chunked_cost(*shape, chunk_sizes(*shape)[0]) for shape in shapes)
    fan_outs = sum(width**2 // 4 for width in chunked)
    gates = int(_CHUNKED_GATES_PER_TOFFOLI * toffolis) + fan_outs + n**3 // 14
    is_shallow = design.name == "shallow" or design.objective == "depth"
    return Estimate(gates, toffolis + (5 if is_shallow else 2) * n**2)


def estimate_for(strings: Strings, max_qubits: int | None, measured: bool) -> Estimate:
    """Return about how large the lookup design is, when it ranks only some strings."""
    n, most = strings.n, strings.most_counted
    spare = inf if max_qubits is None else max_qubits - n - strings.weight_bits
    additions = [(strings.word_bits(j), min(most, j) + 1) for j in range(n)]
    if len(strings.weights) > 1:
        additions += [(strings.rank_bits, most >> bit or 1) for bit in range(most.bit_length() + 1)]
    toffolis = fan_outs = 0
    for width, rows in additions:
        if width > spare:
            shape = width, rows, int(spare)
            toffolis += chunked_cost(*shape, chunk_sizes(*shape)[0])
        else:
            toffolis += max(2 * width - 3, 0) + (
                2 * rows if measured else min(rows, width // 2 + 1)
            )
        fan_outs += width * rows
    gates = _CHUNKED_GATES_PER_TOFFOLI * toffolis + _CNOTS_PER_TABLE_BIT * fan_outs
    return Estimate(int(gates), toffolis)
