"""Choose the trees that are worth comparing for a source: block sizes, codewords, bits and caps.

Every choice follows from the exact distribution of a node's excess. Longer blocks waste fewer code
bits and cost more Toffolis, and so do higher caps and fewer owned bits.
"""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import product

import numpy as np

from netgen.compression.blocks import parts
from netgen.compression.blocks.codewords import (
    HEADER_BITS,
    Block,
    Chances,
    best_block,
    weight_chances,
)
from netgen.compression.blocks.tree import Join, Node, Tree, beyond, joined_chances
from netgen.compression.source import entropy_of

_BLOCK_SIZES = (*range(2, 25), 26, 28, 32, 36, 40, 48, 56, 64, 80, 96, 128, 192, 256)
"""The waste of a size depends on how its binomials round to powers of two, so many are tried."""
_MOST_BRANCHES = 4
"""A branch's excesses take about a qubit for each of its bits, until they are cleared."""
_RISKS = (0.5, 0.2, 0.05)
"""The shares of the allowed chance of a misfit that the caps may use. The room has the rest."""
_PADDINGS = (0.02, 0.005, 0.001)
"""The shares of the code that may be padding, on average."""
_TAIL_DEVIATIONS = 2.3
"""Codewords are tuned for a message this far above the mean length, which 1% of them are."""
_HEAVIEST = 32
"""Each weight takes at least one header, so more weights than this would waste too many."""


def candidates(n: int, rare: float, misfit: float) -> Iterator[tuple[Node, ...]]:
    """Yield the branches of trees whose caps are passed with a chance of less than `misfit`."""
    for size in _block_sizes(n, rare, misfit):
        for risk, padding in product(_RISKS, _PADDINGS):
            yield _branches(n, rare, size, risk * misfit, padding)


def toffolis(tree: Tree) -> int:
    """Return about how many Toffolis the tree's circuit has, without building it."""
    shifts = sum(_shift_toffolis(tree.room, branch.cap) for branch in tree.branches[:-1])
    return shifts + sum(map(_node_toffolis, tree.branches))


def _block_sizes(n: int, rare: float, misfit: float) -> Iterator[int]:
    """The sizes that give a shorter code than every smaller size does."""
    shortest, tilt = math.inf, _tilt(n, rare)
    for size in dict.fromkeys(min(size, n) for size in _BLOCK_SIZES):
        if _least_cap(weight_chances(size, rare), min(_RISKS) * misfit * size / n) > _HEAVIEST:
            return
        block = _block(size, rare, misfit * size / n / n.bit_length(), tilt)
        chances = block.excess_chances(rare)
        tilted = np.average(np.exp(tilt * np.arange(len(chances))), weights=chances)
        if (rate := (block.owned + math.log(tilted) / tilt) / size) < shortest:
            shortest = rate
            yield size


def _branches(n: int, rare: float, size: int, risk: float, padding: float) -> tuple[Node, ...]:
    """Each level of the tree gets an equal part of the risk and of the padding."""
    blocks = -(-n // size)
    count = min(blocks, _MOST_BRANCHES)
    join_levels = (-(-blocks // count) - 1).bit_length()
    risk_per_bit = risk / n / (join_levels + 1)
    padding_per_bit = padding * entropy_of([rare, 1 - rare]) / max(join_levels, 1)

    @cache
    def node(bits: int) -> Node:
        if bits <= size:
            return _block(bits, rare, risk_per_bit * bits, _tilt(n, rare))
        left_bits = -(-bits // size) // 2 * size
        left, right = node(left_bits), node(bits - left_bits)
        joined = joined_chances((left, right), rare)
        mean_padding = joined.cumsum().cumsum()  # Entry i is for i + 1 owned bits.
        owned = int(np.searchsorted(mean_padding[:-1], padding_per_bit * bits))
        cap = _least_cap(beyond(joined, owned), risk_per_bit * bits)
        return Join(left, right, owned, max(cap, 1))

    ends = [min(blocks * index // count * size, n) for index in range(count + 1)]
    return tuple(node(ends[index + 1] - ends[index]) for index in range(count))


def _block(bits: int, rare: float, risk: float, tilt: float) -> Block:
    heaviest = _least_cap(weight_chances(bits, rare), risk)
    return best_block(bits, max(heaviest, 1), rare, tilt)


def _least_cap(chances: Chances, risk: float) -> int:
    """The least value that is passed with a chance of at most `risk`."""
    passed = chances[:0:-1].cumsum()
    return int(np.count_nonzero(passed > risk))


def _tilt(n: int, rare: float) -> float:
    """The tilt for which a long message's length is likeliest to stay under that of its tail."""
    deviation = math.sqrt(n * rare * (1 - rare)) * math.log2((1 - rare) / rare)
    return _TAIL_DEVIATIONS / max(deviation, _TAIL_DEVIATIONS**2)


@lru_cache(maxsize=256)
def _node_toffolis(node: Node) -> int:
    if isinstance(node, Block):
        return _block_toffolis(node)
    shifts = 2 * _shift_toffolis(node.owned + node.cap, node.left.cap)
    sum_bits = parts.sum_bits(node.left.cap, node.right.cap, node.owned)
    sums = 2 * (4 * sum_bits - 8 + parts.excess_bits(node.cap))
    return shifts + sums + _node_toffolis(node.left) + _node_toffolis(node.right)


def _block_toffolis(block: Block) -> int:
    """An addition of b bits takes 2b - 3 Toffolis, and a table about one for each row."""
    rows, rank_bits, strings = len(block.lengths), parts.rank_bits(block), block.strings
    header = min(max(block.lengths), HEADER_BITS)
    search = (parts.weight_bits(block) + 1) * (2 * header - 3)
    read = search + max(block.lengths) + _shift_toffolis(rank_bits, rank_bits - 1)
    lengths = range(1, block.bits + 1)
    unrank = sum(max(2 * strings.word_bits(L) - 3, 0) + min(rows, (L + 1) // 2) for L in lengths)
    return read + unrank + 6 * rows


def _shift_toffolis(width: int, cap: int) -> int:
    return (parts.excess_bits(cap) + 1) * max(width - 1, 0) // 2
