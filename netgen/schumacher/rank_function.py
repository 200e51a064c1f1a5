"""What a circuit of any design should compute: the rank among some strings, or its inverse.

With every string and no control, that is f.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError
from netgen.schumacher.strings import Strings
from netgen.verify.cases import Cases
from netgen.verify.question import Subset

_MOST_SAMPLES = 4096
"""Of a set of strings. A table has a row for each weight, and these reach every row many times."""
# A build checks several files on the same samples.
_rank, _unrank = lru_cache(1 << 15)(Strings.rank), lru_cache(1 << 15)(Strings.unrank)


@dataclass(frozen=True)
class RankFunction:
    """Takes each of the strings to its rank, or back. With a control, only where bit n is 1."""

    strings: Strings
    inverse: bool = False
    controlled: bool = False

    @staticmethod
    def of(n: int, inverse: bool, weight: int | None, controlled: bool) -> "RankFunction":
        """Return f, or the rank at one weight. Raises `NetgenError` if a number is out of range."""
        if (n := whole_number(n, "n")) < 1:
            raise NetgenError(f"n must be at least 1, not {n}")
        return RankFunction(Strings.of_weight(n, weight), bool(inverse), bool(controlled))

    @property
    def input_count(self) -> int:
        """The number of inputs that count."""
        return self.strings.count + self._switch

    @property
    def width(self) -> int:
        """The number of qubits that are not ancillas."""
        return self.strings.n + 1 if self.controlled else self.strings.n

    def value(self, state: int) -> int:
        """Return the output for an input that counts."""
        if state < self._switch:
            return state
        return self._switch | (_unrank if self.inverse else _rank)(
            self.strings, state ^ self._switch
        )

    def input_for(self, string: int) -> int:
        """Return the input on which the circuit ranks or unranks this string."""
        return self._switch | (_rank(self.strings, string) if self.inverse else string)

    def samples(self, random_per_weight: int) -> list[int]:
        """Return inputs for some strings of each weight, with the control at 1 and at 0."""
        inputs = list(map(self.input_for, self.strings.samples(random_per_weight)))
        return inputs + [each ^ self._switch for each in inputs] if self.controlled else inputs

    def cases(self, random_per_weight: int) -> Cases:
        """Return the same inputs with their outputs."""
        inputs = self.samples(random_per_weight)
        return Cases(self.width, inputs, list(map(self.value, inputs)), exhaustive=False)

    def all_cases(self) -> Cases:
        """Return every input that counts, with its output."""
        inputs = list(self._members())
        return Cases(self.width, inputs, list(map(self.value, inputs)), exhaustive=True)

    @cached_property
    def subset(self) -> Subset | None:
        """The inputs that count, or None if all do."""
        if self.strings.is_every:
            return None
        return Subset(self._description, self._counts, self.input_count, self._members, self._draw)

    @property
    def _switch(self) -> int:
        """The bit of the control, or 0 if there is none. The inputs below it are left alone."""
        return 1 << self.strings.n if self.controlled else 0

    @property
    def _description(self) -> str:
        weights = self.strings.weights
        which = f"strings of weight {weights[0]}" if len(weights) == 1 else "messages that fit"
        where = "where the control is 1, " if self.controlled else ""
        return f"{where}only {'the ranks of ' if self.inverse else ''}{which} count"

    def _counts(self, state: int) -> bool:
        if state >> self.width or state < self._switch:
            return state < self._switch
        data = state ^ self._switch
        return data < self.strings.count if self.inverse else data in self.strings

    def _members(self) -> Iterator[int]:
        yield from range(self._switch)
        for rank in range(self.strings.count):
            yield self._switch | (rank if self.inverse else self.strings.unrank(rank))

    def _draw(self, count: int) -> list[int]:
        inputs = self.samples(min(count, _MOST_SAMPLES) // len(self.strings.weights))
        return random.Random(0).sample(inputs, len(inputs))  # Work may run out before the last.
