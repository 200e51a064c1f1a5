"""When each ancilla is in use."""

from typing import NamedTuple

import numpy as np

from netgen.netlist import Netlist
from netgen.netlist.arrays import Indices
from netgen.passes.values import is_constant, values_seen


class Lifetimes(NamedTuple):
    """Wire `wires[i]` is live from gate `starts[i]` up to, but not including, gate `stops[i]`."""

    wires: Indices
    starts: Indices
    stops: Indices

    def live_counts(self, gates: int) -> Indices:
        """How many are live at each gate."""
        changes = np.bincount(self.starts, minlength=gates + 1)
        changes -= np.bincount(self.stops, minlength=gates + 1)
        return np.cumsum(changes[:gates])


def constant_lines(netlist: Netlist) -> list[int]:
    """Every qubit with a fixed start counts as an ancilla here, as it does in RevLib."""
    return [
        i for i, wire in enumerate(netlist.wires[: netlist.qubits]) if wire.constant is not None
    ]


def ancilla_lifetimes(netlist: Netlist) -> Lifetimes:
    """A lifetime ends where the gates provably restore the constant, so none is ever too short.

    After its last gate, a line stays live to the end unless it is marked as a clean ancilla.
    """
    gates, lines = netlist.gates, constant_lines(netlist)
    is_fixed = np.zeros(len(netlist.wires), dtype=bool)
    is_fixed[lines] = True
    slots = np.flatnonzero(is_fixed[gates.wires()])
    if not len(slots):
        return Lifetimes(slots, slots, slots)
    wires = gates.wires()[slots].astype(np.min_scalar_type(len(netlist.wires)))
    order = np.argsort(wires, kind="stable")
    slots, wires = slots[order], wires[order]
    seen, results = values_seen(netlist, zero=lines)
    firsts = np.flatnonzero(is_constant(seen[slots]))
    lasts = np.append(firsts[1:], len(slots)) - 1
    starts, ends = (
        np.searchsorted(gates.offsets, slots[i], side="right") - 1 for i in (firsts, lasts)
    )
    wire_of = wires[firsts].astype(np.int64)

    is_final = np.append(wire_of[1:] != wire_of[:-1], True)
    is_target = gates.last_operands()[ends] == wire_of
    is_restored = is_constant(np.where(is_target[:, None], results[ends], seen[slots[lasts]]))
    is_clean = np.array([wire.ancilla for wire in netlist.wires])[wire_of]
    return Lifetimes(
        wire_of, starts, np.where(is_final & ~is_restored & ~is_clean, len(gates), ends + 1)
    )
