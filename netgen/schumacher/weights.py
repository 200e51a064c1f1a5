"""Two ways for the lookup design to hold the weight of the string that remains.

A step takes a table over the weights 0 to L that reads the same from both ends. It adds the entry
to a target, reflects the weight to L - weight if the string was complemented, and shortens L by 1.
"""

from collections.abc import Callable, Sequence

from netgen.arithmetic.table_add import workspace_for_parities
from netgen.lang import Bit, Program, Register, Table

_SHORTEST_WORTH_UNFOLDING = 5


class OneHotWeight:
    """A bit for each weight. A step costs L/2 Toffolis beside its adder."""

    def __init__(self, program: Program, bits: Register) -> None:
        self._program, self._bits = program, bits

    def step(self, complemented: Bit, target: Register, table: Sequence[int]) -> None:
        H = self._bits
        pairs = len(H) // 2
        light, heavy = H[:pairs], H[::-1][:pairs]
        # A controlled swap is CNOT, Toffoli, CNOT, and half way it holds just what the table needs.
        light ^= heavy
        with self._program.when(complemented):
            heavy ^= light
        target += Table(table[: len(H) - pairs]).selected_by(H[: len(H) - pairs])
        light ^= heavy

        self._program.release(H[-1:])  # The top bit is now 0, so the weight cannot be L.
        self._bits = H[:-1]
        if len(self._bits) == 1:
            self._bits ^= 1


class FoldedWeight:
    """The weight's distance from L/2, rounded down, and its side. A step costs about L Toffolis.

    At distance 0 with L even there are no sides, and `heavy` is 0.
    """

    def __init__(self, program: Program, S: Register, length: int) -> None:
        self._program, self._S, self._length = program, S, length | 1
        self._heavy = S[-1]
        S += (1 << (len(S) - 1)) - (self._length + 1) // 2
        S[:-1] ^= ~self._heavy
        if length % 2 == 0:
            self._shorten()

    def step(self, complemented: Bit, target: Register, table: Sequence[int]) -> None:
        target += Table(table[self._length // 2 :: -1])[self._distance()]
        self._heavy ^= complemented
        if self._length % 2 == 0:
            # The exact middle is on the heavy side of the next, odd, length.
            self._heavy ^= Register.join([self._distance(), complemented], "distance") == 0
        self._shorten()

    def can_unfold(self, table_for: Callable[[int], Sequence[int]]) -> bool:
        """Whether the bits fit now, with room for the whole entry in this step and the next few."""
        if self._length % 2 == 0 or self._length < _SHORTEST_WORTH_UNFOLDING:
            return False
        spare = self._program.spare_qubits
        return spare > self._length and all(
            length + 1 + workspace_for_parities(length - 1, table_for(length))
            <= spare + len(self._S)
            for length in range(self._length, self._length - _SHORTEST_WORTH_UNFOLDING, -1)
        )

    def unfolded(self) -> OneHotWeight:
        address = Register.join([self._heavy, self._distance()], "S")
        H = self._program.ancillas("H", self._length + 1)
        H[0] ^= 1
        for index in range(1, len(H)):
            bit = index.bit_length() - 1
            H[index] ^= H[index - (1 << bit)] & address[bit]
            H[index - (1 << bit)] ^= H[index]
        address ^= Table(range(len(H))).selected_by(H)
        self._program.release(self._S)
        return OneHotWeight(self._program, Register.join([H[::2][::-1], H[1::2]], "H"))

    def _distance(self) -> Register:
        return self._S[: (self._length // 2).bit_length()]

    def _shorten(self) -> None:
        """The middle moves down by a half, and the weight stays."""
        distance = self._distance()
        if self._length % 2:
            with self._program.when(self._heavy):
                distance += 1
        else:
            with self._program.when(~self._heavy):
                distance -= 1
        self._length -= 1
