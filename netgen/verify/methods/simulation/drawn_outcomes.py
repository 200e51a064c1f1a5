"""Check expected states with the compiled simulators, which follow one run of outcomes at a time.

The inputs go through in batches, and each batch draws its own outcomes. Every batch begins with
the first input, because all inputs must end with that input's phase. For a circuit that does not
measure, there is nothing to draw and the result covers every outcome.
"""

import cmath
import math
from contextlib import suppress

import numpy as np

from netgen import progress
from netgen.netlist import Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.substitute import expand_composites
from netgen.simulation.bitsliced import first_set, to_slices
from netgen.simulation.clifford_t import run_clifford_t
from netgen.simulation.dense import fastest_simulator
from netgen.simulation.inputs import wide_conditions
from netgen.simulation.sparse import Overlaps, Simulator, StateTooLarge
from netgen.simulation.sparse_kernels import Amplitudes, Reals
from netgen.threads import CORES, in_parallel
from netgen.verify.measurements import is_unitary
from netgen.verify.methods.findings import MOST_WORK, QUICK_WORK, USUAL_WORK
from netgen.verify.methods.simulation.expectations import Expectations, Quota, Tried, first_fault
from netgen.verify.verdict import TOLERANCE

CLIFFORD_T_SPEEDUP = 32
"""How many inputs the Clifford+T simulator takes through a gate in a unit of work."""
FEWEST_SAMPLES, _FEWEST_ACCEPTED = 8, 2
"""Samples go on to the first number if the work allows. Two are needed to compare a phase."""
_FEWEST_DRAWS = 32
"""Each fix-up runs on half the outcomes, so a circuit that measures must meet many draws."""
_INPUTS_PER_CONDITION = 32
"""A conditioned gate with up to two controls of its own fires on some of these."""
_TILE_WORDS = 64
"""The inputs that share one draw of outcomes, and fit in the processor's cache."""


def aimed_at_conditions(netlist: Netlist, expected: Expectations) -> Tried | None:
    """Run a few inputs on outcomes that satisfy each wide condition. Returns a fault, or None."""
    if not (conditions := wide_conditions(netlist)):
        return None
    simulator, work = Simulator(netlist), USUAL_WORK
    few = expected.take(np.arange(min(len(expected.starts), _INPUTS_PER_CONDITION)))
    for seed in range(-1, ~len(conditions), -1):
        tried, spent = _one_run(simulator, few, seed, work)
        if tried.fault:
            return tried
        if (work := work - spent) <= 0:
            break
    return None


def on_one_run(netlist: Netlist, expected: Expectations, seed: int) -> Tried:
    """Run the inputs on the outcomes that a seed picks, to see a fault again."""
    is_aimed_elsewhere = ~seed >= len(wide_conditions(netlist))
    return _one_run(Simulator(netlist), expected, 0 if is_aimed_elsewhere else seed)[0]


def _one_run(
    simulator: Simulator, expected: Expectations, seed: int, work: float = MOST_WORK
) -> tuple[Tried, int]:
    result = simulator.overlaps(*expected.widened(simulator.wires), seed, work)
    distances, relative = _distances(result, expected, _phase_of_first(result))
    relative = None if simulator.measurements else relative
    batch = np.arange(len(distances))
    fault = first_fault(batch, distances, result.strays, relative, seed)
    return Tried(len(batch), False, TOLERANCE, fault), result.work


def in_clifford_t(netlist: Netlist, expected: Expectations, quota: Quota) -> Tried | None:
    """Use the exact bit-sliced simulator, or return None if the circuit does not suit it."""
    gates, draws = expand_composites(netlist).gates, not is_unitary(netlist)
    count = int(min(len(expected.starts), quota.most * CLIFFORD_T_SPEEDUP / (len(gates) + 1)))
    if count < quota.fewest:
        return None
    qubits, bits = netlist.qubits, ((0, len(netlist.wires) - netlist.qubits), (0, 0))
    first = np.pad(to_slices(expected.starts[:1], qubits), bits)
    starts = np.pad(to_slices(expected.starts[:count], qubits), bits)
    ends = to_slices(expected.ends[:count], qubits)
    masks = None if expected.masks is None else to_slices(expected.masks[:count], qubits)
    tiles = np.array_split(np.arange(starts.shape[1]), -(-starts.shape[1] // _TILE_WORDS))
    tiles *= -(-_FEWEST_DRAWS // len(tiles)) if draws else 1

    def first_suspect(seed: int) -> int | None:
        tile = tiles[seed]
        result = run_clifford_t(gates, np.hstack([first, starts[:, tile]]), seed)
        if result is None:
            return 0
        wrong, lost = result.values[:qubits, 1:] ^ ends[:, tile], result.lost
        if masks is None:
            turned = result.phases[:, 1:] ^ result.phases[:, :1]
            lane = first_set(np.vstack([wrong, turned, lost[1:] | lost[0]]))
        else:
            lane = first_set(np.vstack([wrong & masks[:, tile], lost[1:]]))
        return None if lane is None else 64 * int(tile[0]) + lane

    suspects = [first_suspect(0)]
    if suspects == [None]:
        suspects = in_parallel("simulating phases", first_suspect, range(1, len(tiles)))
    suspect = next((index for index in suspects if index is not None), None)
    if suspect is None:
        return Tried(count, not draws, 0.0)
    # The input is wrong, or else it left the simulator's pattern. The sparse one can tell which.
    if 0 < suspect < count:
        pair = np.array([0, suspect])
        with suppress(StateTooLarge):
            tried = in_state_vectors(netlist, expected.take(pair), quota._replace(fewest=2))
            if tried.fault:
                return tried.renumbered(pair)._replace(inputs=count)
    return None


def in_state_vectors(netlist: Netlist, expected: Expectations, quota: Quota) -> Tried:
    """Run the inputs in rounds of growing size, each sized by what the earlier ones cost.

    Raises `StateTooLarge` if the quota's fewest inputs cannot be run.
    """
    simulator = fastest_simulator(netlist, expected.starts[:1])
    count, fewest = len(expected.starts), quota.fewest
    expected, draws = expected.widened(simulator.wires), simulator.measurements > 0
    order = np.resize(np.arange(count), max(count, draws * _FEWEST_DRAWS))
    is_done, position, spent, bound, phase = np.zeros(count, np.bool_), 0, 0, TOLERANCE, 1 + 0j
    needs_all = fewest == count

    def run(job: tuple[Indices, int, float]) -> Overlaps:
        return simulator.overlaps(*expected.take(job[0]), *job[1:])

    with progress.step("simulating phases", len(order)) as step:
        while position < len(order):
            cost, left = spent / max(position, 1) + 1, len(order) - position
            work = (quota.most if needs_all or is_done.sum() < fewest else quota.usual) - spent
            size = int(min(3 * position + 1, left, work / cost))
            if not needs_all and is_done.sum() < fewest:  # Only so many are worth the most work.
                size = min(size, max(fewest - int(is_done.sum()), int(quota.usual / cost)))
            if size < 1 or (needs_all and position > CORES and cost * left > work):
                break
            per_batch = min(QUICK_WORK / cost, size / CORES if size * cost > 1e6 else size)
            per_batch = min(per_batch, len(order) / _FEWEST_DRAWS) if draws else per_batch
            pieces = math.ceil(size / max(per_batch, 1))
            batches = np.array_split(order[position : position + size], pieces)
            if draws and expected.masks is None:
                batches = [np.concatenate([[0], batch]) for batch in batches]
            share = work / (pieces if position else 2 * min(fewest, _FEWEST_ACCEPTED))
            jobs = [(batch, position + k, 2 * share) for k, batch in enumerate(batches)]
            results = in_parallel("inputs", run, jobs)
            for (batch, seed, _), result in zip(jobs, results, strict=True):
                phase = _phase_of_first(result) if batch[0] == 0 else phase
                distances, relative = _distances(result, expected, phase)
                is_run = ~np.isnan(distances)
                is_done[batch[is_run]], spent = True, spent + result.work
                bound = (distances + result.dropped)[is_run].max(initial=bound)
                relative = None if draws else relative
                if fault := first_fault(batch, distances, result.strays, relative, seed):
                    return Tried(int(is_done.sum()), not draws, bound, fault)
            position = step.done = position + size
            if not is_done[0] or (needs_all and not is_done[:position].all()):
                break
    if is_done.sum() < (fewest if needs_all else _FEWEST_ACCEPTED):
        raise StateTooLarge
    return Tried(int(is_done.sum()), not draws, bound)


def _phase_of_first(result: Overlaps) -> complex:
    return cmath.exp(1j * cmath.phase(result.amplitudes[0]))


def _distances(
    result: Overlaps, expected: Expectations, phase: complex
) -> tuple[Reals, Amplitudes | None]:
    """Return each input's distance (NaN if it was given up), and its amplitude over `phase`."""
    if expected.masks is not None:
        return result.strays, None
    relative = result.amplitudes / phase
    return np.hypot(np.abs(relative - 1), result.strays), relative
