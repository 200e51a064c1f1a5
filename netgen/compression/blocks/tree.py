"""The tree that joins the blocks' codewords, and the exact chance that a message fits in it.

Each node owns a fixed number of code bits, as many as it almost surely fills, and passes only the
excess to its parent. The excess of m message bits has about sqrt(m) bits, so little is shifted.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache, reduce

import numpy as np

from netgen.compression.blocks.codewords import Block, Chances


@dataclass(frozen=True, eq=False)
class Join:
    """Two neighbouring stretches of a message, whose excesses are written one after the other.

    The first `owned` bits of that stay here, padded with zeros if need be. The rest is the join's
    own excess, and a message for which that is longer than `cap` does not fit.
    """

    left: "Node"
    right: "Node"
    owned: int
    cap: int

    @cached_property
    def bits(self) -> int:
        """The number of message bits below the join."""
        return self.left.bits + self.right.bits

    def excess_chances(self, rare: float) -> Chances:
        """Return the chance of each excess. What is missing from 1 is the chance of a misfit."""
        joined = joined_chances((self.left, self.right), rare)
        return beyond(joined, self.owned)[: self.cap + 1]


Node = Block | Join


@dataclass(frozen=True)
class Tree:
    """A code for whole messages: a few `branches`, whose excesses share the last `room` bits."""

    branches: tuple[Node, ...]
    room: int

    @property
    def bits(self) -> int:
        """The number of bits in a message."""
        return sum(branch.bits for branch in self.branches)

    @property
    def code_bits(self) -> int:
        """The number of bits in a message's code."""
        return sum(map(owned_below, self.branches)) + self.room

    def probability(self, rare: float) -> float:
        """Return the chance that a message is within every cap and within the room."""
        return min(float(joined_chances(self.branches, rare)[: self.room + 1].sum()), 1.0)

    def nodes(self) -> Iterator[tuple[Node, int, int]]:
        """Yield each node with its depth, and the index of its first message bit."""
        start = 0
        for branch in self.branches:
            yield from _nodes(branch, 0, start)
            start += branch.bits


@lru_cache(maxsize=256)
def excess_chances(node: Node, rare: float) -> Chances:
    """Return the node's chances. A balanced tree has few distinct nodes, so they are remembered."""
    return node.excess_chances(rare)


def joined_chances(nodes: tuple[Node, ...], rare: float) -> Chances:
    """Return the chance of each sum of the nodes' excesses."""
    return reduce(np.convolve, (excess_chances(node, rare) for node in nodes))


def beyond(chances: Chances, owned: int) -> Chances:
    """Return the chances of max(length - owned, 0), given those of the length."""
    return np.concatenate([[chances[: owned + 1].sum()], chances[owned + 1 :]])


@lru_cache(maxsize=256)
def owned_below(node: Node) -> int:
    """Return the code bits that a node and all those below it own."""
    if isinstance(node, Block):
        return node.owned
    return node.owned + owned_below(node.left) + owned_below(node.right)


def _nodes(node: Node, depth: int, start: int) -> Iterator[tuple[Node, int, int]]:
    yield node, depth, start
    if isinstance(node, Join):
        yield from _nodes(node.left, depth + 1, start)
        yield from _nodes(node.right, depth + 1, start + node.left.bits)
