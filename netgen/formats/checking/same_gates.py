"""Decide whether two lists of gates are the same, apart from where their plain NOTs stand.

Each list is put into a normal form in which every uncontrolled NOT has moved to the end. A NOT
that passes a control changes its polarity. One that passes a target is recorded on that target,
unless the gate commutes with it. The controls of each gate are sorted. In a circuit that measures,
gates that meet only in their controls may also change places, because .kmx writes a measurement
and the gates on either side of it as one instruction.
"""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from netgen.netlist import Gates, Kind
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import NEGLIGIBLE, TARGET_COUNTS

_COMMUTES_WITH_NOT = np.array([kind in (Kind.X, Kind.V, Kind.VDG) for kind in Kind])


def angle_difference(first: Gates, second: Gates) -> float | None:
    """Return the summed rounding in the angles if the gates are the same, and otherwise None."""
    if not _have_same_operands(first, second):
        if (~_is_plain_not(first)).sum() != (~_is_plain_not(second)).sum():
            return None
        (first, first_nots), (second, second_nots) = _normal_form(first), _normal_form(second)
        if first_nots != second_nots:
            return None
        if not _have_same_operands(first, second) and (first.kinds == Kind.MEASURE).any():
            first, second = _in_layers(first), _in_layers(second)
        if not _have_same_operands(first, second):
            return None
    if not len(first.angles) and not len(second.angles):
        return 0.0
    errors = np.abs(first.all_angles() - second.all_angles())
    return float(errors.sum()) if (errors <= NEGLIGIBLE).all() else None


def _have_same_operands(first: Gates, second: Gates) -> bool:
    return (
        np.array_equal(first.kinds, second.kinds)
        and np.array_equal(first.offsets, second.offsets)
        and np.array_equal(first.operands, second.operands)
    )


def _is_plain_not(gates: Gates) -> NDArray[np.bool_]:
    is_plain: NDArray[np.bool_] = (gates.kinds == Kind.X) & (gates.sizes() == 1)
    return is_plain


def _normal_form(gates: Gates) -> tuple[Gates, list[int]]:
    """Return the other gates with the NOTs folded in, and the wires that end inverted."""
    sizes, wires, is_plain = gates.sizes(), gates.wires(), _is_plain_not(gates)
    is_not = np.repeat(is_plain, sizes)
    nots_per_wire = np.bincount(wires[is_not], minlength=int(wires.max(initial=0)) + 1)
    by_wire = np.argsort(wires.astype(np.min_scalar_type(len(nots_per_wire))), kind="stable")
    nots_so_far = np.empty(len(wires), dtype=np.int64)
    nots_so_far[by_wire] = np.cumsum(is_not[by_wire])
    nots_so_far -= (np.cumsum(nots_per_wire) - nots_per_wire)[wires]

    slots = np.arange(len(wires))
    first_targets = np.repeat(gates.offsets[1:] - TARGET_COUNTS[gates.kinds], sizes)
    is_target = slots >= first_targets
    is_inverted = (nots_so_far & 1).astype(bool)
    is_inverted &= ~(is_target & np.repeat(_COMMUTES_WITH_NOT[gates.kinds], sizes))
    operands = np.where(is_inverted, ~gates.operands, gates.operands)
    within_gate = np.where(is_target, len(nots_per_wire), wires)
    order = np.argsort(gates.owners() * (len(nots_per_wire) + 1) + within_gate, kind="stable")
    folded = Gates(gates.kinds, gates.offsets, operands[order], gates.angles)
    return folded.take(np.flatnonzero(~is_plain)), np.flatnonzero(nots_per_wire & 1).tolist()


def _in_layers(gates: Gates) -> Gates:
    """Sort the gates by how early each can stand, and then by target, which tells them apart."""
    last_changed, last_used, places = Counter[int](), Counter[int](), []
    for gate in gates:
        targets = list(map(wire_of, gate.targets))
        controls = list(map(wire_of, gate.controls))
        layer = 1 + max([last_changed[w] for w in controls] + [last_used[w] for w in targets])
        for wire in (*controls, *targets):
            last_used[wire] = max(last_used[wire], layer)
        for wire in targets:
            last_changed[wire] = layer
        places.append((layer, targets[0]))
    return gates.take(np.array(sorted(range(len(gates)), key=places.__getitem__), dtype=np.int64))
