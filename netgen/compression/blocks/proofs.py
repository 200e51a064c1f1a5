"""Prove that each part of a tree's circuit does its job on every input that it can be given.

Small parts are run on all their inputs. Reading a codeword goes to the prover, unranking has the
proof of f, and a shift is affine once its amount is fixed.
"""

import random
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np

from netgen.budget import current_deadline
from netgen.compression.blocks import parts
from netgen.compression.blocks.codewords import Block
from netgen.compression.blocks.tree import Tree
from netgen.compression.blocks.workspace import Workspace
from netgen.errors import Undecided
from netgen.lang import Program
from netgen.netlist import Kind, Netlist
from netgen.schumacher.proof.steps import failures
from netgen.simulation.bitsliced import first_set, run_slices, state_at
from netgen.verify import Check, prove
from netgen.verify.cases import Cases, check_cases, check_function
from netgen.verify.methods.findings import Attempt, Equal, Finding, Witness
from netgen.verify.question import Question, Subset

_SAMPLES = 4
"""Of each weight, beside its first and last string. They only back up a proof."""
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
    """The part has the steps of the lookup design, so the proof of f applies to it."""
    strings, bits = block.strings, block.bits

    def input_for(string: int) -> int:
        weight = string.bit_count()
        return strings.rank(string) - strings.starts[weight] | weight << bits

    def counts(state: int) -> bool:
        return (
            state >> bits in strings.weights and state % (1 << bits) < block.counts[state >> bits]
        )

    def value(state: int) -> int:
        return strings.unrank(strings.starts[state >> bits] + state % (1 << bits))

    def step_by_step(question: Question, attempt: Attempt) -> Finding:
        found = failures(question.netlist, strings, current_deadline(), weight_given=True)
        suspect = next(found, None)
        return Equal() if suspect is None else Witness((input_for(suspect),))

    subset = Subset("", counts, draw=lambda count: [*map(input_for, strings.samples(_SAMPLES))])
    width = bits + parts.weight_bits(block)
    return _proved_if_possible(parts.unrank(block), width, value, subset, step_by_step)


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

    def value(state: int) -> int:
        code, amount = divmod(state, 1 << bits)
        return amount | ((code | code << width) >> amount % width) % (1 << width) << bits

    samples = [amount | rng.getrandbits(width) << bits for amount in range(cap + 1)]
    subset = Subset("", lambda state: state % (1 << bits) <= cap, draw=lambda count: samples)
    proof = partial(_by_linearity, width, cap)
    return _proved_if_possible(parts.skip(width, cap), bits + width, value, subset, proof)


def _by_linearity(width: int, cap: int, question: Question, attempt: Attempt) -> Finding | None:
    """For a fixed amount the gates are affine in the code, so zero and each single bit settle it.

    That holds if no gate has two controls in the code, or changes the amount under one. A solver
    takes a minute over the same question.
    """
    netlist, bits = question.netlist, parts.excess_bits(cap)
    gates = netlist.gates
    in_code = np.add.reduceat(gates.wires() >= bits, gates.offsets[:-1], dtype=int) if gates else 0
    allowed = np.where(gates.last_operands() >= bits, 2, 0)
    if netlist.qubits != bits + width or (gates.kinds != Kind.X).any() or np.any(in_code > allowed):
        return None
    # Each amount gets whole words of inputs. Input i has code bit i set, and the last has none.
    words, amounts, index = width // 64 + 1, np.arange(cap + 1), np.arange(width)
    starts = np.zeros((bits + width, cap + 1, words), dtype=np.uint64)
    for bit in range(bits):
        starts[bit, amounts >> bit & 1 == 1] = ~np.uint64(0)
    starts[bits + index, :, index // 64] = np.uint64(1) << (index % 64).astype(np.uint64)[:, None]
    expected = starts.copy()
    expected[bits:] = starts[bits + (index[:, None] + amounts) % width, amounts]
    slices = starts.reshape(len(starts), -1)
    wrong = first_set(run_slices(netlist, slices) ^ expected.reshape(slices.shape))
    return Equal() if wrong is None else Witness((state_at(slices, wrong),))


def _proved_if_possible(
    part: Netlist,
    width: int,
    value: Callable[[int], int],
    subset: Subset,
    proof: Callable[[Question, Attempt], Finding | None],
) -> Check:
    try:
        return check_function(part, width, value, subset, prove=True, proof=proof)
    except Undecided:
        return check_function(part, width, value, subset)
