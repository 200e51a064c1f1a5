"""List scheduling on the DAG of gates that do not commute.

On each wire, neighbouring gates that commute with the same Pauli form a run, and may come in any
order. The DAG's edges lead from each run to the next, so they need not be stored. Each gate in
turn takes the earliest layer that follows the earlier runs on its wires and in which those wires
are free. Doing that backwards and then forwards again (forward-backward improvement) lets the
gates on the critical path choose first. No sweep adds a layer.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel
from netgen.netlist import Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.kinds import NO_AXIS, TARGET_COUNTS, X_AXIS, Z_AXIS

Numbers = NDArray[np.int32]

# The roles of an operand, beyond the three axes.
_NEGATIVE_CONTROL, _FIXED_TARGET = 3, 4
_WINDOW_WORDS = 16
"""Each wire remembers which of its last layers are taken, 64 to a word. This bounds a search."""
_MOST_ROUND_TRIPS, _WORTHWHILE_GAIN = 3, 0.005
"""These bound the time: a round trip that saves less of the depth than this is the last."""


class Runs(NamedTuple):
    """The runs of commuting gates. A run is numbered by the operand slot that opens it."""

    of_slot: Numbers
    follows_not: NDArray[np.uint8]
    """Whether a format without negative controls needs a NOT before the run."""


def commuting_runs(netlist: Netlist, groups: Numbers, fix_toffolis: bool = False) -> Runs:
    """Return the runs, none of which spans two of the `groups` that the gates are numbered in.

    Controls of opposite polarity are kept in order, since mixing them would cost NOTs in OpenQASM
    2. With `fix_toffolis`, no gate passes a Toffoli on its target.
    """
    gates, sizes = netlist.gates, netlist.gates.sizes()
    wires, lasts = gates.wires(), gates.offsets[1:] - 1
    is_negative = (gates.operands < 0) & (wires < netlist.qubits)
    roles = np.where(is_negative, np.uint8(_NEGATIVE_CONTROL), np.uint8(Z_AXIS))
    axes, targets = gates.axes(), TARGET_COUNTS[gates.kinds]
    if fix_toffolis:
        axes = np.where((axes == X_AXIS) & (sizes > 2), np.uint8(_FIXED_TARGET), axes)
    for from_end in range(int(targets.max(initial=0))):
        roles[lasts[targets > from_end] - from_end] = axes[targets > from_end]
    return Runs(*_find_runs(gates.offsets, wires, roles, groups, len(netlist.wires)))


def shallow_layers(netlist: Netlist, runs: Runs) -> Numbers:
    """Return a layer for each gate. Sorting the gates by layer gives an equal circuit."""
    offsets, wires, width = netlist.gates.offsets, netlist.gates.wires(), len(netlist.wires)
    order = np.arange(len(netlist.gates))
    layers = _earliest_layers(offsets, wires, *runs, order, False, width)
    for _ in range(_MOST_ROUND_TRIPS):
        before = layers.max(initial=0)
        for backwards in (True, False):
            order = order[np.argsort(layers[order], kind="stable")[::-1]]
            layers = _earliest_layers(offsets, wires, *runs, order, backwards, width)
        if layers.max(initial=0) >= before * (1 - _WORTHWHILE_GAIN):
            break
    return layers


def fixed_layers(netlist: Netlist, backwards: bool = False) -> Numbers:
    """Return each gate's layer if no gate passes another, counted from the start or the end."""
    gates = netlist.gates
    slots, order = len(gates.operands), np.arange(len(gates))
    runs = Runs(np.arange(slots, dtype=np.int32), np.zeros(slots + 1, dtype=np.uint8))
    order = order[::-1].copy() if backwards else order
    return _earliest_layers(gates.offsets, gates.wires(), *runs, order, False, len(netlist.wires))


@kernel
def _find_runs(
    offsets: Indices, wires: Numbers, roles: NDArray[np.uint8], groups: Numbers, wire_count: int
) -> tuple[Numbers, NDArray[np.uint8]]:
    # The spare entry is read as run -1, which stands for the end of the circuit.
    run_of, follows_not = np.empty(len(wires), np.int32), np.zeros(len(wires) + 1, np.uint8)
    open_run, open_role = np.zeros(wire_count, np.int32), np.full(wire_count, NO_AXIS, np.uint8)
    open_group, is_negated = np.zeros(wire_count, np.int32), np.zeros(wire_count, np.bool_)
    for gate in range(len(groups)):
        for slot in range(offsets[gate], offsets[gate + 1]):
            wire, role = wires[slot], int(roles[slot])
            is_alone = role in (NO_AXIS, _FIXED_TARGET)
            if is_alone or role != open_role[wire] or groups[gate] != open_group[wire]:
                open_run[wire], open_role[wire], open_group[wire] = slot, role, groups[gate]
                if role not in (X_AXIS, _FIXED_TARGET):
                    follows_not[slot] = is_negated[wire] != (role == _NEGATIVE_CONTROL)
                    is_negated[wire] = role == _NEGATIVE_CONTROL
            run_of[slot] = open_run[wire]
    return run_of, follows_not


@kernel
def _earliest_layers(
    offsets: Indices,
    wires: Numbers,
    run_of: Numbers,
    follows_not: NDArray[np.uint8],
    order: Indices,
    backwards: bool,
    wire_count: int,
) -> Numbers:
    layers, open_run = np.empty(len(order), np.int32), np.full(wire_count, -1, np.int32)
    run_start, end = np.zeros(wire_count, np.int64), np.zeros(wire_count, np.int64)
    taken = np.zeros((wire_count, _WINDOW_WORDS), np.uint64)
    one = np.uint64(1)
    for gate in order:
        start, stop, layer = offsets[gate], offsets[gate + 1], 0
        for slot in range(start, stop):
            wire = wires[slot]
            if open_run[wire] != run_of[slot]:
                later_run = open_run[wire] if backwards else run_of[slot]
                run_start[wire], open_run[wire] = end[wire] + follows_not[later_run], run_of[slot]
            layer = max(layer, int(run_start[wire]), int(end[wire]) - 64 * (_WINDOW_WORDS - 1))
        while True:
            word, busy = layer >> 6, np.uint64(0)
            for slot in range(start, stop):
                if word << 6 < end[wires[slot]]:
                    busy |= taken[wires[slot], word % _WINDOW_WORDS]
            free = ~busy >> np.uint64(layer & 63)
            if free:
                break
            layer = (word + 1) << 6
        while not free & one:
            free, layer = free >> one, layer + 1
        layers[gate] = layer
        for slot in range(start, stop):
            wire = wires[slot]
            for stale in range(max((int(end[wire]) + 63) >> 6, word - _WINDOW_WORDS), word + 1):
                taken[wire, stale % _WINDOW_WORDS] = 0
            taken[wire, word % _WINDOW_WORDS] |= one << np.uint64(layer & 63)
            end[wire] = max(end[wire], layer + 1)
    return layers
