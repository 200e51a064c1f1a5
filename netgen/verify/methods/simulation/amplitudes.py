"""Compare a circuit with a side that does not measure, by following amplitudes.

If that side is classical, it gives each input's expected output. Otherwise it is inverted and
appended to the other (a miter), and every input must come back to itself.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from netgen.netlist import Gates, Kind, Netlist, Wire
from netgen.netlist.gates import one_qubit
from netgen.simulation.bitsliced import Words, from_words, slices_to_words, to_slices, to_words
from netgen.simulation.clifford_t import has_clifford_t_gates
from netgen.verify.measurements import is_unitary
from netgen.verify.methods.findings import (
    MOST_WORK,
    QUICK_WORK,
    USUAL_WORK,
    Equal,
    Finding,
    Witness,
)
from netgen.verify.methods.simulation.drawn_outcomes import CLIFFORD_T_SPEEDUP, on_one_run
from netgen.verify.methods.simulation.expectations import Expectations, Tried
from netgen.verify.methods.simulation.expected_states import filled_in, try_all, try_some
from netgen.verify.methods.simulation.inputs import (
    MOST_WORDS_OF_STATE,
    Sampling,
    all_inputs,
    as_rows,
    at_least_one,
    sample_sets,
)
from netgen.verify.methods.simulation.wording import Shown, described
from netgen.verify.question import Question
from netgen.verify.sides import Computed, Function, ends_of
from netgen.verify.verdict import OUTCOMES_SAMPLED, PHASES_IGNORED, TOLERANCE

_WORK_PER_INPUT = 32
"""Setting an input up and judging it costs about as much as this many gates."""
_AIMED_WORK_FACTOR = 4
"""Aimed inputs find what random ones cannot, so they get more of the work."""
_FEW_INPUTS, _LONG_CIRCUIT = 256, 100_000
"""Up to eight qubits are worth a wait. A long circuit takes a second for a few samples."""
_FEWEST_SAMPLES, _RANDOM_SAMPLES, _MOST_SAMPLES = 16, 2048, 1 << 18
"""A gate with seven controls still fires on some of the random ones."""


def applies(question: Question) -> bool:
    """Return whether the question is one that this simulator answers."""
    easy, _ = _by_difficulty(question)
    if isinstance(easy, Function):
        return True
    is_easy = easy.is_classical if question.has_garbage else is_unitary(easy)
    return is_easy and not question.bits


def exhaust(question: Question, work: float) -> Finding | None:
    """Try every input if that takes at most `work`. A few inputs get more than the usual work."""
    count = question.input_count
    if work >= USUAL_WORK and count <= _FEW_INPUTS:
        work = max(work, MOST_WORK / 2)
    words = count * (question.qubits // 64 + 1)
    if words > MOST_WORDS_OF_STATE or count * _work_per_input(question, work) > work:
        return None
    starts = np.concatenate([each.words() for each in at_least_one([*all_inputs(question)])])
    return _finding(starts, *_try(question, starts, partial(try_all, work=work), work), True)


def sample(question: Question, sampling: Sampling) -> Finding:
    """Try samples. Raises `StateTooLarge` if too few can be run."""
    work, each = sampling.work, _work_per_input(question, USUAL_WORK) + question.qubits / 8
    most = min(max(int(work / each), _FEWEST_SAMPLES), _MOST_SAMPLES, sampling.most_inputs)
    random = min(max(int(QUICK_WORK / each), _FEWEST_SAMPLES), _RANDOM_SAMPLES, most // 2)
    starts = as_rows(sample_sets(question, random, most, sampling.most_lifted))[:most]
    # Random inputs soon show a fault in a long circuit. Only aimed ones are worth more work.
    if len(starts) >= random + 64 and not isinstance(question.reference, Computed):
        work = min(_AIMED_WORK_FACTOR * work, sampling.most_work)
    elif question.gates > _LONG_CIRCUIT and len(question.netlists) == 2:
        work = min(work, QUICK_WORK)
    run = partial(try_some, work=work, most_work=sampling.most_work)
    is_all = question.subset is None and len(starts) == question.input_count
    return _finding(starts, *_try(question, starts, run, sampling.most_work), is_all)


def replay(question: Question, inputs: Sequence[int], seed: int | None) -> Shown | None:
    """Describe one of the inputs that ends wrongly, or with another phase than the first."""
    starts, fault = to_words(inputs, question.qubits), None
    if seed is not None and not all(map(is_unitary, question.netlists)):
        fault = _try(question, starts, partial(on_one_run, seed=seed), MOST_WORK)[0].fault
    fault = fault or _try(question, starts, partial(try_all, work=MOST_WORK), MOST_WORK)[0].fault
    if fault is None:
        return None
    is_reversed = _by_difficulty(question)[0] is not question.reference
    remark = fault.remark(question.notation.input(inputs[0]), is_reversed)
    if not question.reference.is_classical and isinstance(question.reference, Function):
        remark = remark.replace("with phase", "with its phase off by")
    return described(question, inputs[fault.index_of_input], remark, fault.seed)


def _work_per_input(question: Question, work: float) -> float:
    is_fast = work >= USUAL_WORK and all(map(has_clifford_t_gates, question.netlists))
    gates = question.gates / CLIFFORD_T_SPEEDUP if is_fast else question.gates
    if isinstance(question.reference, Function):
        gates += question.reference.work_per_input
    return gates + _WORK_PER_INPUT


def _by_difficulty(question: Question) -> tuple[Netlist | Function, Netlist]:
    if isinstance(question.reference, Function):
        return question.reference, question.netlist
    sides = (question.reference, question.netlist)
    easy, hard = sorted(sides, key=lambda side: (not side.is_classical, not is_unitary(side)))
    return easy, hard


def _try(
    question: Question, starts: Words, run: Callable[[Netlist, Expectations], Tried], work: float
) -> tuple[Tried, tuple[str, ...]]:
    """Run the inputs, and return the result with any assumption that it needs.

    A function may fix the phases but leave some qubits open. Their values are then taken from the
    circuit itself. If they have no definite values, there is no one phase to compare.
    """
    netlist, expected = _expectations(question, starts)
    if expected.masks is None or not question.compares_phases:
        return run(netlist, expected), ()
    if whole := filled_in(netlist, expected, work):
        tried = run(netlist, whole)
        if tried.fault is None or tried.fault.stray <= TOLERANCE:
            return tried, ()
    return run(netlist, expected), (PHASES_IGNORED,)


def _expectations(question: Question, starts: Words) -> tuple[Netlist, Expectations]:
    easy, hard = _by_difficulty(question)
    if isinstance(easy, Netlist) and not easy.is_classical:
        shared = _shared_ending(hard.gates, easy.gates)
        forward, backward = (each.gates.slice(0, len(each.gates) - shared) for each in (hard, easy))
        miter = replace(hard, gates=Gates.join([forward, backward.inverse()]), blocks=())
        return miter, Expectations(starts, starts)
    given = to_slices(starts, question.qubits)
    ends, unspecified = ends_of(easy, given)
    masks = np.zeros_like(given)
    masks[question.compared] = ~np.uint64(0)
    if unspecified is not None:
        masks &= ~unspecified
    rows = [given, ends, masks]
    if isinstance(easy, Computed) and easy.sign:
        signs = to_slices([easy.sign(state) for state in from_words(starts)], 1)
        rows = [np.vstack(pair) for pair in zip(rows, (signs, signs, signs | ~signs), strict=True)]
        hard = _with_sign_qubit(hard)
    if question.compares_phases and not (~masks).any():
        rows.pop()
    return hard, Expectations(*(slices_to_words(each, len(starts)) for each in rows))


def _with_sign_qubit(netlist: Netlist) -> Netlist:
    """Add a qubit with a Z on it. Where it starts at 1, it undoes the sign that is expected."""
    qubits, wires = netlist.qubits, netlist.wires
    moved = netlist.gates.on_wires([*range(qubits), *range(qubits + 1, len(wires) + 1)])
    gates = Gates.join([moved, Gates.of([one_qubit(Kind.Z, qubits)])])
    return Netlist((*wires[:qubits], Wire("sign"), *wires[qubits:]), gates)


def _shared_ending(first: Gates, second: Gates) -> int:
    """Return how many last gates are the same. They would cancel in the middle of a miter."""
    count = min(len(first), len(second))
    if not count or first[-1] != second[-1]:
        return 0
    first, second = (gates.slice(len(gates) - count, len(gates)) for gates in (first, second))
    is_apart = (first.kinds != second.kinds) | (first.sizes() != second.sizes())
    is_apart |= (first.all_angles() != second.all_angles()).any(axis=1)
    start = int(np.flatnonzero(is_apart).max(initial=-1)) + 1
    first, second = first.slice(start, count), second.slice(start, count)
    return len(first) - 1 - int(first.owners()[first.operands != second.operands].max(initial=-1))


def _finding(starts: Words, tried: Tried, assumptions: tuple[str, ...], is_all: bool) -> Finding:
    if tried.fault:
        return Witness(tuple(from_words(starts[[0, tried.fault.index_of_input]])), tried.fault.seed)
    if not tried.all_outcomes:
        return Equal("samples", tried.inputs, tried.bound, (*assumptions, OUTCOMES_SAMPLED))
    is_all = is_all and tried.inputs == len(starts)
    return Equal("all inputs" if is_all else "samples", tried.inputs, tried.bound, assumptions)
