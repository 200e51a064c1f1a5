"""Prove that each part of a tree's circuit does its job on every input that it can be given.

Small parts are run on all their inputs. The others are compared by the prover with circuits that
do the same job in the plainest way.
"""

import random
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np

from netgen.compression.blocks import parts
from netgen.compression.blocks.codewords import Block
from netgen.compression.blocks.tree import Tree
from netgen.compression.blocks.workspace import Workspace
from netgen.lang import Program
from netgen.netlist import Netlist
from netgen.verify import Check, prove
from netgen.verify.cases import Cases, check_cases

_remembered = lru_cache(maxsize=256)


def verdicts(tree: Tree) -> Iterator[tuple[str, Check]]:
    """Yield a verdict on each distinct part, with the name of its kind."""
    checks: dict[tuple[object, ...], tuple[str, Callable[[], Check]]] = {}

    def add(name: str, check: Callable[..., Check], *shape: object) -> None:
        checks[name, check, *shape] = name, partial(check, *shape)

    for node, _, _ in tree.nodes():
        if isinstance(node, Block):
            add("reading a codeword", _reading, node)
            add("unranking a block", _unranking, node)
            add("the lengths", _finding_excess, node)
        else:
            add("the shifts", _skipping, node.owned + node.cap, node.left.cap)
            add("the lengths", _adding, node.left.cap, node.right.cap, node.owned, node.cap)
    for branch in tree.branches[:-1] if tree.room else ():
        add("the shifts", _skipping, tree.room, branch.cap)
    for name, check in checks.values():
        yield name, check()


@_remembered
def _reading(block: Block) -> Check:
    """Writing any codeword, reading it, and clearing what should result must change nothing."""
    verdict = None
    for weight, length in enumerate(block.lengths):
        rank_bits, code_bits = parts.rank_bits(block), max(block.lengths)
        free = rank_bits + code_bits - length
        space = Workspace(free, in_use=free)
        rank, following = range(rank_bits), range(rank_bits, free)
        codeword, S, R = map(space.take, (length, parts.weight_bits(block), rank_bits))
        # The codeword's first bit is its highest.
        space.apply(
            _plus_rank(block, weight, length, block.first_codeword(weight)),
            [*rank, *codeword[::-1]],
        )
        space.apply(parts.read_codeword(block), [*codeword, *following, *S, *R])
        expected = _plus_rank(block, weight, rank_bits + len(S), weight << rank_bits)
        space.apply(expected, [*rank, *R, *S], backwards=True)
        check = prove(space.netlist(), Netlist.of(free, ()))
        verdict = check if verdict is None else verdict.combined_with(check)
    assert verdict is not None
    return verdict


def _plus_rank(block: Block, weight: int, width: int, constant: int) -> Netlist:
    """Set a register to the constant plus a rank. A rank that is too large counts as 0."""
    program = Program()
    rank, total = program.register("rank", parts.rank_bits(block)), program.register("total", width)
    with program.when(rank < block.counts[weight]):
        total ^= rank[:width]
    total += constant
    return program.netlist()


@_remembered
def _unranking(block: Block) -> Check:
    strings = block.strings
    every = strings.count <= 1 << 16
    expected = [*map(strings.unrank, range(strings.count))] if every else strings.samples(64)
    inputs = [
        strings.rank(x) - strings.starts[x.bit_count()] | x.bit_count() << block.bits
        for x in expected
    ]
    width = block.bits + parts.weight_bits(block)
    return check_cases(parts.unrank(block), Cases(width, inputs, expected, every))


@_remembered
def _finding_excess(block: Block) -> Check:
    shift, weights = parts.weight_bits(block), block.strings.weights
    expected = [w | block.lengths[w] - block.owned << shift for w in weights]
    cases = Cases(shift + parts.excess_bits(block.cap), weights, expected, exhaustive=True)
    return check_cases(parts.find_excess(block), cases)


@_remembered
def _adding(left_cap: int, right_cap: int, owned: int, cap: int) -> Check:
    a_bits, b_bits = parts.excess_bits(left_cap), parts.sum_bits(left_cap, right_cap, owned)
    A, B = np.indices((left_cap + 1, right_cap + 1))
    fits = A + B <= owned + cap
    A, B, total = A[fits], B[fits], (A + B - owned)[fits]
    inputs = A | B << a_bits
    expected = A | total % (1 << b_bits) << a_bits | total.clip(min=0) << a_bits + b_bits
    width = a_bits + b_bits + parts.excess_bits(cap)
    cases = Cases(width, inputs.astype(np.uint64), expected.astype(np.uint64), exhaustive=True)
    return check_cases(parts.add_excesses(left_cap, right_cap, owned, cap), cases)


@_remembered
def _skipping(width: int, cap: int) -> Check:
    bits, rng = parts.excess_bits(cap), random.Random(0)
    pairs = [(amount, rng.getrandbits(width)) for amount in range(cap + 1) for _ in range(4)]
    inputs = [amount | code << bits for amount, code in pairs]
    expected = [amount | _rotated(code, width, amount) << bits for amount, code in pairs]
    return check_cases(parts.skip(width, cap), Cases(bits + width, inputs, expected, False))


def _rotated(code: int, width: int, amount: int) -> int:
    return (code | code << width) >> amount % width & (1 << width) - 1
