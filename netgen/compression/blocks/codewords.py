"""The prefix code for one block of a message.

All blocks of one weight get codewords of one length, which are consecutive binary numbers in the
order of f, as in a canonical Huffman code. A codeword's first few bits, its header, tell the
weight. So the decoder finds the weight by a short search, and the rest is the block's rank.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from netgen.schumacher.strings import Strings

Chances = NDArray[np.float64]

HEADER_BITS = 8
"""Rounding each weight's share of the headers wastes about 0.02 bits a block. One more bit would
halve that, and add about one Toffoli for each qubit."""
_HEADERS = 1 << HEADER_BITS


@dataclass(frozen=True)
class Block:
    """A code for blocks of `bits` bits, whose codewords for weight w have `lengths[w]` bits.

    Heavier blocks have no codeword. The bits past the shortest length are a block's excess.
    """

    bits: int
    lengths: tuple[int, ...]

    @property
    def owned(self) -> int:
        """The code bits that the block always fills."""
        return min(self.lengths)

    @property
    def cap(self) -> int:
        """The largest excess."""
        return max(self.lengths) - self.owned

    @cached_property
    def strings(self) -> Strings:
        """The blocks that have a codeword."""
        return Strings.up_to_weight(self.bits, len(self.lengths) - 1)

    @cached_property
    def counts(self) -> tuple[int, ...]:
        """How many blocks have each weight."""
        return tuple(comb(self.bits, weight) for weight in self.strings.weights)

    @cached_property
    def first_headers(self) -> tuple[int, ...]:
        """The header of each weight's first codeword. The very first is all zeros."""
        firsts, free = [], 0
        for count, length in zip(self.counts, self.lengths, strict=True):
            step, taken = _headers_taken(count, length)
            firsts.append(free + -free % step)
            free = firsts[-1] + taken
        return tuple(firsts)

    def first_codeword(self, weight: int) -> int:
        """Return the codeword of rank 0, as a number whose top bit is read first."""
        return self.first_headers[weight] << self.lengths[weight] >> HEADER_BITS

    def excess_chances(self, rare: float) -> Chances:
        """Return the chance of each excess. What is missing from 1 is the chance of no codeword."""
        chances = weight_chances(self.bits, rare)[: len(self.lengths)]
        excesses = np.array(self.lengths) - self.owned
        return np.bincount(excesses, chances).astype(np.float64)


@lru_cache(maxsize=1024)
def weight_chances(bits: int, rare: float) -> Chances:
    """Return the chance of each weight, if each bit is 1 with chance `rare`."""
    return np.array([comb(bits, w) * rare**w * (1 - rare) ** (bits - w) for w in range(bits + 1)])


@lru_cache(maxsize=1024)
def best_block(bits: int, heaviest: int, rare: float, tilt: float) -> Block:
    """Return the code with the least mean of exp(tilt * length), by dynamic programming.

    A small tilt asks for the least mean length. A larger one also shortens the long codewords,
    which decide whether a whole message fits.
    """
    free, chances = np.arange(_HEADERS + 1), weight_chances(bits, rare)
    # For each first free header: the least cost of the heavier weights, and their lengths.
    least, lengths = np.zeros(len(free)), np.zeros((len(free), 0), dtype=int)
    for weight in range(heaviest, -1, -1):
        count = comb(bits, weight)
        options = (count - 1).bit_length() + np.arange(HEADER_BITS + 1)
        shapes = (_headers_taken(count, length) for length in options.tolist())
        after = np.array([free + -free % step + taken for step, taken in shapes])
        fits, after = after <= _HEADERS, after.clip(max=_HEADERS)
        own_costs = chances[weight] * np.exp(tilt * options)
        costs = np.where(fits, own_costs[:, None] + least[after], np.inf)
        best = costs.argmin(axis=0)
        least = costs[best, free]
        lengths = np.column_stack([options[best], lengths[after[best, free]]])
    return Block(bits, tuple(lengths[0].tolist()))


def _headers_taken(count: int, length: int) -> tuple[int, int]:
    """What the first header of `count` codewords must be a multiple of, and how many they take."""
    return max(_HEADERS >> length, 1), -(-count * _HEADERS >> length)
