"""The two ways of making a circuit act only where a control qubit is 1.

One adds the control to each gate that is not undone later. The other leaves every gate as it is,
and moves the data aside where the control is 0, so that the gates run on zeros. That takes two
Toffolis and an ancilla for each data qubit, and works if zeros lead to a known basis state.
"""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netgen.netlist.arrays import offsets_of
from netgen.netlist.control.undone import undone_gates
from netgen.netlist.gates import Gate, Gates, flip, turn, wire_of
from netgen.netlist.kinds import NEGLIGIBLE, Kind, target_matrix, toffoli_weight
from netgen.netlist.matrices import one_target_gates


class Way(NamedTuple):
    """The circuit's own gates, and those that go before and after them."""

    before: list[Gate]
    gates: Gates
    after: list[Gate]
    ancillas: int
    cost: int
    """About how many Toffolis the control adds."""


def cheapest_way(gates: Gates, control: int, data: Sequence[int], spare: range) -> Way:
    """Return the way with fewer Toffolis.

    Wires outside `data` start at 0. `spare` holds the wires that could become further ancillas.
    """
    way = _controlling_gates(gates, control)
    used = set(gates.wires().tolist())
    data = [wire for wire in data if wire in used]
    if 2 * len(data) < way.cost and len(data) <= len(spare):
        return _moving_data_aside(gates, control, dict(zip(data, spare, strict=False))) or way
    return way


def _controlling_gates(gates: Gates, control: int) -> Way:
    shapes = zip(gates.kinds.tolist(), gates.control_counts().tolist(), strict=True)
    costs = [_cost_of_a_control(Kind(kind), controls) for kind, controls in shapes]
    # Where nothing else decides, a NOT is still better than a CNOT.
    needs_control = ~np.array(undone_gates(gates, [2 * cost + 1 for cost in costs]), dtype=bool)
    operands = np.insert(gates.operands, gates.offsets[:-1][needs_control], control)
    changed = Gates(gates.kinds, offsets_of(gates.sizes() + needs_control), operands, gates.angles)
    return Way([], changed, [], 0, int(np.array(costs)[needs_control].sum()))


def _cost_of_a_control(kind: Kind, controls: int) -> int:
    """A gate that Toffolis do not make, such as a controlled T, counts as one Toffoli."""
    if kind in (Kind.X, Kind.Y, Kind.Z) and not controls:
        return 0
    return max(toffoli_weight(kind, controls + 1) - toffoli_weight(kind, controls), 1)


def _moving_data_aside(gates: Gates, control: int, places: dict[int, int]) -> Way | None:
    """`places` gives each data qubit the ancilla that keeps its value meanwhile."""
    outcome = _run_on_zeros(gates)
    if outcome is None:
        return None
    ones, phase = outcome
    aside = [flip(place, ~control, wire) for wire, place in places.items()]
    aside += [flip(wire, place) for wire, place in places.items()]
    back = [flip(wire, ~control) for wire in sorted(ones)]
    if cancelling := turn(control, -phase):
        back += [flip(control), *cancelling, flip(control)]
    return Way(aside, gates, back + aside[::-1], len(places), 2 * len(places))


def _run_on_zeros(gates: Gates) -> tuple[set[int], float] | None:
    """The wires that end at 1 and the phase gained, or None if a superposition arises."""
    ones, amplitude = set[int](), 1 + 0j
    for gate in one_target_gates(gates):
        if not all((wire_of(each) in ones) == (each >= 0) for each in gate.controls):
            continue
        (target,) = gate.targets
        if gate.kind is Kind.X:
            ones ^= {target}
            continue
        was_one = int(target in ones)
        column = target_matrix(gate.kind, gate.angles)[:, was_one]
        if np.abs(column).min() > NEGLIGIBLE:
            return None
        is_one = int(np.abs(column).argmax())
        amplitude *= column[is_one]
        if is_one != was_one:
            ones ^= {target}
    return ones, cmath.phase(amplitude)
