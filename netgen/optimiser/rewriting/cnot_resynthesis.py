"""Resynthesise each unbroken sequence of CNOTs by row reduction of its matrix over GF(2)."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from netgen.netlist import Gate, Netlist
from netgen.netlist.arrays import stretches
from netgen.netlist.counts import is_plain_not
from netgen.netlist.gates import flip
from netgen.netlist.substitute import splice

_SHORTEST_RUN, _LONGEST_RUN, _WIDEST_RUN = 3, 256, 24


def resynthesise_cnots(netlist: Netlist) -> Netlist:
    """Return an equal netlist, in which a sequence is replaced only if fewer CNOTs do."""
    gates = netlist.gates
    indices: list[int] = []
    replacements: list[list[Gate]] = []
    for first, last in stretches(is_plain_not(netlist, controls=1)):
        for start in range(first, last - _SHORTEST_RUN + 1, _LONGEST_RUN):
            stop = min(start + _LONGEST_RUN, last)
            if (shorter := _shorter(list(gates.slice(start, stop)))) is not None:
                indices += range(start, stop)
                replacements += [shorter, *[[]] * (stop - start - 1)]
    return splice(netlist, np.array(indices, dtype=np.int64), replacements)


def _shorter(run: list[Gate]) -> list[Gate] | None:
    wires = sorted({wire for gate in run for wire in gate.wires})
    if len(wires) > _WIDEST_RUN or len({gate.targets for gate in run}) == len(run):
        return None
    rows, negated = [1 << index for index in range(len(wires))], [False] * len(wires)
    for gate in run:
        control, target = map(wires.index, gate.wires)
        rows[target] ^= rows[control]
        negated[target] ^= negated[control] ^ (gate.controls[0] < 0)
    steps = []
    for control, target in _reduction(rows):
        steps.append(flip(wires[target], wires[control]))
        if len(steps) >= len(run):
            return None
    return [
        *reversed(steps),
        *(flip(wire) for wire, due in zip(wires, negated, strict=True) if due),
    ]


def _reduction(rows: list[int]) -> Iterator[tuple[int, int]]:
    """Row additions that lead to the identity: greedy while that gains, then Gauss-Jordan."""

    def gain(pair: tuple[int, int]) -> int:
        wrong = rows[pair[1]] ^ 1 << pair[1]
        return wrong.bit_count() - (wrong ^ rows[pair[0]]).bit_count()

    def add(source: int, target: int) -> tuple[int, int]:
        rows[target] ^= rows[source]
        return source, target

    while gain(best := max(permutations(range(len(rows)), 2), key=gain)) > 0:
        yield add(*best)
    for column in range(len(rows)):
        if not rows[column] >> column & 1:
            yield add(next(r for r in range(column, len(rows)) if rows[r] >> column & 1), column)
        for row in range(len(rows)):
            if row != column and rows[row] >> column & 1:
                yield add(column, row)
