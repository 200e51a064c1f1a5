"""Lower a classical circuit on few qubits by way of its truth table.

The circuit is written as single-target gates, each of which flips one qubit by a function of
the others. Each becomes a multiplexed rotation, which is right only up to a phase. Those phases are
tracked for every input, and one diagonal gate at the end corrects them all.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from netgen.lowering import phase_polynomials
from netgen.lowering.multi_controlled import in_x_basis
from netgen.netlist import Gate, Gates, Netlist
from netgen.netlist.gates import flip
from netgen.netlist.wires import selected
from netgen.optimiser.relative_phase.target_groups import TargetGroup, group_by_target
from netgen.synthesis.permutations.images import after_gates
from netgen.synthesis.permutations.single_target import SingleTargetGate, single_target_gates

MOST_QUBITS = 13
"""The result has about n 2^n CNOTs, which is 100,000 here."""
_MOST_WORK = 1 << 29
"""Gates times states, which numpy simulates in a second or two."""
_MOST_QUBITS_IN_EVERY_ORDER = 4
"""That is 24 orders."""


def is_narrow(netlist: Netlist) -> bool:
    """Return whether the gates use few enough qubits for `lower_by_truth_table`."""
    used = len(np.unique(netlist.gates.wires()))
    return 0 < used <= MOST_QUBITS and len(netlist.gates) << used <= _MOST_WORK


def lower_by_truth_table(netlist: Netlist) -> Netlist:
    """Return CNOTs and one-qubit gates that equal a narrow netlist of NOTs with controls.

    The circuit's own single-target gates compete with 2n - 1 new ones for the same permutation.
    """
    used = np.unique(netlist.gates.wires())
    width = len(used)
    local = netlist.gates.on_wires(np.searchsorted(used, range(netlist.qubits)))
    images = after_gates(np.arange(1 << width), local)
    orders: Sequence[Sequence[int]] = [range(width), range(width)[::-1]]
    if width <= _MOST_QUBITS_IN_EVERY_ORDER:
        orders = list(permutations(range(width)))
    plans = [single_target_gates(images, order) for order in orders]
    if len(groups := group_by_target(local)) <= 1 << width:  # Any more could not beat new ones.
        plans.append([_as_single_target_gate(group, width) for group in groups])
    best = min((list(_lowered(stages, width)) for stages in plans), key=_cnots_in)
    return replace(netlist, gates=Gates.of(best).on_wires(used), blocks=())


def _as_single_target_gate(group: TargetGroup | Gate, width: int) -> SingleTargetGate:
    assert isinstance(group, TargetGroup)
    states = np.arange(1 << width)
    images = after_gates(states, (flip(group.target, *cube) for cube in group.cubes))
    return SingleTargetGate(group.target, (images ^ states) >> group.target)


def _lowered(stages: Sequence[SingleTargetGate], width: int) -> Iterator[Gate]:
    states, wires = np.arange(1 << width), range(width)
    # The correction that is due, in multiples of pi/2, by the state that each input has reached.
    correction = np.zeros(len(states), dtype=np.int64)
    for target, flips in stages:
        signs = phase_polynomials.spectrum(1 - 2 * flips)
        correction = correction[states ^ flips << target]
        if np.count_nonzero(signs) == 1:
            parity = int(np.flatnonzero(signs)[0])
            yield from (flip(target, wire) for wire in selected(wires, parity))
            if flips[0]:
                yield flip(target)
            continue
        terms = phase_polynomials.flip_terms(flips)
        path = phase_polynomials.short_path(frozenset(terms), None)
        yield from in_x_basis(target, phase_polynomials.parity_network(target, wires, path, terms))
        left_on_target = sum(states >> wire for wire in selected(wires, path[-1]))
        correction += flips + 2 * (left_on_target & states >> target & 1)
    diagonals = (phase_polynomials.diagonal(wires, _terms(c)) for c in (correction, correction % 4))
    yield from min(diagonals, key=_cnots_in)


def _cnots_in(gates: list[Gate]) -> int:
    return sum(len(gate.controls) for gate in gates)


def _terms(quarters: NDArray[np.int64]) -> dict[int, int]:
    """Return the angle on each parity that gives every state its multiple of pi/2."""
    return {mask: -angle for mask, angle in phase_polynomials.flip_terms(quarters).items()}
