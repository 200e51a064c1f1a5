"""The inputs of a question: all of them, or samples when there are too many.

Some samples are random. The rest are aimed at the wide gates of both circuits, including the gates
that show only once a lowered circuit has been lifted, or are suggested by a function.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from netgen import progress
from netgen.errors import Undecided
from netgen.netlist import Netlist
from netgen.simulation.bitsliced import (
    Slices,
    States,
    Words,
    from_words,
    slices_to_words,
    to_slices,
    to_words,
)
from netgen.simulation.dense import ends_within
from netgen.simulation.inputs import WideGates, every_input, holding, sampled_inputs
from netgen.simulation.sparse import Simulator
from netgen.verify.methods.lifted import lifted
from netgen.verify.question import Question
from netgen.verify.sides import Computed, Function

_INPUTS_PER_WIDE_GATE = 16
_FEWEST_AIMED = 512
"""Later gates can hide a wide gate's effect, so each gets several inputs."""
_MOST_AIMING_WORK = 400_000_000
"""Operands times words: about a second."""
_LIFTED_UNSEEN, _MOST_TERMS = 10_000, 512
"""Past so many gates, a circuit is lifted only if its states average at most so many terms."""
MOST_WORDS_OF_STATE = 1 << 22
"""A batch of inputs takes at most 32 MB."""


class Sampling(NamedTuple):
    """How much to spend on samples."""

    work: float
    most_work: float
    """What may be spent to get through even a few."""
    most_lifted: int
    """The longest circuit to lift for aiming. At 0, no function is asked for samples either."""
    most_inputs: int = 1 << 22


class Batch(NamedTuple):
    """Inputs as bit slices. Positions past `size` repeat earlier inputs."""

    slices: Slices
    size: int

    def words(self) -> Words:
        """Return the inputs as rows."""
        return slices_to_words(self.slices, self.size)


def all_inputs(question: Question) -> Iterator[Batch]:
    """Yield every input, in batches that fit in memory."""
    words = 1 << max(MOST_WORDS_OF_STATE // (question.qubits + 1), 1).bit_length() - 1
    if question.subset and question.subset.members:
        members = iter(question.subset.members())
        while states := list(islice(members, 64 * words)):
            yield _batch(question, states)
        return
    total = max(1 << question.free >> 6, 1)
    words = min(words, total)
    with progress.step("trying all inputs", total) as step:
        for start in range(0, total, words):
            slices = every_input(question.qubits, question.held, start, words)
            yield from _within_subset(question, Batch(slices, min(64 * words, 1 << question.free)))
            step.advance(words)


def sample_sets(question: Question, random: int, most: int, most_lifted: int) -> list[Batch]:
    """Return about `random` random inputs, and then aimed sets of about `most` in all."""
    if question.subset and question.subset.draw:
        return [_batch(question, question.subset.draw(min(random, most)))]
    aimed = most
    if most_lifted and isinstance(question.reference, Computed):
        # Each input is a call to Python, and the function's own samples tell the most.
        random, aimed = min(random, most // 8 + 1), most // 4 + 1
    slices = sampled_inputs(question.qubits, question.held, -(-min(random, most) // 64))
    sets = [Batch(slices, 64 * slices.shape[1]), *_aimed_at_gates(question, aimed, most_lifted)]
    for side in (question.reference, question.circuit):
        if most_lifted and isinstance(side, Function):
            sets += [_batch(question, each) for each in side.samples(question, most) if len(each)]
    return [kept for batch in sets for kept in _within_subset(question, batch)]


def as_rows(batches: Sequence[Batch]) -> Words:
    """Return the distinct inputs, two from each batch in turn, so that any first few are fair.

    Without a subset, the first is the input with every free qubit at 0.
    """
    sets = [batch.words() for batch in at_least_one(batches)]
    ranks = np.concatenate([np.arange(len(each)) // 2 for each in sets])
    mixed = np.concatenate(sets)[np.argsort(ranks, kind="stable")]
    firsts = np.unique(mixed, axis=0, return_index=True)[1]
    chosen: Words = mixed[np.sort(firsts)]
    return chosen


def at_least_one(batches: Sequence[Batch]) -> Sequence[Batch]:
    """Return the batches. Raises `Undecided` if there are none, which would pass anything."""
    if not batches:
        raise Undecided("no input that was tried meets the condition, so nothing was compared")
    return batches


def _aimed_at_gates(question: Question, most: int, most_lifted: int) -> Iterator[Batch]:
    given, held = question.netlists[::-1], question.held
    lowered = [each for each in given if _is_worth_lifting(each, most_lifted)]
    forms = [*given, *(lifted(each, held, most_lifted).netlist for each in lowered)]
    targets = [(form, wide) for form in forms if len(wide := WideGates(form, held))]
    for seed, (form, wide) in enumerate(targets):
        wanted = max(_INPUTS_PER_WIDE_GATE * len(wide), _FEWEST_AIMED)
        affordable = 64 * _MOST_AIMING_WORK // len(form.gates.operands)
        words = max(-(-min(wanted, affordable, most // len(targets)) // 64), 1)
        yield Batch(wide.aimed_inputs(words, seed), 64 * words)
        if form not in given:  # Lifting may leave a wide gate in pieces.
            yield Batch(wide.aimed_inputs(words, seed, in_runs=True), 64 * words)


def _is_worth_lifting(netlist: Netlist, most_lifted: int) -> bool:
    """A long circuit whose states spread widely is no lowered logic, and lifts slowly."""
    gates = len(netlist.gates)
    if netlist.is_classical or gates > most_lifted:
        return False
    zeros = to_words([0], len(netlist.wires))
    return gates <= _LIFTED_UNSEEN or ends_within(Simulator(netlist), zeros, _MOST_TERMS * gates)


def _batch(question: Question, states: States) -> Batch:
    return Batch(holding(to_slices(states, question.qubits), question.held), len(states))


def _within_subset(question: Question, batch: Batch) -> Iterator[Batch]:
    if question.subset is None:
        yield batch
    elif states := list(filter(question.subset.contains, from_words(batch.words()))):
        yield _batch(question, states)
