"""Three ways for the lookup design to hold the weight (the number of ones) of the bits that remain.

With L bits remaining, a step takes a table over the weights 0 to L that reads the same from both
ends. It adds the entry to a target, reflects the weight to L - weight if the string was
complemented, and shortens L by 1.
"""

from collections.abc import Callable, Sequence

from netgen.arithmetic.table_add import workspace_for_parities
from netgen.lang import Bit, Program, Register, Table
from netgen.schumacher.strings import Strings

_SHORTEST_WORTH_UNFOLDING = 5
"""Unfolding costs L Toffolis and saves L/2 a step, so it needs a few steps to pay."""


class OneHotWeight:
    """The weight as one bit for each value. A step costs L/2 Toffolis beside its adder.

    If the weight is always near 0 or L, the `missing` values in the middle need no bits, and a
    step costs one Toffoli for each two bits that are left.
    """

    def __init__(self, program: Program, bits: Register, missing: int = 0) -> None:
        self._program, self.bits, self._missing = program, bits, missing

    @staticmethod
    def at_zero(program: Program, strings: Strings) -> "OneHotWeight":
        """Return bits for the weights that these strings can reach, with none of them set yet."""
        H = program.ancillas("H", one_hot_bits(strings))
        return OneHotWeight(program, H, missing=strings.n + 1 - len(H))

    @staticmethod
    def moved_from(program: Program, S: Register, strings: Strings) -> "OneHotWeight":
        """Return the weight that S holds in binary, and leave S at 0."""
        weight = OneHotWeight.at_zero(program, strings)
        _make_one_hot(program, weight.bits[: strings.weights.stop], S)
        return weight

    def step(self, complemented: Bit, target: Register, table: Sequence[int]) -> None:
        """Add the weight's entry to the target, reflect the weight if complemented, shorten L."""
        H = self.bits
        pairs = len(H) // 2
        light, heavy = H[:pairs], H[::-1][:pairs]
        # A controlled swap is CNOT, Toffoli, CNOT, and half way it holds just what the table needs.
        with self._program.step("reflect weight"):
            light ^= heavy
            with self._program.when(complemented):
                heavy ^= light
        target += Table(table[: len(H) - pairs]).selected_by(H[: len(H) - pairs])
        with self._program.step("reflect weight"):
            light ^= heavy
            # The string's top bit is now 0, so the weight cannot be L.
            if self._missing:
                self.bits = Register.join([H[:pairs], H[-1], H[pairs:-1]], "H")
                self._missing -= 1
            else:
                self._program.release(H[-1:])
                self.bits = H[:-1]
            if len(self.bits) == 1:
                self.bits ^= 1


class FoldedWeight:
    """The weight in binary, as its distance from L/2 (rounded down) and the side it lies on.

    A step costs about L Toffolis beside its adder. At distance 0 with L even there are no sides,
    and `heavy` is 0.
    """

    def __init__(self, program: Program, S: Register, length: int) -> None:
        self._program, self._S, self._length = program, S, length | 1
        self._heavy = S[-1]
        with program.step("fold weight"):
            S += (1 << (len(S) - 1)) - (self._length + 1) // 2
            S[:-1] ^= ~self._heavy
            if length % 2 == 0:
                self._shorten()

    def step(self, complemented: Bit, target: Register, table: Sequence[int]) -> None:
        """Add the weight's entry to the target, reflect the weight if complemented, shorten L."""
        target += Table(table[self._length // 2 :: -1])[self._distance()]
        with self._program.step("reflect weight"):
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
        """Return the same weight in one-hot form, and free the qubits of this one."""
        address = Register.join([self._heavy, self._distance()], "S")
        H = self._program.ancillas("H", self._length + 1)
        _make_one_hot(self._program, H, address)
        self._program.release(self._S)
        return OneHotWeight(self._program, Register.join([H[::2][::-1], H[1::2]], "H"))

    def _distance(self) -> Register:
        return self._S[: (self._length // 2).bit_length()]

    def _shorten(self) -> None:
        """Shorten L by 1 and keep the weight. L/2 moves, so the distance from it may change."""
        distance = self._distance()
        if self._length % 2:
            with self._program.when(self._heavy):
                distance += 1
        else:
            with self._program.when(~self._heavy):
                distance -= 1
        self._length -= 1


class CountedWeight:
    """The number of ones that remain (or of zeros), in binary, for strings that have few of them.

    The count is of the string itself, never of its complement. A step costs about two Toffolis for
    each value that the count can have, beside its adder.
    """

    def __init__(self, program: Program, S: Register, counts_zeros: bool = False) -> None:
        self._program, self._S, self._counts_zeros = program, S, counts_zeros
        self._bit_above: Bit | None = None

    def step(self, complemented: Bit, target: Register, table: Sequence[int]) -> None:
        """Add the count's entry to the target, and take the bit just found off the count."""
        count, found = self._S[: (len(table) - 1).bit_length()], Register.join([complemented], "X")

        def undo_gray_code() -> None:
            if self._bit_above is not None:
                found[0] ^= self._bit_above

        target += Table(table)[count]
        with (
            self._program.step("count down"),
            self._program.computed(undo_gray_code),
            self._program.when(~complemented if self._counts_zeros else complemented),
        ):
            count -= 1
        self._bit_above = complemented


Weight = FoldedWeight | OneHotWeight | CountedWeight


def one_hot_bits(strings: Strings) -> int:
    """Return how many weights these strings, their ends and their complements can have."""
    return min(2 * (strings.most_counted + 1), strings.n + 1)


def _make_one_hot(program: Program, H: Register, address: Register) -> None:
    """Set H[address], and clear the address."""
    with program.step("make weight one-hot"):
        H[0] ^= 1
        for index in range(1, len(H)):
            bit = index.bit_length() - 1
            H[index] ^= H[index - (1 << bit)] & address[bit]
            H[index - (1 << bit)] ^= H[index]
        address ^= Table(range(len(H))).selected_by(H)
