"""The decoder of a tree, put together from `parts`. The encoder is the same circuit run backwards.

A node is given the code bits that it owns, followed by bits that start with its excess. It clears
the bits that it reads and leaves the others in place. A join lets its left side read, rotates the
code past that side's excess, lets its right side read, and rotates back.
"""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from netgen.compression.blocks import parts
from netgen.compression.blocks.codewords import Block
from netgen.compression.blocks.tree import Join, Node, Tree
from netgen.compression.blocks.workspace import Workspace
from netgen.netlist import Netlist

Qubits = list[int]


class _Unfinished(NamedTuple):
    """A block whose codeword has been read."""

    block: Block
    weight: Qubits
    rank: Qubits


class _Sum(NamedTuple):
    """A use of a part that computed an excess, and the qubits that undoing it clears."""

    part: Netlist
    qubits: Qubits
    cleared: Qubits


def decoder(tree: Tree) -> Netlist:
    """Return the circuit that takes the code of each message that fits back to the message."""
    return _Decoder(tree).netlist()


class _Decoder:
    def __init__(self, tree: Tree) -> None:
        self._tree, self._space = tree, Workspace(tree.bits, in_use=tree.code_bits)
        self._owned = iter(range(tree.code_bits))
        self._unfinished: list[_Unfinished] = []
        self._sums: list[_Sum] = []

    def netlist(self) -> Netlist:
        tree, message = self._tree, []
        room = list(range(tree.code_bits - tree.room, tree.code_bits))
        for later in reversed(range(len(tree.branches))):
            branch = tree.branches[-1 - later]
            excess = self._read(branch, room)
            if later and room:
                self._space.apply(parts.skip(len(room), branch.cap), [*excess, *room])
            # Only one branch's excesses are held at a time, which bounds the qubits.
            self._clear_excesses()
            message += self._unrank_blocks()
        self._space.give_back(room)
        self._space.move_to_front(message)
        return self._space.netlist()

    def _read(self, node: Node, following: Sequence[int]) -> Qubits:
        """Read the codewords below a node, and return the register that holds its excess."""
        owned = list(islice(self._owned, node.owned))
        zeros = self._space.take(node.cap - len(following))
        code = [*owned, *following[: node.cap], *zeros]
        if isinstance(node, Block):
            excess = self._read_block(node, code)
        else:
            excess = self._read_join(node, code)
        self._space.give_back([*owned, *zeros])
        return excess

    def _read_block(self, block: Block, code: Qubits) -> Qubits:
        space = self._space
        weight, rank = space.take(parts.weight_bits(block)), space.take(parts.rank_bits(block))
        space.apply(parts.read_codeword(block), [*code, *weight, *rank])
        self._unfinished.append(_Unfinished(block, weight, rank))
        excess = space.take(parts.excess_bits(block.cap))
        self._compute(_Sum(parts.find_excess(block), [*weight, *excess], excess))
        return excess

    def _read_join(self, join: Join, code: Qubits) -> Qubits:
        space, caps = self._space, (join.left.cap, join.right.cap)
        skip = parts.skip(len(code), join.left.cap)
        left = self._read(join.left, code)
        space.apply(skip, [*left, *code])
        right = self._read(join.right, code)
        space.apply(skip, [*left, *code], backwards=True)

        carries = space.take(parts.sum_bits(*caps, join.owned) - len(right))
        excess = space.take(parts.excess_bits(join.cap))
        adder = parts.add_excesses(*caps, join.owned, join.cap)
        self._compute(_Sum(adder, [*left, *right, *carries, *excess], [*carries, *excess]))
        return excess

    def _compute(self, use: _Sum) -> None:
        self._space.apply(use.part, use.qubits)
        self._sums.append(use)

    def _clear_excesses(self) -> None:
        while self._sums:
            use = self._sums.pop()
            self._space.apply(use.part, use.qubits, backwards=True)
            self._space.give_back(use.cleared)

    def _unrank_blocks(self) -> Qubits:
        message = []
        for block, weight, rank in self._unfinished:
            bits = [*rank, *self._space.take(block.bits - len(rank))]
            self._space.apply(parts.unrank(block), [*bits, *weight])
            self._space.give_back(weight)
            message += bits
        self._unfinished.clear()
        return message
