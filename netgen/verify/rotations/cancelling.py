"""Prove two Clifford+T circuits equal, by cancelling their T rotations from the end.

The *front* of a circuit is the rotations that can move to its very end. If some rotations from the
two fronts commute, and differ only by a Clifford operator, both circuits can do without them. When
no rotation is left, the circuits are equal if their Clifford operators are.

This proves what merging rotations and TODD do, on circuits whose states are too large to simulate.
It uses integers alone, and shares no code with those passes. It is not complete: a failure says
nothing about the circuits.
"""

import random
from collections.abc import Sequence
from functools import reduce
from itertools import combinations

from netgen.budget import SECOND, Budget, check_time
from netgen.netlist import Netlist
from netgen.netlist.kinds import IS_UNITARY
from netgen.netlist.substitute import expand_composites
from netgen.verify.rotations.product import Pauli, RotationProduct, Turn, set_bits, turns_of

_MOST_GATES, _MOST_QUBITS, _MOST_ROTATIONS = 60_000, 400, 15_000
"""Past these, writing a circuit as rotations takes seconds by itself."""
_OPERATIONS_PER_UNIT = 5
"""Operations on long integers in a unit of a budget."""
_MOST_SOLVED_FOR = 2_000
_IDLE_EQUATIONS = 150
"""A random equation that is still needed turns up with a chance of at least one in eight."""


def rotations_cancel(first: Netlist, second: Netlist, budget: Budget | None = None) -> bool:
    """Return True if the circuits were proved equal on all inputs, up to one global phase.

    False means that no proof was found within the budget, which is a few seconds by default.
    """
    if first.qubits != second.qubits:
        return False
    ours = _as_product(first)
    theirs = ours and _as_product(second)
    if ours is None or theirs is None:
        return False
    work, most_work = 0, _OPERATIONS_PER_UNIT * (4 * SECOND if budget is None else budget.left)
    while ours.blocked_by or theirs.blocked_by:
        front = [(side, entry) for side in (ours, theirs) for entry in side.front()]
        work += len(ours.blocked_by) + len(theirs.blocked_by) + 2 * len(front) * first.qubits
        check_time()
        if work > most_work:
            return False
        paulis = [side.pauli(entry) for side, entry in front]
        if not (chosen := _repeated(paulis)):
            chosen = _dependent(paulis)
            work += len(front) * (len(front) + _IDLE_EQUATIONS) // 2
        turns = [(paulis[index], 1 if front[index][0] is ours else -1) for index in chosen]
        if not chosen or (difference := _as_clifford(turns)) is None:
            return False
        for side, entry in map(front.__getitem__, chosen):
            side.remove(entry)
        for pauli, eighths in difference:
            ours.turn(pauli, eighths)
    return ours.clifford() == theirs.clifford()


def _as_product(netlist: Netlist) -> RotationProduct | None:
    is_small = len(netlist.gates) <= _MOST_GATES and netlist.qubits <= _MOST_QUBITS
    if not (is_small and IS_UNITARY[netlist.gates.kinds].all()):
        return None
    gates = expand_composites(netlist).gates
    if gates.wires().max(initial=-1) >= netlist.qubits or gates.sizes().max(initial=0) > 3:
        return None
    product = RotationProduct(netlist.qubits)
    for gate in gates:
        check_time()
        if (turns := turns_of(gate)) is None or len(product.blocked_by) > _MOST_ROTATIONS:
            return None
        for turn in turns:
            product.turn(*turn)
    return product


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
    columns, rng = _coordinates(paulis)[1], random.Random(0)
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
    pivots, idle = dict[int, int](), 0
    while idle < _IDLE_EQUATIONS:
        row, idle = equation(), idle + 1
        while (pivot := pivots.get(row.bit_length())) is not None:
            row ^= pivot
        if row:
            pivots[row.bit_length()], idle = row, 0
    subset = (1 << len(paulis)) - 1
    for length in sorted(pivots):
        subset ^= (pivots[length] & subset).bit_count() % 2 << length - 1
    return list(set_bits(subset))


def _coordinates(paulis: Sequence[Pauli]) -> tuple[list[Pauli], list[int], list[int]]:
    """Write each Pauli, apart from its sign, as a product of independent ones among them.

    Returns those, for each of them a mask of the Paulis that use it, and each Pauli's own mask.
    """
    shift = max((pauli.z.bit_length() for pauli in paulis), default=0)
    basis, columns, rows, pivots = list[Pauli](), list[int](), [], dict[int, tuple[int, int]]()
    for index, pauli in enumerate(paulis):
        rest, row = pauli.x << shift | pauli.z, 0
        while (pivot := pivots.get(rest.bit_length())) is not None:
            rest, row = rest ^ pivot[0], row ^ pivot[1]
        if rest:
            pivots[rest.bit_length()], row = (rest, row | 1 << len(basis)), 1 << len(basis)
            basis.append(pauli)
            columns.append(0)
        for member in set_bits(row):
            columns[member] |= 1 << index
        rows.append(row)
    return basis, columns, rows


def _as_clifford(turns: Sequence[Turn]) -> list[Turn] | None:
    """Return even turns with the same product as these, each of one eighth, or None if none have.

    The turns must commute. A turn on the XOR of some bits is then a polynomial in those bits: once
    their sum, minus twice each product of two, plus four times each product of three, modulo 8.
    """
    basis, columns, rows = _coordinates([pauli for pauli, _ in turns])
    if not all(one.commutes_with(other) for one, other in combinations(basis, 2)):
        return None
    backwards = 0
    for index, ((pauli, eighths), row) in enumerate(zip(turns, rows, strict=True)):
        product = reduce(Pauli.times, map(basis.__getitem__, set_bits(row)))
        backwards |= ((product.phase != pauli.phase) != (eighths < 0)) << index

    def total(members: int) -> int:
        return members.bit_count() - 2 * (members & backwards).bit_count()

    singles, doubles = list(map(total, columns)), []
    for one, two in combinations(range(len(basis)), 2):
        if not (both := columns[one] & columns[two]):
            continue
        if any((both & column).bit_count() % 2 for column in columns[two:]):
            return None
        if total(both) % 4:  # A controlled Z.
            doubles.append((basis[one].times(basis[two]), -2))
            singles[one], singles[two] = singles[one] + 2, singles[two] + 2
    if any(eighths % 2 for eighths in singles):
        return None
    return [*zip(basis, singles, strict=True), *doubles]
