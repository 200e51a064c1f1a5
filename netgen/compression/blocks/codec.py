"""The code of a tree in plain Python, which is what the circuits are checked against.

Here a code is text of zeros and ones, in the order of the qubits. The bits that a join owns come
before those of its left side, and those before the right side's. The tree's room comes last.
"""

from functools import lru_cache

from netgen.compression.blocks.codewords import Block
from netgen.compression.blocks.tree import Node, Tree


class _Misfit(Exception):
    """The message passes a cap."""


def encode(tree: Tree, message: int) -> int | None:
    """Return the code of a message, or None if the message does not fit."""
    owned = excess = ""
    try:
        for branch in tree.branches:
            more_owned, more_excess = _encode(branch, message % (1 << branch.bits))
            owned, excess = owned + more_owned, excess + more_excess
            message >>= branch.bits
    except _Misfit:
        return None
    return int("0" + (owned + excess)[::-1], 2) if len(excess) <= tree.room else None


def decode(tree: Tree, code: int) -> int:
    """Return the message that `encode` gives this code."""
    text = _text(code, tree.code_bits)[::-1]
    split = len(text) - tree.room
    owned, excess, message, start = text[:split], text[split:], 0, 0
    for branch in tree.branches:
        bits, owned, excess = _decode(branch, owned, excess)
        message |= bits << start
        start += branch.bits
    return message


@lru_cache(maxsize=1 << 14)
def codeword(block: Block, bits: int) -> str | None:
    """Return the codeword of one block, or None if it has too many ones."""
    weight = bits.bit_count()
    if weight >= len(block.lengths):
        return None
    rank = block.strings.rank(bits) - block.strings.starts[weight]
    return _text(block.first_codeword(weight) + rank, block.lengths[weight])


def _encode(node: Node, bits: int) -> tuple[str, str]:
    """Return the code bits that are owned at or below the node, and its excess."""
    if isinstance(node, Block):
        below, joined = "", codeword(node, bits)
    else:
        left_owned, left_excess = _encode(node.left, bits % (1 << node.left.bits))
        right_owned, right_excess = _encode(node.right, bits >> node.left.bits)
        below, joined = left_owned + right_owned, left_excess + right_excess
    if joined is None or len(joined) > node.owned + node.cap:
        raise _Misfit
    return joined[: node.owned].ljust(node.owned, "0") + below, joined[node.owned :]


def _decode(node: Node, owned: str, excess: str) -> tuple[int, str, str]:
    """Return the node's message bits, and what is left unread of `owned` and of `excess`."""
    unread, owned = owned[: node.owned] + excess, owned[node.owned :]
    if isinstance(node, Block):
        bits, unread = _decode_block(node, unread)
    else:
        left, owned, unread = _decode(node.left, owned, unread)
        right, owned, unread = _decode(node.right, owned, unread)
        bits = left | right << node.left.bits
    return bits, owned, min(excess, unread, key=len)  # Any more than `excess` is padding.


def _decode_block(block: Block, unread: str) -> tuple[int, str]:
    for weight, length in enumerate(block.lengths):
        rank = int("0" + unread[:length], 2) - block.first_codeword(weight)
        if length <= len(unread) and 0 <= rank < block.counts[weight]:
            return block.strings.unrank(block.strings.starts[weight] + rank), unread[length:]
    raise ValueError("no message has this code")


def _text(number: int, digits: int) -> str:
    return format(number, f"0{digits}b") if digits else ""
