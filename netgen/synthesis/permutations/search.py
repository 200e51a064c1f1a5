"""Find a cheap circuit for a permutation by trying several methods on variants of it.

Any linear structure is removed first. What remains is given to each method in turn, with its
qubits in a random order, forwards or backwards, and sometimes with a few CNOTs or NOTs at its ends.
The random numbers are seeded, and the number of tries depends only on the size and the effort.
"""

import operator
import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from netgen import progress
from netgen.effort import require_effort
from netgen.errors import NetgenError, TooLarge
from netgen.netlist import Gate, Netlist
from netgen.netlist.gates import flip
from netgen.synthesis.cubes.search import price_of
from netgen.synthesis.permutations.images import Images, between, inverse_of, on_qubits, width_of
from netgen.synthesis.permutations.linear_structure import reduced
from netgen.synthesis.permutations.single_target import by_single_target_gates
from netgen.synthesis.permutations.transformation import by_transformation
from netgen.synthesis.permutations.transpositions import by_transpositions

Method = Callable[[Images], list[Gate]]

MOST_BITS = 16
_ROWS_TRIED = {"low": 0, "normal": 3_000, "high": 60_000}
"""The rows of the truth table times the number of tries."""
_MOST_TRIES = {"low": 0, "normal": 200, "high": 4_000}
_METHODS: tuple[Method, ...] = (
    by_single_target_gates,
    by_transformation,
    partial(by_transpositions, batch=4),
    partial(by_transpositions, batch=8),
)
_MOST_BITS_FOR_EVERY_METHOD = 11
"""At 10 bits cycle-based synthesis already wins on random permutations by nearly half."""
_MOST_CYCLE_WORK = 1 << 26
"""Moved states times all states. Past this, cycle-based synthesis would take minutes."""
_MOST_GATES_AT_AN_END = 2
"""Random gates at the ends take hwb5 from a quantum cost of 275 to 229."""


def synthesize_permutation(images: Sequence[int] | Images, effort: str = "normal") -> Netlist:
    """Build a circuit of controlled NOTs that maps each state x to `images[x]`, with no ancilla.

    Args:
        images: The numbers 0 to 2^n - 1 in any order. Qubit 0 is the least significant bit.
        effort: "low", "normal" or "high". A higher effort never gives a costlier circuit.

    Returns:
        The circuit of lowest quantum cost that was found.

    Raises:
        NetgenError: If `images` is not such a permutation, or n is above 16.
    """
    require_effort(effort)
    table = _validated(images)
    width = width_of(table)
    tries = max(min(_ROWS_TRIED[effort] >> width, _MOST_TRIES[effort]), len(_METHODS))

    found = candidate_circuits(table, tries)
    return Netlist.of(width, min(found, key=lambda gates: (price_of(gates, width), len(gates))))


def candidate_circuits(
    images: Images, tries: int, methods: Sequence[Method] = _METHODS
) -> Iterator[list[Gate]]:
    """Yield up to `tries` circuits for the permutation. Fewer tries give the first of the same."""
    rng = random.Random(0)
    with progress.step("synthesising", tries) as step:
        for index in range(tries):
            method = methods[index % len(methods)]
            gates = _synthesized(images, method, rng, is_varied=index >= len(methods))
            step.advance()
            if gates is not None:
                yield gates


def _synthesized(
    images: Images, method: Method, rng: random.Random, is_varied: bool
) -> list[Gate] | None:
    """Return None if the method is one that loses on anything so large."""
    if width_of(images) == 1:
        return [flip(0)] if images[0] else []
    if reduction := reduced(images, rng):
        inner = _synthesized(reduction.rest, method, rng, is_varied)
        if inner is None:
            return None
        return [*reduction.before, *on_qubits(inner, reduction.qubits), *reduction.after]
    if width_of(images) > _MOST_BITS_FOR_EVERY_METHOD and method in _METHODS:
        is_sparse = (images != np.arange(len(images))).sum() * len(images) <= _MOST_CYCLE_WORK
        if method is not _METHODS[-1 if is_sparse else 0]:
            return None
    return _varied(images, method, rng) if is_varied else method(images)


def _varied(images: Images, method: Method, rng: random.Random) -> list[Gate]:
    width = width_of(images)
    before, after = _random_affine_gates(width, rng), _random_affine_gates(width, rng)
    order = rng.sample(range(width), width)
    states = np.arange(len(images))
    placed = sum(((states >> bit & 1) << qubit for bit, qubit in enumerate(order)), 0 * states)
    inner = inverse_of(placed)[between(before, images, after)[placed]]
    gates = method(inverse_of(inner))[::-1] if rng.random() < 0.5 else method(inner)
    return [*before, *on_qubits(gates, order), *after]


def _random_affine_gates(width: int, rng: random.Random) -> list[Gate]:
    amount = rng.randint(0, _MOST_GATES_AT_AN_END)
    return [flip(*rng.sample(range(width), rng.choice((1, 2, 2)))) for _ in range(amount)]


def _validated(images: Sequence[int] | Images) -> Images:
    size = len(images)
    if size > 1 << MOST_BITS:
        raise TooLarge(f"a permutation of more than {MOST_BITS} bits is past the limit")
    listed = [operator.index(image) for image in images]
    if size < 2 or size.bit_count() > 1 or sorted(listed) != list(range(size)):
        raise NetgenError("a permutation lists each of 0 to 2^n - 1 once, for some n of 1 or more")
    return np.array(listed, dtype=np.int64)
