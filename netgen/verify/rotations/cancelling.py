"""Prove two Clifford+T circuits equal, by cancelling their T rotations from the end.

The *front* of a circuit is the rotations that can move to its very end. If some rotations from the
two fronts commute, and differ only by a Clifford operator, both circuits can do without them. When
no rotation is left, the circuits are equal if their Clifford operators are.

This proves what merging rotations and TODD do, on circuits whose states are too large to simulate.
It uses integers alone, and trusts no code of those passes. It is not complete: a failure says
nothing about the circuits.
"""

import random
from collections.abc import Sequence
from functools import reduce

from netgen.budget import SECOND, Budget, check_time
from netgen.logic.gf2 import Span
from netgen.logic.tables import set_bits
from netgen.netlist import Netlist
from netgen.optimiser.stages import Hint
from netgen.verify.rotations.circuits import WORK_PER_GATE, as_product
from netgen.verify.rotations.commuting_turns import as_clifford, coordinates
from netgen.verify.rotations.product import Pauli, RotationProduct

_OPERATIONS_PER_UNIT = 5
"""Operations on long integers in a unit of a budget."""
_MOST_SOLVED_FOR = 2_000
"""The elimination for so many rotations takes about a second."""
_IDLE_EQUATIONS = 150
"""A random equation that is still needed turns up with a chance of at least one in eight."""


def rotations_cancel(
    first: Netlist, second: Netlist, budget: Budget | None = None, hints: Sequence[Hint] = ()
) -> bool:
    """Return True if the circuits were proved equal on all inputs, up to one global phase.

    False means that no proof was found within the budget, which is a few seconds by default. The
    `hints` suggest changes that take the first circuit towards the second, and each is checked.
    """
    budget = Budget(4 * SECOND) if budget is None else budget
    least_work = WORK_PER_GATE * (len(first.gates) + len(second.gates))
    if first.qubits != second.qubits or least_work > budget.left:
        return False
    ours = as_product(first, budget, hints)
    theirs = ours and as_product(second, budget)
    if ours is None or theirs is None:
        return False
    while ours.blocked_by or theirs.blocked_by:
        check_time()
        if not budget:
            return False
        if not (_cancel_last(ours, theirs, budget) or _cancel_in_front(ours, theirs, budget)):
            return False
    return ours.clifford() == theirs.clifford()


def _cancel_last(ours: RotationProduct, theirs: RotationProduct, budget: Budget) -> bool:
    """Undo their last rotation in both circuits, if that leaves ours with one fewer too."""
    if not theirs.blocked_by:
        return False
    pauli = theirs.pauli(entry := next(reversed(theirs.blocked_by)))
    budget.spend(4 * ours.work_per_scan)
    if ours.reachable_twin(pauli) is None:
        return False
    theirs.remove(entry)
    ours.turn(pauli, -1)
    return True


def _cancel_in_front(ours: RotationProduct, theirs: RotationProduct, budget: Budget) -> bool:
    """Take rotations out of the two fronts, if some differ only by a Clifford operator."""
    front = [(side, entry) for side in (ours, theirs) for entry in side.front()]
    operations = len(ours.blocked_by) + len(theirs.blocked_by)
    if not budget.affords(operations / _OPERATIONS_PER_UNIT + len(front) * ours.work_per_scan):
        return False
    paulis = [side.pauli(entry) for side, entry in front]
    if not (chosen := _repeated(paulis)):
        chosen = _dependent(paulis)
        budget.spend(len(front) * (len(front) + _IDLE_EQUATIONS) / 2 / _OPERATIONS_PER_UNIT)
    turns = [(paulis[index], 1 if front[index][0] is ours else -1) for index in chosen]
    if not chosen or (difference := as_clifford(turns)) is None:
        return False
    for side, entry in map(front.__getitem__, chosen):
        side.remove(entry)
    for pauli, eighths in difference:
        ours.turn(pauli, eighths)
    return True


def _repeated(paulis: Sequence[Pauli]) -> list[int]:
    """Return the pairs of Paulis that are equal, apart from their signs."""
    waiting, pairs = dict[tuple[int, int], int](), list[int]()
    for index, pauli in enumerate(paulis):
        if (other := waiting.pop(pauli[:2], None)) is None:
            waiting[pauli[:2]] = index
        else:
            pairs += other, index
    return pairs


def _dependent(paulis: Sequence[Pauli]) -> list[int]:
    """Suggest a large subset whose rotations multiply to a Clifford operator.

    Any three parities of the Paulis' bits must then all be 1 on an even number of its members.
    Random equations of that form are solved with every free unknown set to 1.
    """
    columns, rng = coordinates(paulis)[1], random.Random(0)
    pool = [
        reduce(int.__xor__, (column for column in columns if rng.getrandbits(1)), 0)
        for _ in range(2 * len(columns) + 16)
    ]

    def equation() -> int:
        return rng.choice(pool) & rng.choice(pool) & rng.choice(pool)

    if not any(equation().bit_count() % 2 for _ in range(_IDLE_EQUATIONS)):
        return list(range(len(paulis)))
    if len(paulis) > _MOST_SOLVED_FOR:
        return []
    span, idle = Span(), 0
    while idle < _IDLE_EQUATIONS:
        if rest := span.reduce(equation())[0]:
            span.add(rest)
        idle = 0 if rest else idle + 1
    subset = (1 << len(paulis)) - 1
    for row in sorted(span.members):  # Each has a top bit of its own, which the row decides.
        subset ^= (row & subset).bit_count() % 2 << row.bit_length() - 1
    return list(set_bits(subset))
