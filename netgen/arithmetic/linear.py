"""CNOT circuits that turn some wires, in place, into given parities of them.

A parity is a bit mask over the source wires. Elimination always adds the two rows that agree on
the most leading bits, so one CNOT clears about log2(rows) entries, and the depth stays low.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netgen.logic.gf2 import Span

Cnot = tuple[int, int]


class LinearMap(NamedTuple):
    """Slots number the sources, then `fresh` wires at 0. Parity i ends in slot `outputs[i]`."""

    fresh: int
    cnots: list[Cnot]
    outputs: list[int]


def linear_map(parities: Sequence[int], sources: int) -> LinearMap:
    """Return the CNOTs that compute `parities` in place on `sources` wires.

    The map needs as many fresh wires as there are parities beyond their rank.
    """
    rows = list(parities)
    additions, pivots = _eliminate(rows)
    fresh_slots = iter(range(sources, sources + len(rows)))
    slots = [row.bit_length() - 1 if row else next(fresh_slots) for row in rows]

    # The pivot rows are triangular, and eliminating their transpose yields their circuit.
    triangle = [rows[pivots[c]] if c in pivots else 1 << c for c in range(sources)]
    transposed_additions, _ = _eliminate(transpose(triangle, sources))
    cnots = [(target, source) for source, target in transposed_additions]
    cnots += [(slots[source], slots[target]) for source, target in reversed(additions)]
    return LinearMap(len(rows) - len(pivots), cnots, slots)


def rank(rows: Sequence[int]) -> int:
    """Return the rank over GF(2) of the matrix whose rows are these bit masks."""
    return len(Span(rows).members)


def transpose(rows: Sequence[int], width: int) -> list[int]:
    """Return the columns of a bit matrix whose rows are below 2^width."""
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), dtype=np.uint8)
    bits = np.unpackbits(packed.reshape(len(rows), size), axis=1, count=width, bitorder="little")
    columns = np.packbits(bits.T, axis=1, bitorder="little")
    return [int.from_bytes(column.tobytes(), "little") for column in columns]


def _eliminate(rows: list[int]) -> tuple[list[Cnot], dict[int, int]]:
    """Give the rows distinct leading bits, in place. Returns the additions and each bit's row.

    A row is only ever added to one before it, which keeps a triangular matrix triangular.
    """
    by_leading_bit: defaultdict[int, list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        by_leading_bit[row.bit_length() - 1].append(index)
    additions: list[Cnot] = []
    pivots: dict[int, int] = {}
    for column in range(max(by_leading_bit, default=-1), -1, -1):
        survivors: list[int] = []
        # In sorted order, a row's nearest match is a neighbour. Merge the closest pairs first.
        for following in [*sorted(by_leading_bit.pop(column, ()), key=rows.__getitem__), None]:
            while len(survivors) > 1 and (
                following is None
                or rows[survivors[-2]] ^ rows[survivors[-1]] < rows[survivors[-1]] ^ rows[following]
            ):
                target, source = sorted((survivors.pop(), survivors.pop()))
                rows[target] ^= rows[source]
                additions.append((source, target))
                by_leading_bit[rows[target].bit_length() - 1].append(target)
                survivors.append(source)
            if following is not None:
                survivors.append(following)
        if survivors:
            pivots[column] = survivors[0]
    return additions, pivots
