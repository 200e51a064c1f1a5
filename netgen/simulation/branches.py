"""Simulate many inputs at once, over all the outcomes of their measurements and resets.

A branch is one history of outcomes, and its terms are the nonzero entries of that history's Kraus
operator on the given inputs. A measurement splits each branch in two. Once a classical bit will
not be read again, branches that are multiples of one another are merged, which leaves the channel
as it is. So a measurement with a correct fix-up does not add to the work that follows it.

Every step is a few numpy operations on all the terms, so this simulator needs no kernel.
"""

from collections.abc import Collection, Mapping
from itertools import pairwise

import numpy as np

from netgen.budget import check_time
from netgen.netlist import Gates, Kind, Netlist
from netgen.netlist.substitute import expand_composites
from netgen.simulation.bitsliced import Words
from netgen.simulation.branch_state import Branches
from netgen.simulation.sparse import MAX_TERMS, StateTooLarge
from netgen.simulation.sparse_kernels import Reals

GATE_OVERHEAD = 2_000
"""The cost of any gate, in the unit of work: one term through one simple gate, about 5 ns."""
_SORTING_WORK, _MERGING_WORK = 16, 64


def run_branches(
    netlist: Netlist,
    starts: Words,
    most_work: float,
    kept_bits: Collection[int] = (),
    outcomes: dict[int, bool] | None = None,
    draws: Reals | None = None,
) -> Branches:
    """Run the basis states `starts`. Raises `StateTooLarge` past `MAX_TERMS` or `most_work`.

    The final values of `kept_bits` stay part of the result, and other bits are discarded. With
    `outcomes`, only the branches in which the kept bits end with those values are followed. With
    `draws` too, which holds a random number for each wire, the values are drawn on the way and
    entered in `outcomes`.
    """
    gates, qubits = expand_composites(netlist).gates, netlist.qubits
    table, rows = gates.matrices()
    phases = [m[1][1] if m[0] == [1, 0] else None for m in table.tolist()]
    last_reads, last_writes = _last_uses(gates, qubits, kept_bits)
    state, operands, work = Branches(starts), gates.operands.tolist(), 0
    steps = zip(rows.tolist(), pairwise(gates.offsets.tolist()), strict=True)
    for index, (row, (start, stop)) in enumerate(steps):
        target, weight = operands[stop - 1], 1
        controls = operands[start : stop - 1 - (row == Kind.MEASURE)]
        if row == Kind.X:
            state.flip(target, state.firing(controls, qubits))
        elif row == Kind.MEASURE:
            state.measure(operands[stop - 2], target, state.firing(controls, qubits))
            if outcomes is not None and index in last_writes:
                state.select(target, outcomes, None if draws is None else draws[target])
            weight = _SORTING_WORK
        elif row == Kind.RESET:
            state.discard([target], state.firing(controls, qubits))
            weight = _MERGING_WORK
        elif phases[row] is not None:
            state.amplitudes[state.firing([*controls, target], qubits)] *= phases[row]
        else:
            state.mix(target, table[row], state.firing(controls, qubits) if controls else None)
            weight = _SORTING_WORK
        if index in last_reads:
            state.forget(last_reads[index])
            weight = _MERGING_WORK
        work += weight * state.words.size + GATE_OVERHEAD
        if state.words.size > MAX_TERMS or work > most_work:
            raise StateTooLarge
        check_time()
    state.work = work
    return state


def _last_uses(
    gates: Gates, qubits: int, kept_bits: Collection[int]
) -> tuple[Mapping[int, Collection[int]], Collection[int]]:
    """Return the bits that no longer matter after each gate, and the last writes of kept bits."""
    live, unwritten = set(kept_bits), set(kept_bits)
    dead_after, last_writes = {}, set()
    indices = np.unique(gates.owners()[gates.wires() >= qubits])[::-1]
    for index, gate in zip(indices.tolist(), gates.take(indices), strict=True):
        conditions = {wire for wire in gate.wires[: len(gate.controls)] if wire >= qubits}
        written = {gate.targets[1]} if gate.kind is Kind.MEASURE else set()
        if dead := (conditions | written) - live:
            dead_after[index] = dead
        if written & unwritten:
            last_writes.add(index)
        unwritten -= written
        live = live | conditions if conditions else live - written
    return dead_after, last_writes
