"""Gaussian elimination over GF(2), on vectors that are held as bit masks, and on matrices."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from netgen.logic.graph import TRUE


class Span:
    """Independent vectors, numbered as they are added. A mask with bit k stands for member k."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self.members: list[int] = []
        self._rows: dict[int, tuple[int, int]] = {}
        """By the place of its top bit, each reduced vector and the members that it is made of."""
        for vector in vectors:
            self.add(vector)

    def reduce(self, vector: int) -> tuple[int, int]:
        """Return what is left of a vector (0 if it is in the span), and the members used."""
        members = 0
        while row := self._rows.get(vector.bit_length()):
            vector ^= row[0]
            members ^= row[1]
        return vector, members

    def add(self, vector: int) -> int:
        """Return the members whose XOR is the vector. One outside the span becomes a member."""
        rest, members = self.reduce(vector)
        return self._new_member(vector, rest, members) if rest else members

    def _new_member(self, vector: int, rest: int, members: int) -> int:
        own = 1 << len(self.members)
        self.members.append(vector)
        self._rows[rest.bit_length()] = rest, members ^ own
        return own


class Basis(Span):
    """The span of some Boolean functions and of the constant 1, which is bit 0 of a function."""

    def express(self, function: int) -> tuple[int, int] | None:
        """Return the members and the constant whose XOR is the function, or None."""
        rest, members = self.reduce(function)
        return (members, rest) if rest <= TRUE else None

    def include(self, function: int) -> tuple[int, int]:
        """Like `express`, but a function outside the span first becomes a member."""
        rest, members = self.reduce(function)
        if rest <= TRUE:
            return members, rest
        return self._new_member(function, rest, members), 0


def additions_to_identity(invertible: NDArray[np.float32]) -> list[tuple[int, int]]:
    """Return row additions, as (source, target), that take a matrix of 0s and 1s to the identity.

    They are greedy while that gains, and then Gauss-Jordan. Floats multiply fastest.
    """
    matrix, identity, steps = invertible.copy(), np.eye(len(invertible), dtype=np.float32), []

    def add(source: int, target: int) -> None:
        matrix[target] = matrix[target] != matrix[source]
        steps.append((source, target))

    while len(matrix):
        gains = 2 * np.abs(matrix - identity) @ matrix.T - matrix.sum(axis=1)
        np.fill_diagonal(gains, 0)
        if gains.max() <= 0:
            break
        target, source = divmod(int(gains.argmax()), len(matrix))
        add(source, target)
    for column in range(len(matrix)):
        if not matrix[column, column]:
            add(column + int(matrix[column:, column].argmax()), column)
        for row in np.flatnonzero(matrix[:, column]).tolist():
            if row != column:
                add(column, row)
    return steps
