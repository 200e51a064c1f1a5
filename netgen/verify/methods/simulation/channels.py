"""Compare two circuits as quantum channels, for when both measure, reset or leave garbage.

Each circuit is run over all its outcomes, which gives its Kraus operators on the inputs tried.
Two sets of Kraus operators describe the same channel exactly if a unitary matrix mixes one set
into the other. The best such matrix comes from a singular value decomposition (the orthogonal
Procrustes problem), and what it leaves over is each input's distance.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from netgen.netlist.arrays import Indices
from netgen.simulation.bitsliced import Words, from_words, to_words
from netgen.simulation.branch_state import Branches
from netgen.simulation.branches import GATE_OVERHEAD, run_branches
from netgen.simulation.grouping import grouped, norms, sums
from netgen.simulation.inputs import aimed_draws, wide_conditions
from netgen.simulation.sparse import MAX_TERMS, StateTooLarge
from netgen.simulation.sparse_kernels import Amplitudes, Reals
from netgen.verify.methods.findings import MOST_WORK, USUAL_WORK, Equal, Finding, Witness
from netgen.verify.methods.simulation.inputs import Sampling, all_inputs, as_rows, sample_sets
from netgen.verify.methods.simulation.wording import (
    Shown,
    described,
    distance_remark,
    superposition_remark,
)
from netgen.verify.question import Question
from netgen.verify.verdict import OUTCOMES_SAMPLED, TOLERANCE

_SAMPLE_COUNTS = (4096, 128, 8)
"""Tried in turn, until the states fit."""
_OUTCOME_DRAWS = 8
_PARTNERS_TRIED = 8
"""These only shorten a counterexample, so a few are enough."""
_BLOCK_OVERHEAD, _MOST_BLOCK_WORK = 20_000, 100_000_000
"""What a call to the SVD costs at the least, and a second's worth of it."""


class _Measured(NamedTuple):
    distances: Reals
    dropped: float
    work: int


def exhaust(question: Question, work: float) -> Finding | None:
    """Try every input and every outcome, if that takes at most `work`."""
    count = question.input_count
    if count > MAX_TERMS or question.gates * (GATE_OVERHEAD + count) > work:
        return None
    return _compare(question, as_rows([*all_inputs(question)]), work, is_all=True)


def sample(question: Question, sampling: Sampling) -> Finding:
    """Try samples. Raises `StateTooLarge` if too few can be run.

    If the outcomes that end up in the compared bits are too many to follow, they are sampled too.
    """
    overhead, work = 2 * GATE_OVERHEAD * question.gates, sampling.work
    if overhead > 2 * sampling.most_work:
        raise StateTooLarge("the circuits have too many gates to follow all their outcomes")
    most = min(_SAMPLE_COUNTS[0], sampling.most_inputs)
    starts = as_rows(sample_sets(question, most // 2, most, sampling.most_lifted))[:most]
    counts = sorted({min(count, len(starts)) for count in _SAMPLE_COUNTS}, reverse=True)
    for count in counts:
        if count == counts[-1] or count * question.gates < work / 4:
            allowed = overhead + (sampling.most_work / 2 if count == counts[-1] else work)
            is_all = question.subset is None and count == question.input_count
            with suppress(StateTooLarge):
                return _compare(question, starts[:count], allowed, is_all)
    if not question.bits:
        raise StateTooLarge
    affordable = int(sampling.most_work // overhead) + 1
    aimed = range(-1, ~len(_conditions(question)), -1)
    for seed in [*range(_OUTCOME_DRAWS)[:affordable], *aimed[:affordable]]:
        finding = _compare(question, starts[: counts[-1]], overhead + work, False, seed)
        if isinstance(finding, Witness):
            break
    return finding


def replay(question: Question, inputs: Sequence[int], seed: int | None) -> Shown | None:
    """Describe the input that differs most, and say whether it differs only in superposition."""
    starts = to_words(inputs, question.qubits)
    work = 2 * GATE_OVERHEAD * question.gates + MOST_WORK
    distances, _, spent = _measure(question, starts, work, seed if question.bits else None)
    if distances.max() <= TOLERANCE:
        return None
    worst, *others = np.argsort(-distances.round(9), kind="stable").tolist()
    if seed is not None:
        remark = "(they differ on one of the outcomes that were sampled)"
        return described(question, inputs[worst], remark)
    tries, remark = min(USUAL_WORK // (spent + 1), _PARTNERS_TRIED), superposition_remark("others")
    for partners in [[], *([other] for other in others[::-1][:tries] + others[:tries])]:
        distance = _measure(question, starts[[worst, *partners]], math.inf, None).distances.max()
        if distance > TOLERANCE:
            remark = distance_remark(distance)
            for partner in partners:
                remark = superposition_remark(f"input {question.notation.input(inputs[partner])}")
            break
    return described(question, inputs[worst], remark)


def _compare(
    question: Question, starts: Words, work: float, is_all: bool, seed: int | None = None
) -> Finding:
    distances, dropped, _ = _measure(question, starts, work, seed)
    if distances.max() > TOLERANCE:
        return Witness(tuple(from_words(starts)), seed)
    tolerance = max(distances.max() + dropped, TOLERANCE)
    if seed is not None:
        return Equal("samples", len(starts), tolerance, (OUTCOMES_SAMPLED,))
    return Equal("all inputs" if is_all else "samples", len(starts), tolerance)


def _conditions(question: Question) -> list[dict[int, bool]]:
    return [condition for side in question.netlists for condition in wide_conditions(side)]


def _draws(question: Question, seed: int) -> Reals:
    """Return a random number for each wire. The seed -k aims them at wide condition k."""
    draws = np.random.default_rng(abs(seed)).random(max(question.bits) + 1)
    for condition in _conditions(question)[~seed:-seed] if seed < 0 else ():
        aimed_draws(draws, np.arange(len(draws)), condition)
    return draws


def _measure(question: Question, starts: Words, work: float, seed: int | None) -> _Measured:
    """Run both circuits. With a seed, the first draws the compared bits and the second follows."""
    outcomes: dict[int, bool] | None = None if seed is None else {}
    draws = None if seed is None else _draws(question, seed)
    kept = set(() if question.measured_only else question.compared)
    runs: list[Branches] = []
    for netlist, own_draws in zip(question.netlists, (draws, None), strict=True):
        left = work - sum(run.work for run in runs)
        runs.append(run_branches(netlist, starts, left, question.bits, outcomes, own_draws))
        if len(kept) < question.qubits:
            runs[-1].discard(set(range(question.qubits)) - kept)
    spent = sum(run.work for run in runs)
    distances = _distances(runs[0], runs[1], question.bits, question.has_garbage, work)
    return _Measured(distances, sum(run.dropped for run in runs), spent)


def _distances(
    ours: Branches, theirs: Branches, bits: Sequence[int], separately: bool, work: float
) -> Reals:
    """Return each input's distance, after the best mixing of their branches into ours.

    The terms form two matrices, with a row for each input and output and a column for each
    branch. If inputs are compared `separately`, each has its own columns.
    """
    runs, count = (ours, theirs), ours.input_count
    scale = max(run.log_scale for run in runs)
    values = np.concatenate([run.amplitudes * math.exp(run.log_scale - scale) for run in runs])
    inputs = np.concatenate([run.inputs for run in runs])
    branch = np.concatenate([ours.branch, theirs.branch + ours.branch_count])
    is_theirs = branch >= ours.branch_count
    bit_values = [np.concatenate([run.bit(wire) for run in runs]) for wire in bits]
    readings, _ = grouped([np.zeros(ours.branch_count + theirs.branch_count), *bit_values])
    rows, row_terms = grouped([*np.hstack([ours.words, theirs.words]), inputs, readings[branch]])
    columns, column_terms = grouped([branch, inputs] if separately else [branch])
    block_of_column = _connected(rows, columns, len(row_terms), len(column_terms))
    blocks, block_count = block_of_column[columns], len(column_terms)

    # With at most one column on each side, the best mixing is a phase.
    cells = np.zeros((2, len(row_terms)), dtype=np.complex128)
    cells[is_theirs.view(np.uint8), rows] = values
    overlaps = sums(blocks[row_terms], cells[0] * cells[1].conj(), block_count)
    gaps = np.abs(cells[0] - cells[1] * np.exp(1j * np.angle(overlaps))[blocks[row_terms]])
    widths = np.bincount(2 * block_of_column + is_theirs[column_terms], minlength=2 * block_count)
    terms = np.flatnonzero((widths.reshape(-1, 2).max(axis=1) > 1)[blocks])
    terms = terms[np.argsort(blocks[terms], kind="stable")]
    for own in np.split(terms, np.flatnonzero(np.diff(blocks[terms])) + 1) if len(terms) else ():
        own_rows, local_rows = np.unique(rows[own], return_inverse=True)
        local_columns = np.unique(columns[own], return_inverse=True)[1]
        width = int(local_columns.max()) + 1
        cost = (len(own_rows) + 4 * width) * width**2 // 16 + len(own_rows) * width
        work -= cost + _BLOCK_OVERHEAD
        if work < 0 or cost > _MOST_BLOCK_WORK or len(own_rows) * width > 8 * MAX_TERMS:
            raise StateTooLarge
        dense = np.zeros((2, len(own_rows), width), dtype=np.complex128)
        dense[is_theirs[own].view(np.uint8), local_rows, local_columns] = values[own]
        gaps[own_rows] = _procrustes_gaps(*dense)
    return norms(inputs[row_terms], gaps.astype(np.complex128), count)


def _procrustes_gaps(ours: Amplitudes, theirs: Amplitudes) -> Reals:
    left, _, right = np.linalg.svd(theirs.conj().T @ ours)
    gaps: Reals = np.linalg.norm(ours - theirs @ (left @ right), axis=1)
    return gaps


def _connected(rows: Indices, columns: Indices, row_count: int, column_count: int) -> Indices:
    """Label each column with the least column that it is linked to through shared rows."""
    labels = np.arange(column_count)
    while True:
        least = np.full(row_count, column_count)
        np.minimum.at(least, rows, labels[columns])
        if np.array_equal(least[rows], labels[columns]):
            return labels
        np.minimum.at(labels, labels[columns], least[rows])
        while not np.array_equal(labels[labels], labels):
            labels = labels[labels]
