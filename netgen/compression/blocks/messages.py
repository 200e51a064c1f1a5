"""Messages to check a tree's circuit on: some from the source, and some at each of its limits.

A cap is met about once in 100,000 messages, so the source alone would leave the top of each
register untried.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from netgen.compression.blocks.codec import encode
from netgen.compression.blocks.codewords import Block, Chances
from netgen.compression.blocks.tree import Node, Tree, excess_chances, joined_chances


def from_source(n: int, rare: float, count: int) -> list[int]:
    """Return seeded messages in which each bit is 1 with chance `rare`. Some may not fit."""
    rng = np.random.default_rng(0)
    packed = (np.packbits(rng.random(n) < rare, bitorder="little") for _ in range(count))
    return [int.from_bytes(each.tobytes(), "little") for each in packed]


def at_the_caps(tree: Tree, rare: float) -> list[int]:
    """Return messages that fit, among which every node meets its cap, and the room is full.

    Every block also holds the last string that has a codeword. A node is left out only if it
    cannot do so in a message that fits.
    """
    aim = _Aim(rare)
    levels: defaultdict[tuple[int, bool], list[int]] = defaultdict(list)
    for node, depth, start in tree.nodes():
        levels[depth, False].append(aim.with_excess(node, node.cap) << start)
        if isinstance(node, Block):
            levels[0, True].append(node.strings.unrank(node.strings.count - 1) << start)
    messages = [message for pieces in levels.values() for message in _packed(tree, pieces)]
    fullest = _nearest_possible(joined_chances(tree.branches, rare), tree.room)
    messages += _packed(tree, [aim.with_total(tree.branches, fullest)])
    return list(dict.fromkeys(messages))


def _packed(tree: Tree, pieces: Sequence[int]) -> Iterator[int]:
    """Put the pieces into few messages that fit. The zeros between them make up for them."""
    if encode(tree, sum(pieces)) is not None:
        yield sum(pieces)
    elif len(pieces) > 1:
        yield from _packed(tree, pieces[::2])
        yield from _packed(tree, pieces[1::2])


class _Aim:
    """Draws bits as the source would, given what their excess is to be."""

    def __init__(self, rare: float) -> None:
        self._rare, self._rng = rare, np.random.default_rng(0)

    def with_excess(self, node: Node, excess: int) -> int:
        if isinstance(node, Block):
            weights = [w for w, each in enumerate(node.lengths) if each == node.owned + excess]
            ones = self._rng.permutation(node.bits)[: weights[self._rng.integers(len(weights))]]
            return sum(1 << position for position in ones.tolist())
        sides = (node.left, node.right)
        total = _nearest_possible(joined_chances(sides, self._rare), node.owned + excess)
        return self.with_total(sides, total)

    def with_total(self, nodes: tuple[Node, ...], total: int) -> int:
        first, rest = nodes[0], nodes[1:]
        if not rest:
            return self.with_excess(first, total)
        own, others = excess_chances(first, self._rare), joined_chances(rest, self._rare)
        shares = np.arange(max(total + 1 - len(others), 0), min(total + 1, len(own)))
        chances = own[shares] * others[total - shares]
        share = int(self._rng.choice(shares, p=chances / chances.sum()))
        return self.with_excess(first, share) | self.with_total(rest, total - share) << first.bits


def _nearest_possible(chances: Chances, wanted: int) -> int:
    """The largest value up to `wanted` that can occur."""
    return int(np.flatnonzero(chances[: wanted + 1])[-1])
