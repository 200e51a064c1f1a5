"""Gaussian elimination over GF(2), on functions that are held as bit masks."""

from collections.abc import Iterator

from netgen.logic.graph import TRUE


class Basis:
    """Functions of which none is a XOR of others and a constant, numbered as they are added."""

    def __init__(self) -> None:
        self.members: list[int] = []
        self._rows: dict[int, tuple[int, int]] = {}

    def express(self, function: int) -> tuple[int, int] | None:
        """Return the members (as a mask) and the constant whose XOR is the function, or None."""
        rest, members = self._reduce(function)
        return (members, rest) if rest <= TRUE else None

    def include(self, function: int) -> tuple[int, int]:
        """Like `express`, but a function outside the span first becomes a member."""
        rest, members = self._reduce(function)
        if rest <= TRUE:
            return members, rest
        own = 1 << len(self.members)
        self.members.append(function)
        self._rows[rest.bit_length()] = rest, members ^ own
        return own, 0

    def _reduce(self, function: int) -> tuple[int, int]:
        members = 0
        while row := self._rows.get(function.bit_length()):
            function ^= row[0]
            members ^= row[1]
        return function, members


def set_bits(mask: int) -> Iterator[int]:
    """Yield the positions of the ones in a mask, from the highest down."""
    while mask:
        position = mask.bit_length() - 1
        yield position
        mask ^= 1 << position
