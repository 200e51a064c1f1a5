"""The linear-time passes against slow, plain versions of themselves, and in both of their forms."""

import math
import random
from functools import partial

import numpy as np
import pytest
from support import equal_up_to_phase, random_netlist, run_classical, unitary, with_gate_list

from netgen import jit, passes
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.counts import count
from netgen.netlist.gates import flip, one_qubit
from netgen.netlist.kinds import IS_UNITARY, KINDS
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.passes import equal_hashes
from netgen.passes.scheduling import reduce_depth, schedule
from netgen.simulation.value_hashes import values_after, values_seen
from netgen.verify import compare

PHASES = [Kind.Z, Kind.S, Kind.SDG, Kind.T, Kind.TDG]
UNITARY_KINDS = [kind for kind in Kind if IS_UNITARY[kind]]
LINEAR_PASSES = [
    passes.merge_nots,
    positive_controls,
    passes.cancel,
    passes.pair_toffolis,
    passes.fold_phases,
    passes.fuse_one_qubit_gates,
    merge_rotations,
    schedule,
    reduce_depth,
]


def mixed_circuit(rng, qubits, steps):
    """Mostly CNOTs and Clifford+T gates, with a few of every other kind, and some undone."""
    choices = [([Kind.X], 1), ([Kind.X], 2), ([*PHASES, Kind.T, Kind.H, Kind.Y], 0)] * 4
    choices.append((UNITARY_KINDS, 2))
    gates = []
    for _ in range(steps):
        gates += random_netlist(rng, qubits, 1, *rng.choice(choices)).gates
        if rng.random() < 0.2:
            gates.append(rng.choice(gates[-4:]).inverse())
    return Netlist.of(qubits, gates)


def with_measurements(rng, netlist):
    qubits, gates = netlist.qubits, list(netlist.gates)
    for _ in range(2):
        one, other = rng.sample(range(qubits), 2)
        conditional = Gate(rng.choice([Kind.X, Kind.T, Kind.H]), (qubits,), (other,))
        for gate in (Gate(Kind.MEASURE, (), (one, qubits)), conditional, conditional.inverse()):
            gates.insert(rng.randrange(len(gates)), gate)
    gates.insert(rng.randrange(len(gates)), one_qubit(Kind.RESET, rng.randrange(qubits)))
    return Netlist.of([*netlist.wires, Wire("c", constant=0, classical=True)], gates)


def outcome_maps(netlist):
    """For each list of outcomes, its operator. The one classical wire is the last."""
    size, branches = 1 << netlist.qubits, {(): (0, np.eye(1 << netlist.qubits, dtype=complex))}
    for gate in netlist.gates:
        if IS_UNITARY[gate.kind]:
            quantum = tuple(c for c in gate.controls if max(c, ~c) < netlist.qubits)
            matrix = unitary(Netlist.of(netlist.qubits, [gate._replace(controls=quantum)]))
            fires = [all((c >= 0) == b for c in {*gate.controls} - {*quantum}) for b in (0, 1)]
            branches = {k: (b, matrix @ m if fires[b] else m) for k, (b, m) in branches.items()}
            continue
        states, qubit, split = np.arange(size), gate.targets[0], {}
        for key, (bit, matrix) in branches.items():
            for outcome in (0, 1):
                part = matrix * (states >> qubit & 1 == outcome)[:, None]
                is_reset = gate.kind is Kind.RESET
                after = (bit, part[states ^ outcome << qubit]) if is_reset else (outcome, part)
                split[*key, outcome] = after
        branches = split
    return branches.values()


def channel(netlist):
    """The Choi matrix for each final value of the bit."""
    choi = np.zeros((2, 4**netlist.qubits, 4**netlist.qubits), dtype=complex)
    for bit, matrix in outcome_maps(netlist):
        choi[bit] += np.outer(matrix, matrix.conj())
    return choi


@pytest.mark.parametrize("seed", range(25))
def test_the_unitary_is_kept(seed):
    netlist = mixed_circuit(random.Random(seed), 3 + seed % 2, 50)
    expected = unitary(netlist)
    for transform in LINEAR_PASSES:
        assert equal_up_to_phase(unitary(transform(netlist)), expected), transform


@pytest.mark.parametrize("seed", range(15))
def test_the_channel_is_kept_across_measurements_resets_and_conditions(seed):
    rng = random.Random(seed)
    netlist = with_measurements(rng, mixed_circuit(rng, 3, 25))
    expected = channel(netlist)
    for transform in LINEAR_PASSES:
        assert np.allclose(channel(transform(netlist)), expected), transform


@pytest.mark.parametrize("transform", LINEAR_PASSES, ids=lambda transform: transform.__name__)
def test_plain_python_and_compiled_kernels_agree(transform):
    rng = random.Random(0)
    for netlist in (mixed_circuit(rng, 3, 400), with_measurements(rng, mixed_circuit(rng, 9, 400))):
        with jit.forced("python"):
            plain = transform(netlist).gates
        with jit.forced("compiled"):
            compiled = transform(netlist).gates
        assert plain == compiled


@pytest.mark.parametrize("mode", ["python", "compiled"])
def test_repeats_are_found_in_any_bucket(mode):
    rng = np.random.default_rng(0)
    for length in (0, 1, 40, 3 << equal_hashes._BUCKET_BITS):
        hashes = rng.choice(rng.integers(-(1 << 63), 1 << 63, length // 3 + 1), length)
        hashes[length // 2 :: 7], hashes[length // 3 :: 5] = 0, -1
        last, expected = {}, []
        for index, value in enumerate(hashes.tolist()):
            expected.append(last.get(value, -1))
            last[value] = index
        with jit.forced(mode):
            assert equal_hashes.previous_equal(hashes).tolist() == expected


@pytest.mark.parametrize("seed", range(10))
def test_no_pair_is_left_that_commuting_gates_separate(seed):
    netlist = random_netlist(random.Random(seed), 4, 150, max_controls=1)
    result = passes.cancel(netlist)
    gates = list(result.gates)
    for index, gate in enumerate(gates):
        for other in gates[index + 1 :]:
            assert other != gate
            if gate.targets[0] in other.wires[:-1] or other.targets[0] in gate.wires[:-1]:
                break
    assert run_classical(result, range(16)) == run_classical(netlist, range(16))


@pytest.mark.parametrize("seed", range(10))
def test_folding_leaves_one_t_gate_for_each_parity_with_an_odd_total(seed):
    rng, parities, totals, gates = random.Random(seed), [1, 2, 4, 8], {}, []
    for _ in range(60):
        control, target = rng.sample(range(4), 2)
        kind = rng.choice(PHASES)
        gates += [flip(target, rng.choice([control, ~control])), one_qubit(kind, target)]
        parities[target] ^= parities[control]
        totals[parities[target]] = totals.get(parities[target], 0) + KINDS[kind].eighths
    netlist = Netlist.of(4, gates)
    for transform in (passes.fold_phases, lambda n: merge_rotations(positive_controls(n))):
        assert count(transform(netlist)).t == sum(total % 2 for total in totals.values())
        assert equal_up_to_phase(unitary(transform(netlist)), unitary(netlist))


@pytest.mark.parametrize(
    ("angles", "kinds"),
    [
        ((0.3, -0.3), []),
        ((0.3, math.pi / 4 - 0.3), [Kind.T]),
        ((0.39, 0.39, 3 * math.pi / 4 - 0.78), [Kind.S, Kind.T]),
        ((3.0, 3.0, 100.0), [Kind.U]),
        ((math.pi, 0.1), [Kind.U]),
    ],
)
def test_any_angles_fold(angles, kinds):
    netlist = Netlist.of(1, [Gate(Kind.U, (), (0,), (0.0, 0.25, angle - 0.25)) for angle in angles])
    result = passes.fold_phases(netlist)
    assert [gate.kind for gate in result.gates] == kinds
    assert equal_up_to_phase(unitary(result), unitary(netlist))
    assert result.gates == with_gate_list(result, result.gates).gates


@pytest.mark.parametrize("seed", range(10))
def test_values_with_one_name_have_one_truth_table(seed):
    rng = random.Random(seed)
    gates = list(random_netlist(rng, 4, 12, max_controls=3).gates)
    netlist, tables = Netlist.of(4, gates + gates[::-1]), {}
    names = values_seen(netlist)[1]
    for index, gate in enumerate(netlist.gates):
        states = run_classical(Netlist.of(4, netlist.gates.slice(0, index + 1)), range(16))
        table = [state >> gate.targets[0] & 1 for state in states]
        assert tables.setdefault(names[index].tobytes(), table) == table
    assert len(tables) < len(names)
    chosen = np.arange(len(names)) % 3 == 0
    assert np.array_equal(values_after(netlist, chosen), names[chosen])


@pytest.mark.parametrize("seed", range(10))
def test_ancillas_are_shared_and_measured_away_without_changing_the_function(seed):
    rng, gates = random.Random(seed), []
    for ancilla in range(4, 8):
        a, b, c, target = rng.sample(range(4), 4)
        compute = flip(ancilla, rng.choice([a, ~a]), b)
        gates += [compute, flip(target, ancilla, c), compute, flip(*rng.sample(range(4), 2))]
    wires = [Wire(name) for name in "abcd"] + [Wire.clean(name) for name in "tuvw"]
    netlist = Netlist.of(wires, gates)
    for reuse in (passes.reuse_ancillas, partial(passes.reuse_ancillas, keep_order=True)):
        assert reuse(netlist).qubits == 5
        assert run_classical(reuse(netlist), range(16)) == run_classical(netlist, range(16))
    narrow = passes.reuse_ancillas(netlist)
    measured = passes.erase_by_measurement(narrow)
    assert np.count_nonzero(measured.gates.kinds == Kind.MEASURE) == 4
    assert compare(measured, narrow)
