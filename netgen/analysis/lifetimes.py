"""When each ancilla is in use.

The value on every wire is followed symbolically. An ancilla's lifetime starts at a gate that finds
it at its constant, and ends at the gate that brings that constant back.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.netlist import Gates, Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.gates import flip
from netgen.simulation.bitsliced import apply_nots
from netgen.simulation.value_hashes import Values, is_constant, values_seen

_SAMPLE_WORDS = 16
"""1,024 inputs are run from each end of the circuit."""


class Lifetimes(NamedTuple):
    """Wire `wires[i]` is live from gate `starts[i]` up to, but not including, gate `stops[i]`."""

    wires: Indices
    starts: Indices
    stops: Indices
    restored: NDArray[np.bool_]
    """False if the wire keeps its value to the end, as an output or as garbage."""

    def live_counts(self, gates: int) -> Indices:
        """Return how many ancillas are live at each gate."""
        changes = np.bincount(self.starts, minlength=gates + 1)
        changes -= np.bincount(self.stops, minlength=gates + 1)
        return np.cumsum(changes[:gates])


def constant_lines(netlist: Netlist) -> list[int]:
    """Return the qubits with a fixed start value, which RevLib counts as ancillas."""
    return [
        i for i, wire in enumerate(netlist.wires[: netlist.qubits]) if wire.constant is not None
    ]


def ancilla_lifetimes(netlist: Netlist) -> Lifetimes:
    """Return every ancilla's lifetimes. One ends where the gates provably restore the constant.

    A clean ancilla that only arithmetic restores, as a counter run down to 0, is watched in
    simulation. After its last gate, any other unrestored line stays live to the end.
    """
    lifetimes, unrestored = _traced(netlist, ())
    rests = _observed_rests(netlist, unrestored)
    return _traced(netlist, rests)[0] if rests else lifetimes


def _traced(netlist: Netlist, rests: Sequence[tuple[int, int]]) -> tuple[Lifetimes, Lifetimes]:
    """All the lifetimes, and those of clean ancillas that never provably end."""
    gates, lines = netlist.gates, constant_lines(netlist)
    is_fixed = np.zeros(len(netlist.wires), dtype=bool)
    is_fixed[lines] = True
    slots = np.flatnonzero(is_fixed[gates.wires()])
    if not len(slots):
        nothing = Lifetimes(slots, slots, slots, np.zeros(0, dtype=np.bool_))
        return nothing, nothing
    wires = gates.wires()[slots].astype(np.min_scalar_type(len(netlist.wires)))
    order = np.argsort(wires, kind="stable")
    slots, wires = slots[order], wires[order]
    seen, results = _values_from_constants(netlist, lines, rests)
    firsts = np.flatnonzero(is_constant(seen[slots]))
    lasts = np.append(firsts[1:], len(slots)) - 1
    starts, ends = (
        np.searchsorted(gates.offsets, slots[i], side="right") - 1 for i in (firsts, lasts)
    )
    wire_of = wires[firsts].astype(np.int64)

    is_target = gates.last_operands()[ends] == wire_of
    is_restored = is_constant(np.where(is_target[:, None], results[ends], seen[slots[lasts]]))
    is_open = np.append(wire_of[1:] != wire_of[:-1], True) & ~is_restored
    is_clean = np.array([wire.ancilla for wire in netlist.wires])[wire_of]
    stays = is_open & ~is_clean
    stops, unproved = np.where(stays, len(gates), ends + 1), is_open & is_clean
    return (
        Lifetimes(wire_of, starts, stops, ~stays),
        Lifetimes(wire_of[unproved], starts[unproved], stops[unproved], ~stays[unproved]),
    )


def _values_from_constants(
    netlist: Netlist, lines: list[int], rests: Sequence[tuple[int, int]]
) -> tuple[Values, Values]:
    """Do what `values_seen` does, where some of the lines start at 1."""
    nots = [flip(line) for line in lines if netlist.wires[line].constant]
    if nots:
        netlist = Netlist(netlist.wires, Gates.join([Gates.of(nots), netlist.gates]))
    seen, results = values_seen(netlist, lines, [(gate + len(nots), wire) for gate, wire in rests])
    return seen[len(nots) :], results[len(nots) :]


def _observed_rests(netlist: Netlist, unrestored: Lifetimes) -> list[tuple[int, int]]:
    """The ends of statements at which such an ancilla has one value on every sample."""
    if not len(unrestored.wires) or netlist.gates.kinds.any():
        return []
    gates, free = netlist.gates, [wire.constant is None for wire in netlist.wires]
    rng, samples = np.random.default_rng(0), 64 * _SAMPLE_WORDS
    # Every density, at both ends of the circuit, so that values which are seldom 1 are seen.
    bits = rng.random((len(free), samples), dtype=np.float32) < np.linspace(0, 1, samples)
    states = np.packbits(bits & np.array(free)[:, None], axis=1).view(np.uint64)
    ends = states.copy()
    apply_nots(gates.inverse(), ends)
    slices = np.concatenate([states, ends], axis=1)
    rests: list[tuple[int, int]] = []
    for step in netlist.steps()[:-1]:
        apply_nots(gates, slices, step.start, step.stop)
        rows = slices[unrestored.wires]
        is_still = ~rows.any(axis=1) | ~(~rows).any(axis=1)
        resting = unrestored.wires[is_still & (unrestored.starts < step.stop)]
        rests += ((step.stop, wire) for wire in resting.tolist())
    return rests
