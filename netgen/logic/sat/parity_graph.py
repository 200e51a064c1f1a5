"""A logic graph in which a parity has one node, in whatever order it is summed.

A reversible circuit computes parities in place and undoes them again, which ordinary structural
hashing does not notice. Here every input and AND has a random key, and a XOR's key is the XOR of
its operands' keys. Equal keys only suggest a match: it is confirmed by cancelling terms, so
nothing rests on chance.
"""

import random
from collections.abc import Sequence
from heapq import heappop, heappush

from netgen.logic.graph import AND, FALSE, XOR, LogicGraph, Node
from netgen.logic.structure import cone


class ParityGraph(LogicGraph):
    """A `LogicGraph` that also merges XORs of the same inputs and ANDs."""

    def __init__(self) -> None:
        super().__init__()
        self.keys = [0]
        self._by_key = {0: FALSE}
        self._sums: dict[tuple[int, int], int] = {}
        self._random = random.Random(0)

    def and_(self, first: int, second: int) -> int:
        """Return the literal for `first AND second`, which is a XOR if it is one spelt in ANDs."""
        if first & second & 1:
            one, other = self.nodes[first >> 1], self.nodes[second >> 1]
            if one.operation == AND and other == (AND, one.first ^ 1, one.second ^ 1):
                return self.xor(one.first, one.second)
        return super().and_(first, second)

    def xor(self, first: int, second: int) -> int:
        """Return the literal for `first XOR second`, which is an old one where possible."""
        low, high = first & ~1, second & ~1
        pair = (low, high) if low < high else (high, low)
        literal = self._sums.get(pair)
        if literal is None:
            literal = self._by_key.get(self.keys[low >> 1] ^ self.keys[high >> 1])
            if literal is None or not self.cancels([low, high, literal]):
                literal = super().xor(low, high)
            self._sums[pair] = literal
        return literal ^ (first ^ second) & 1

    def cancels(self, literals: Sequence[int]) -> bool:
        """Return whether the literals' XOR is constant, by writing out XORs from the newest."""
        nodes, pending = self.nodes, sorted(-(literal >> 1) for literal in literals)
        while pending and pending[0]:
            node = heappop(pending)
            if pending and pending[0] == node:
                heappop(pending)
                continue
            operation, first, second = nodes[-node]
            if operation != XOR:
                return False
            heappush(pending, -(first >> 1))
            heappush(pending, -(second >> 1))
        return True

    def _literal_for(self, node: Node) -> int:
        literal = super()._literal_for(node)
        if len(self.keys) < len(self.nodes):
            if node.operation == XOR:
                key = self.keys[node.first >> 1] ^ self.keys[node.second >> 1]
            else:
                key = self._random.getrandbits(62)
            self.keys.append(key)
            self._by_key.setdefault(key, literal)
        return literal


def instantiate(
    source: LogicGraph, inputs: Sequence[int], literals: Sequence[int], target: LogicGraph
) -> list[int]:
    """Copy the logic of `literals` into `target`, with the given literals there as its inputs."""
    new = {0: FALSE} | {
        port.literal >> 1: literal for port, literal in zip(source.inputs, inputs, strict=True)
    }
    for node in cone(source, literals, new):
        operation, first, second = source.nodes[node]
        combine = target.and_ if operation == AND else target.xor
        new[node] = combine(new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1)
    return [new[literal >> 1] ^ literal & 1 for literal in literals]
