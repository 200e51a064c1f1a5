"""Decide whether commuting turns of one eighth multiply to a Clifford operator, and to which."""

from collections.abc import Sequence
from functools import reduce
from itertools import combinations

from netgen.logic.gf2 import Span
from netgen.logic.tables import set_bits
from netgen.verify.rotations.product import Pauli, Turn


def coordinates(paulis: Sequence[Pauli]) -> tuple[list[Pauli], list[int], list[int]]:
    """Write each Pauli, apart from its sign, as a product of independent ones among them.

    Returns those, for each of them a mask of the Paulis that use it, and each Pauli's own mask.
    """
    shift = max((pauli.z.bit_length() for pauli in paulis), default=0)
    span, basis, columns, rows = Span(), list[Pauli](), list[int](), []
    for index, pauli in enumerate(paulis):
        row = span.add(pauli.x << shift | pauli.z)
        if len(span.members) > len(basis):
            basis.append(pauli)
            columns.append(0)
        for member in set_bits(row):
            columns[member] |= 1 << index
        rows.append(row)
    return basis, columns, rows


def as_clifford(turns: Sequence[Turn]) -> list[Turn] | None:
    """Return even turns with the same product as these, each of one eighth, or None if none have.

    The turns must commute. A turn on the XOR of some bits is then a polynomial in those bits: once
    their sum, minus twice each product of two, plus four times each product of three, modulo 8.
    """
    basis, columns, rows = coordinates([pauli for pauli, _ in turns])
    if not all(one.commutes_with(other) for one, other in combinations(basis, 2)):
        return None
    backwards = 0
    for index, ((pauli, eighths), row) in enumerate(zip(turns, rows, strict=True)):
        product = reduce(Pauli.times, map(basis.__getitem__, set_bits(row)))
        if product[:2] != pauli[:2]:  # The optimiser uses `Span` too, so it is not taken on trust.
            return None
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
