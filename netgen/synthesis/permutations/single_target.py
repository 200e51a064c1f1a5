"""Decomposition into single-target gates (De Vos and Van Rentergem, 2008).

A single-target gate flips one qubit by any function of the others. One such gate before a
permutation and one after it can always be chosen so that what lies between them leaves their
target alone. Doing this for each of n qubits gives 2n - 1 gates.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netgen.budget import Budget
from netgen.logic.esop import cubes_of_table
from netgen.netlist import Gate
from netgen.netlist.gates import flip
from netgen.synthesis.cubes.search import build_oracle
from netgen.synthesis.permutations.images import Images, inverse_of, width_of


class SingleTargetGate(NamedTuple):
    """Flips `target` in the states where `flips` is 1. `flips` does not depend on the target."""

    target: int
    flips: Images

    def as_nots(self) -> list[Gate]:
        """Return a controlled NOT for each cube of an exclusive sum of products for `flips`."""
        table = int.from_bytes(np.packbits(self.flips > 0, bitorder="little").tobytes(), "little")
        return [flip(self.target, *cube) for cube in cubes_of_table(table, width_of(self.flips))]


def single_target_gates(images: Images, order: Sequence[int]) -> list[SingleTargetGate]:
    """Return the 2n - 1 gates of the permutation, whose targets go through `order` and back."""
    states, opening, closing = np.arange(len(images)), [], []
    for target in order:
        middle = _values_in_between(images, target)
        before = middle ^ states >> target & 1
        after = (middle ^ images >> target & 1)[inverse_of(images)]
        opening.append(SingleTargetGate(target, before))
        closing.append(SingleTargetGate(target, after))
        images = (images ^ after[images] << target)[states ^ before << target]
    innermost = SingleTargetGate(order[-1], opening.pop().flips ^ closing.pop().flips)
    return [*opening, innermost, *reversed(closing)]


def by_single_target_gates(images: Images) -> list[Gate]:
    """Return NOTs that compute the permutation, taking the qubits in their own order."""
    gates = single_target_gates(images, range(width_of(images)))
    return [each for gate in gates for each in gate.as_nots()]


def by_planned_gates(images: Images, budget: Budget) -> list[Gate]:
    """Like `by_single_target_gates`, but each gate's cubes are factored by the planner."""
    width, gates = width_of(images), []
    stages = single_target_gates(images, range(width))
    for index, stage in enumerate(stages):
        cover = {frozenset(gate.controls): 1 << stage.target for gate in stage.as_nots()}
        gates += build_oracle(cover, width, {}, budget.share(1 / (len(stages) - index))).gates
    return gates


def _values_in_between(images: Images, target: int) -> Images:
    """Return, for each input, the target's value between the two gates.

    Two inputs that differ only in the target, or whose images do, need different values. Those
    constraints form even cycles, which are coloured alternately.
    """
    bit, forward, backward = 1 << target, images.tolist(), inverse_of(images).tolist()
    values = [-1] * len(images)
    for start in range(len(images)):
        state, value = start, start >> target & 1
        while values[state] < 0:
            values[state], values[state ^ bit] = value, 1 - value
            state = backward[forward[state ^ bit] ^ bit]
    return np.array(values)
