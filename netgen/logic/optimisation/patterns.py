"""The values of a network's nodes on many input patterns, which are called their signatures.

With few inputs the patterns are all there are. Otherwise they are random, with several densities
of ones so that long chains of ANDs are exercised, and counterexamples are added as they turn up.
"""

import random

from netgen.logic.optimisation.network import Network, depth_first
from netgen.logic.tables import all_ones, variable_tables

COMPLETE_INPUTS = 13
_RANDOM_PATTERNS = 128
_DENSITY_STEPS = 5
_MOST_PATTERNS = 6144
_NEIGHBOURS = 3


class Patterns:
    """Input patterns that outlive a pass. Bit i of `columns[k]` is input k in pattern i."""

    def __init__(self, inputs: int) -> None:
        self.complete = inputs <= COMPLETE_INPUTS
        self.pending: list[list[bool]] = []
        self._rng = random.Random(0)
        if self.complete:
            self.columns, self.ones = list(variable_tables(inputs)), all_ones(inputs)
        else:
            self.columns = [self._random_column() for _ in range(inputs)]
            self.ones = (1 << 2 * _DENSITY_STEPS * _RANDOM_PATTERNS) - 1
        self._first_added = self._next = self.ones.bit_length()

    def signatures(self, network: Network) -> dict[int, int]:
        """Take in the pending counterexamples, and return the signature of every node in use."""
        self._add_pending()
        values = dict(enumerate([0, *self.columns]))
        used = [node for node, readers in enumerate(network.fanouts) if readers]
        network.simulate(depth_first(network.operands, used, values), values, self.ones)
        network.budget.spend(2 * len(values))
        return values

    def _random_column(self) -> int:
        column, sparse, dense = 0, -1, 0
        for _ in range(_DENSITY_STEPS):
            sparse &= self._rng.getrandbits(_RANDOM_PATTERNS)
            dense |= self._rng.getrandbits(_RANDOM_PATTERNS)
            column = (column << _RANDOM_PATTERNS | sparse) << _RANDOM_PATTERNS | dense
        return column

    def _add_pending(self) -> None:
        """Add each counterexample with a few near copies, over the oldest ones once full."""
        count = len(self.pending) * (1 + _NEIGHBOURS)
        if not count:
            return
        if self._next + count > _MOST_PATTERNS:
            self._next = self._first_added
        block, bits = (1 << 1 + _NEIGHBOURS) - 1, self._rng.getrandbits
        copies = (1 << count) - 1 ^ ((1 << count) - 1) // block
        kept = ~((1 << count) - 1 << self._next)
        for k, values in enumerate(zip(*self.pending, strict=True)):
            added = sum(block << (1 + _NEIGHBOURS) * i for i, value in enumerate(values) if value)
            added ^= copies & bits(count) & bits(count) & bits(count) & bits(count)
            self.columns[k] = self.columns[k] & kept | added << self._next
        self._next += count
        self.ones |= (1 << self._next) - 1
        self.pending.clear()
