"""Phase polynomials, built as parity networks: CNOTs take one wire through a list of parities.

A function f of some wires is a sum of parities with weights w. To flip a target by f, apply H, a
phase of pi*w to each parity XORed with the target, H again, and a phase of -pi*w to each parity
alone. The first phases cost one CNOT for each bit that changes along the path of parities. The
second can often be shared with other gates, or applied where a wire already holds the parity.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from netgen.netlist import Gate
from netgen.netlist.gates import flip, turn
from netgen.netlist.wires import selected

PI = 1 << 24
"""The angle pi. Angles are integers on this scale, so that sums are exact."""

Terms = Mapping[int, int]
"""An angle for each parity, which is a bit mask over a list of wires."""

_MOST_PERMUTED, _MOST_GREEDY = 5, 100
"""These bound the time for one path, to 120 orders or 10,000 comparisons."""


def spectrum(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the Walsh transform of a table, which is 2^n times each parity's weight."""
    result = values.astype(np.int64)
    for bit in range(len(values).bit_length() - 1):
        pairs = result.reshape(-1, 2, 1 << bit)
        low, high = pairs[:, 0].copy(), pairs[:, 1].copy()
        pairs[:, 0], pairs[:, 1] = low + high, low - high
    return result


def flip_terms(values: NDArray[np.int64]) -> dict[int, int]:
    """Return the phases that flip a target wherever a table of integers is odd."""
    angles = spectrum(values) * (PI // len(values)) % (2 * PI)
    return {mask: int(angles[mask]) for mask in np.flatnonzero(angles).tolist()}


def _without_signs(terms: Terms) -> tuple[dict[int, int], int]:
    """Split off the phases of pi, which are Z gates. Return the rest, and a mask of those wires."""
    wires = 0
    for mask, angle in terms.items():
        if angle % (2 * PI) == PI:
            wires ^= mask
    return {mask: angle for mask, angle in terms.items() if angle % PI}, wires


@lru_cache(maxsize=4096)
def short_path(masks: frozenset[int], end: int | None) -> tuple[int, ...]:
    """Return a short path from parity 0 through all the masks, which stops at `end` if given."""
    middle = sorted(masks - {0, end}, key=_gray_rank)
    orders: Iterable[Sequence[int]] = [middle]
    if len(middle) <= _MOST_PERMUTED:
        orders = permutations(middle)
    elif len(middle) <= _MOST_GREEDY:
        orders = [middle, _nearest_first(middle, 0), _nearest_first(middle, end or 0)[::-1]]
    return min(((0, *order, *([] if end is None else [end])) for order in orders), key=path_length)


def path_length(path: Sequence[int]) -> int:
    """Return the number of CNOTs that a path of parities takes."""
    return sum((here ^ there).bit_count() for here, there in pairwise(path))


def parity_network(
    target: int, wires: Sequence[int], path: Sequence[int], terms: Terms
) -> list[Gate]:
    """Return gates that XOR each parity on the path into the target, and apply its phase there.

    The target must hold the first parity already, and is left holding the last.
    """
    pending, gates = dict(terms), list[Gate]()
    for here, there in pairwise((path[0], *path)):
        gates += (flip(target, wire) for wire in selected(wires, here ^ there))
        gates += phase_gates(target, pending.pop(there, 0))
    return gates


def diagonal(wires: Sequence[int], terms: Terms) -> list[Gate]:
    """Return gates that apply each phase to its parity of `wires`, in at most 2^n - 2 CNOTs."""
    terms, signs = _without_signs(terms)
    gates = [gate for wire in selected(wires, signs) for gate in phase_gates(wire, PI)]
    while terms := {mask: angle for mask, angle in terms.items() if mask}:
        # The wire that is in most parities is the target for all of those.
        bit = max(range(len(wires)), key=lambda bit: sum(mask >> bit & 1 for mask in terms))
        own = {mask ^ 1 << bit: angle for mask, angle in terms.items() if mask >> bit & 1}
        gates += parity_network(wires[bit], wires, short_path(frozenset(own), 0), own)
        terms = {mask: angle for mask, angle in terms.items() if not mask >> bit & 1}
    return gates


def phase_gates(wire: int, angle: int) -> list[Gate]:
    """Return one-qubit gates for a phase, given on the scale of `PI`."""
    return turn(wire, math.pi * (angle % (2 * PI)) / PI)


def _gray_rank(mask: int) -> int:
    rank = 0
    while mask:
        rank, mask = rank ^ mask, mask >> 1
    return rank


def _nearest_first(masks: Sequence[int], start: int) -> list[int]:
    remaining, order = list(masks), [start]
    while remaining:
        order.append(min(remaining, key=lambda mask: (mask ^ order[-1]).bit_count()))
        remaining.remove(order[-1])
    return order[1:]
