"""Depth: the longest chain of gates in which each shares a wire with the one before.

One pass gives each gate its level, which is one more than the highest level so far on its wires.
A second pass, backwards, follows those levels to recover one longest chain, the critical path.
The same levels, counted from the end, say how late each gate may run.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel
from netgen.netlist import Netlist
from netgen.netlist.arrays import Indices


def depth(netlist: Netlist, counted: NDArray[np.bool_] | None = None) -> int:
    """Return the depth. With `counted`, only those gates add to the length of a chain."""
    return int(_levels_of(netlist, counted).max(initial=0))


def critical_path(netlist: Netlist) -> Indices:
    """Return the indices of the gates on one longest chain, in order."""
    gates = netlist.gates
    return _trace_back(gates.offsets, gates.operands, _levels_of(netlist, None), len(netlist.wires))


def layers_and_slack(netlist: Netlist) -> tuple[Indices, Indices]:
    """Return each gate's earliest layer, from 0, and how much later it may run at equal depth."""
    gates = netlist.gates
    backwards = Netlist(netlist.wires, gates.take(np.arange(len(gates))[::-1]))
    layers = _levels_of(netlist, None).astype(np.int64) - 1
    chains_from = _levels_of(backwards, None)[::-1]
    return layers, layers.max(initial=0) + 1 - layers - chains_from


def _levels_of(netlist: Netlist, counted: NDArray[np.bool_] | None) -> NDArray[np.int32]:
    gates = netlist.gates
    counted = np.ones(len(gates), dtype=np.bool_) if counted is None else counted
    return _levels(gates.offsets, gates.operands, counted, len(netlist.wires))


@kernel
def _levels(
    offsets: Indices, operands: NDArray[np.int32], counted: NDArray[np.bool_], wire_count: int
) -> NDArray[np.int32]:
    reached, levels = np.zeros(wire_count, np.int32), np.empty(len(counted), np.int32)
    for gate in range(len(counted)):
        first, last = offsets[gate], offsets[gate + 1] - 1
        # Up to three operands are read without a loop, whose length the CPU could not predict.
        a, b, c = operands[first], operands[(first + last) >> 1], operands[last]
        a, b = max(a, ~a), max(b, ~b)
        level = max(reached[a], reached[b], reached[c])
        for slot in range(first + 1, last if last - first > 2 else 0):
            level = max(level, reached[max(operands[slot], ~operands[slot])])
        levels[gate] = reached[a] = reached[b] = reached[c] = level + counted[gate]
        for slot in range(first + 1, last if last - first > 2 else 0):
            reached[max(operands[slot], ~operands[slot])] = levels[gate]
    return levels


@kernel
def _trace_back(
    offsets: Indices, operands: NDArray[np.int32], levels: NDArray[np.int32], wire_count: int
) -> Indices:
    level = levels.max() if len(levels) else 0
    path = np.empty(level, np.int64)
    level_of_next_use = np.full(wire_count, level + 1, np.int64)
    for gate in range(len(levels) - 1, -1, -1):
        is_linked = False
        for slot in range(offsets[gate], offsets[gate + 1] if levels[gate] == level else 0):
            is_linked |= level_of_next_use[max(operands[slot], ~operands[slot])] == level + 1
        if is_linked:
            for slot in range(offsets[gate], offsets[gate + 1]):
                level_of_next_use[max(operands[slot], ~operands[slot])] = level
            level -= 1
            path[level] = gate
    return path
