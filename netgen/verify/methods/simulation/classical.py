"""Compare two classical sides, by running both bit-sliced on the same inputs."""

from collections.abc import Iterable, Sequence

import numpy as np

from netgen.budget import check_time
from netgen.netlist import Netlist
from netgen.simulation.bitsliced import Slices, first_set, state_at, to_slices
from netgen.verify.methods.findings import EXHAUSTIVE_BITS, USUAL_WORK, Equal, Finding, Witness
from netgen.verify.methods.simulation.inputs import (
    MOST_WORDS_OF_STATE,
    Batch,
    Sampling,
    all_inputs,
    at_least_one,
    sample_sets,
)
from netgen.verify.methods.simulation.wording import Shown, end_of
from netgen.verify.question import Question
from netgen.verify.sides import Computed, LogicSide, ends_of
from netgen.verify.verdict import Counterexample, Strength

_INPUTS_PER_UNIT_OF_WORK = 256
"""Four words of 64 inputs go through a gate in one step."""
_RANDOM_SAMPLES = 1 << 14
"""A gate with ten controls still fires on some of these."""
_AIMED_WORK_FACTOR = 5
"""Aimed inputs find what random ones cannot, so they get more of the work."""
_EXHAUSTIVE_BITS_OF_FUNCTIONS = 16
"""Logic and Python cost far more for each input than a circuit does."""


def exhaust(question: Question, work: float) -> Finding | None:
    """Try every input if that takes at most `work`. The usual work covers any narrow question."""
    count = question.input_count
    fits = count * work_per_input(question) <= work
    if work < USUAL_WORK:  # Past the narrow ones, a proof is likely to be quicker still.
        fits = fits and count <= 1 << EXHAUSTIVE_BITS
    elif not isinstance(question.reference, Computed) or question.reference.table:
        is_logic = any(isinstance(s, LogicSide) for s in (question.circuit, question.reference))
        fits = fits or count <= 1 << (
            _EXHAUSTIVE_BITS_OF_FUNCTIONS if is_logic else EXHAUSTIVE_BITS
        )
    return _compare(question, all_inputs(question), "all inputs") if fits else None


def sample(question: Question, sampling: Sampling) -> Finding:
    """Try samples."""
    affordable = int(sampling.work / work_per_input(question)) + 1
    most = (
        affordable if isinstance(question.reference, Computed) else _AIMED_WORK_FACTOR * affordable
    )
    most = min(most, 64 * MOST_WORDS_OF_STATE // question.qubits + 1)
    random = min(_RANDOM_SAMPLES, affordable)
    sets = sample_sets(question, random, min(most, sampling.most_inputs), sampling.most_lifted)
    slices = np.hstack([batch.slices for batch in at_least_one(sets)])
    return _compare(question, [Batch(slices, sum(batch.size for batch in sets))], "samples")


def replay(question: Question, inputs: Sequence[int], seed: int | None) -> Shown | None:
    """Describe the first of the inputs on which the sides differ, if there is one."""
    slices = to_slices(inputs, question.qubits)
    wrong_values = _wrong_values(question, slices)
    if (lane := first_set(wrong_values)) is None:
        return None
    start, notation = state_at(slices, lane), question.notation
    rows = state_at(wrong_values, lane)
    wrong = sum(1 << wire for row, wire in enumerate(question.compared) if rows >> row & 1)
    expected, unspecified = end_of(question.reference, start, question.qubits)
    actual, unknown = end_of(question.circuit, start, question.qubits)
    found = Counterexample(
        notation.input(start),
        notation.expected(expected, unspecified),
        notation.actual(actual, unknown, wrong),
    )
    return found, notation.hints(start, expected, actual, unspecified | unknown)


def work_per_input(question: Question) -> float:
    """Return what it takes to simulate one input on both sides."""
    work = 8 * question.qubits / _INPUTS_PER_UNIT_OF_WORK
    for side in (question.circuit, question.reference):
        if isinstance(side, Netlist):
            work += len(side.gates.operands) / 2 / _INPUTS_PER_UNIT_OF_WORK
        else:
            work += side.work_per_input
    return work


def _compare(question: Question, batches: Iterable[Batch], strength: Strength) -> Finding:
    count = 0
    for slices, size in batches:
        check_time()
        if (lane := first_set(_wrong_values(question, slices))) is not None:
            return Witness((state_at(slices, lane),))
        count += size
    if not count:
        at_least_one([])
    return Equal(strength, count)


def _wrong_values(question: Question, slices: Slices) -> Slices:
    """Return a row for each compared wire, with a 1 for each input on which it is wrong."""
    actual, expected = ends_of(question.circuit, slices), ends_of(question.reference, slices)
    wrong = actual.values ^ expected.values
    if actual.unspecified is not None:
        wrong |= actual.unspecified
    if expected.unspecified is not None:
        wrong &= ~expected.unspecified
    return wrong[question.compared]
