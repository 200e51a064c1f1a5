"""The strings that a circuit ranks, which are always a stretch of the order of f.

f ranks them all. The rank at a fixed weight takes those of one weight, and a compressor only those
that come first. Fewer strings mean fewer rows in each table and fewer bits in each addition.
"""

import random
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError
from netgen.schumacher.reference import binomial, f, f_inverse, offsets


@dataclass(frozen=True)
class Strings:
    """The `count` strings of n bits from position `first` on. Their ranks count from 0."""

    n: int
    first: int
    count: int

    @staticmethod
    def every(n: int) -> "Strings":
        """Return all strings of n bits. Their ranks are f."""
        return Strings(n, 0, 1 << n)

    @staticmethod
    def of_weight(n: int, weight: int | None) -> "Strings":
        """Return the strings that have so many ones, or for None all of them.

        Raises `NetgenError` if there is no such string.
        """
        if weight is None:
            return Strings.every(n)
        if not 0 <= (weight := whole_number(weight, "weight")) <= n:
            raise NetgenError(f"weight = {weight} is out of range; choose from 0 to n = {n}")
        return Strings(n, offsets(n)[weight], binomial(n, weight))

    @staticmethod
    def up_to_weight(n: int, heaviest: int) -> "Strings":
        """Return the strings that have at most so many ones."""
        return Strings(n, 0, offsets(n)[heaviest + 1])

    @property
    def is_every(self) -> bool:
        """Whether no string of n bits is left out."""
        return self.count == 1 << self.n

    @cached_property
    def weights(self) -> range:
        """The numbers of ones that the strings have."""
        starts, last = offsets(self.n), self.first + self.count - 1
        return range(bisect_right(starts, self.first) - 1, bisect_right(starts, last))

    @cached_property
    def starts(self) -> tuple[int, ...]:
        """The rank at which each of `weights` begins, and then `count`."""
        return (*(offsets(self.n)[weight] - self.first for weight in self.weights), self.count)

    def count_of(self, weight: int) -> int:
        """Return how many of the strings have this weight, which is one of `weights`."""
        index = self.weights.index(weight)
        return self.starts[index + 1] - self.starts[index]

    @property
    def rank_bits(self) -> int:
        """The number of bits that a rank needs."""
        return (self.count - 1).bit_length()

    @property
    def counts_zeros(self) -> bool:
        """Whether zeros are rarer than ones in these strings, and so cheaper to count."""
        return self.n - self.weights[0] < self.weights[-1]

    @property
    def most_counted(self) -> int:
        """The most ones that a string has, or with `counts_zeros` the most zeros."""
        return min(self.weights[-1], self.n - self.weights[0])

    @property
    def weight_bits(self) -> int:
        """The number of bits that `most_counted` needs, and at least 1."""
        return max(self.most_counted.bit_length(), 1)

    def word_bits(self, length: int) -> int:
        """Return the bits, with a sign, that the decoder adds to while `length` bits are unfound.

        They hold rank - C(length - 1, w), which is from -C(length - 1, w) to C(length - 1, w - 1).
        """
        if self.is_every or not length:
            return length
        largest = binomial(length - 1, min(self.most_counted, length // 2))
        return (largest - 1).bit_length() + 1

    def __contains__(self, string: int) -> bool:
        return string.bit_count() in self.weights and 0 <= self.rank(string) < self.count

    def rank(self, string: int) -> int:
        """Return the position of a string among these."""
        return f(string, self.n) - self.first

    def unrank(self, rank: int) -> int:
        """Return the string at this position."""
        return f_inverse(self.first + rank, self.n)

    def samples(self, random_per_weight: int, seed: int = 0) -> list[int]:
        """Return random strings of each weight, and the first and last, at a table's ends."""
        rng, samples = random.Random(seed), []
        for weight, (start, stop) in zip(self.weights, pairwise(self.starts), strict=True):
            first = (1 << weight) - 1
            if stop - start == binomial(self.n, weight):
                drawn = (rng.sample(range(self.n), weight) for _ in range(random_per_weight))
                samples += [first, first << self.n - weight]
                samples += (sum(1 << j for j in ones) for ones in drawn)
            else:
                ranks = [stop - 1, *(rng.randrange(start, stop) for _ in range(random_per_weight))]
                samples += [first, *map(self.unrank, ranks)]
        return list(dict.fromkeys(samples))
