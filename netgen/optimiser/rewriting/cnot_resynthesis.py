"""Resynthesise each unbroken sequence of CNOTs by row reduction of its matrix over GF(2)."""

from itertools import compress

import numpy as np

from netgen.logic.gf2 import additions_to_identity
from netgen.netlist import Gate, Netlist
from netgen.netlist.arrays import stretches
from netgen.netlist.counts import is_plain_not
from netgen.netlist.gates import flip
from netgen.netlist.substitute import splice

_SHORTEST_RUN = 3
"""Two CNOTs can only cancel, which another pass sees to."""
_LONGEST_RUN, _WIDEST_RUN = 256, 24
"""These bound the time for one run, which grows as the cube of its width."""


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
    matrix, negated = np.eye(len(wires), dtype=np.float32), [False] * len(wires)
    for gate in run:
        control, target = map(wires.index, gate.wires)
        matrix[target] = matrix[target] != matrix[control]
        negated[target] ^= negated[control] ^ (gate.controls[0] < 0)
    additions = additions_to_identity(matrix)
    if len(additions) >= len(run):
        return None
    cnots = [flip(wires[target], wires[control]) for control, target in reversed(additions)]
    return cnots + [flip(wire) for wire in compress(wires, negated)]
