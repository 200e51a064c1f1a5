"""Check that a circuit takes each of some basis states to the basis state expected of it.

An input's error is the Euclidean distance from its final state to the expected one, where one
global phase is shared by all inputs. If the circuit measures, that must hold on every outcome.
Small jobs, and all outcomes, are simulated with `simulation.branches`. Larger jobs follow
only some outcomes, as `drawn_outcomes` describes.
"""

from contextlib import suppress

import numpy as np

from netgen.netlist import Netlist
from netgen.simulation.bitsliced import from_words
from netgen.simulation.branches import GATE_OVERHEAD, run_branches
from netgen.simulation.clifford_t import has_clifford_t_gates
from netgen.simulation.grouping import norms
from netgen.simulation.sparse import Simulator, StateTooLarge
from netgen.verify.measurements import is_unitary
from netgen.verify.methods.findings import QUICK_WORK, USUAL_WORK
from netgen.verify.methods.simulation import drawn_outcomes
from netgen.verify.methods.simulation.expectations import Expectations, Quota, Tried, first_fault
from netgen.verify.verdict import TOLERANCE

_SMALL_JOB, _MOST_BRANCHING_WORK = USUAL_WORK // 2, 4 * USUAL_WORK
_BRANCHING_COST = 3
"""Work for each input and gate in a lowered circuit, where one gate in eight is a Hadamard."""
_BRANCHING_BATCH, _FEW_INPUTS = 1 << 14, 64
"""A batch leaves room for 64 terms an input. A few inputs show most wrong corrections."""
_MOST_FILLED_IN = 1 << 17
"""The inputs are run together, and a state may have eight times this many terms."""


def try_all(netlist: Netlist, expected: Expectations, work: float) -> Tried:
    """Run every input, unless one is wrong. Raises `StateTooLarge` if that would pass `work`."""
    return _try(netlist, expected, Quota(work, work, len(expected.starts)))


def try_some(netlist: Netlist, expected: Expectations, work: float, most_work: float) -> Tried:
    """Run inputs until `work` is done, passing over any whose state is too large.

    Raises `StateTooLarge` if even a few cannot be run with `most_work`.
    """
    fewest = min(drawn_outcomes.FEWEST_SAMPLES, len(expected.starts))
    return _try(netlist, expected, Quota(work, most_work, fewest))


def filled_in(netlist: Netlist, expected: Expectations, work: float) -> Expectations | None:
    """Expect the qubits outside the masks to end with their likeliest values in the circuit.

    Only as many inputs are kept as `work` allows. Returns None if even the first does not end in
    one basis state.
    """
    assert expected.masks is not None
    try:
        first = Simulator(netlist).state_after(from_words(expected.starts[:1])[0], 0, work)
    except StateTooLarge:
        return None
    if max(map(abs, first.values())) < 1 - TOLERANCE:
        return None
    affordable = work / (len(netlist.gates) + 1) / (4 * _BRANCHING_COST)
    starts = expected.starts[: max(int(min(affordable, _MOST_FILLED_IN)), _FEW_INPUTS)]
    run, found = run_branches(netlist, starts, work), np.zeros_like(starts)
    likeliest_last = np.argsort(np.abs(run.amplitudes), kind="stable")
    found[run.inputs[likeliest_last]] = run.words.T[likeliest_last]
    masks = expected.masks[: len(starts)]
    return Expectations(starts, expected.ends[: len(starts)] & masks | found & ~masks)


def _try(netlist: Netlist, expected: Expectations, quota: Quota) -> Tried:
    count, gates, measures = len(expected.starts), len(netlist.gates), not is_unitary(netlist)
    allowed = min(_MOST_BRANCHING_WORK if measures else _SMALL_JOB, quota.most)
    if measures and (refuted := drawn_outcomes.aimed_at_conditions(netlist, expected)):
        return refuted
    if gates * (GATE_OVERHEAD + _BRANCHING_COST * count) <= allowed:
        with suppress(StateTooLarge):
            return _on_all_outcomes(netlist, expected, allowed)
    if measures and gates * GATE_OVERHEAD < allowed / 2 and count > _FEW_INPUTS:
        with suppress(StateTooLarge):
            few = _on_all_outcomes(netlist, expected.take(np.arange(_FEW_INPUTS)), allowed)
            if few.fault:
                return few
    if quota.most <= QUICK_WORK:
        raise StateTooLarge  # It is not worth loading a kernel yet.
    is_exact = has_clifford_t_gates(netlist)
    if is_exact and (tried := drawn_outcomes.in_clifford_t(netlist, expected, quota)):
        return tried
    if quota.fewest * gates > quota.most:
        raise StateTooLarge("the circuits have too many gates to simulate")
    return drawn_outcomes.in_state_vectors(netlist, expected, quota)


def _on_all_outcomes(netlist: Netlist, expected: Expectations, work: float) -> Tried:
    """Each batch includes the first input, which ties the batches' phases together."""
    count, done, size, bound = len(expected.starts), 1, _BRANCHING_BATCH, TOLERANCE
    while True:
        batch = np.concatenate([[0], np.arange(done, min(done + size, count))])
        starts, ends, masks = expected.take(batch)
        try:
            run = run_branches(netlist, starts, work)
        except StateTooLarge:
            size, work = min(size, count) // 16, work * 0.75
            if size == 0 or is_unitary(netlist):
                raise
            continue
        wrong_bits = run.words ^ ends[run.inputs].T
        is_off = (wrong_bits if masks is None else wrong_bits & masks[run.inputs].T).any(axis=0)
        distances = strays = norms(run.inputs, run.amplitudes * is_off, len(batch))
        relative = None
        if masks is None and strays[0] <= TOLERANCE:
            inputs, branch = run.inputs[~is_off], run.branch[~is_off]
            values = run.amplitudes[~is_off]
            first = np.zeros(run.branch_count, dtype=np.complex128)
            first[branch[inputs == 0]] = values[inputs == 0] / np.linalg.norm(values[inputs == 0])
            missing = np.maximum(1 - norms(inputs, first[branch], len(batch)) ** 2 - 1e-14, 0)
            gaps = norms(inputs, values - first[branch], len(batch))
            distances = np.sqrt(strays**2 + gaps**2 + missing)
            if is_unitary(netlist):
                relative = np.zeros(len(batch), dtype=np.complex128)
                relative[inputs] = values / first[0]
        done, work = done + len(batch) - 1, work - run.work
        bound = max(bound, distances.max() + run.dropped)
        fault = first_fault(batch, distances, strays, relative, None)
        if fault or done == count:
            return Tried(done, True, bound, fault)
