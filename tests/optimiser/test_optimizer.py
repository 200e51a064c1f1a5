"""`optimize` as a whole: what it keeps, what it promises of the cost, and how far it gets."""

import random
import statistics
from dataclasses import replace

import numpy as np
import pytest
from support import equal_up_to_phase, peer, random_netlist, run_classical, shared, unitary

from netgen import NetgenError
from netgen.analysis.depth import depth
from netgen.budget import Budget
from netgen.formats import read
from netgen.jobs import optimize_file
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.counts import count
from netgen.netlist.gates import flip
from netgen.optimiser import toffoli_level
from netgen.optimiser.goal import Goal, quantum_cost_of
from netgen.optimiser.optimizer import search
from netgen.passes import lower, optimize
from netgen.verify import compare

GATE_SETS = ["toffoli", "cx", "clifford+t"]
KINDS = [Kind.SWAP, Kind.PERES, Kind.Z, Kind.H]
PYZX_T_COUNTS = {"tof_3": 15, "barenco_tof_3": 16, "mod5_4": 8, "vbe_adder_3": 24, "gf2^4_mult": 68}


def some_slow(values, quick):
    values = list(values)
    return values[:quick] + [pytest.param(v, marks=pytest.mark.slow) for v in values[quick:]]


@pytest.mark.parametrize("gates", GATE_SETS)
@pytest.mark.parametrize("seed", some_slow(range(10), 5))
def test_the_action_is_kept_on_every_qubit_and_effort_never_costs(seed, gates):
    rng = random.Random(seed)
    netlist = random_netlist(rng, 5, 8, [Kind.X] * 5 + KINDS[: seed % 5], max_controls=3)
    ancillas = 1 if gates == "clifford+t" else seed % 3
    low, normal = (optimize(netlist, gates, ancillas, effort=e).netlist for e in ("low", "normal"))
    for result in (low, normal):
        assert result.qubits <= 5 + ancillas
        assert Goal(gates).allows(result)
        assert equal_up_to_phase(unitary(result)[:32, :32], unitary(netlist))
    assert Goal(gates).cost(normal) <= Goal(gates).cost(low)
    assert gates != "toffoli" or quantum_cost_of(low) <= quantum_cost_of(netlist)


@pytest.mark.slow
@pytest.mark.parametrize("gates", GATE_SETS)
def test_high_effort_is_right_and_no_costlier(gates):
    netlist = random_netlist(random.Random(1), 4, 8)
    normal, high = (optimize(netlist, gates, effort=each).netlist for each in ("normal", "high"))
    assert equal_up_to_phase(unitary(high), unitary(netlist))
    assert Goal(gates).cost(high) <= Goal(gates).cost(normal)


def test_the_same_input_gives_the_same_gates():
    netlist = random_netlist(random.Random(0), 5, 25, max_controls=4)
    assert optimize(netlist).netlist.gates == optimize(netlist).netlist.gates


def test_a_function_is_recovered_from_its_minterms():
    """The parity of six inputs is written as 32 gates with six controls each."""
    odd = (x for x in range(64) if x.bit_count() % 2)
    netlist = Netlist.of(7, [flip(6, *(q if x >> q & 1 else ~q for q in range(6))) for x in odd])
    assert quantum_cost_of(optimize(netlist).netlist) == 6


def test_a_lowered_circuit_is_lifted_and_gains_as_its_source_does():
    source = random_netlist(random.Random(2), 4, 60, max_controls=2)
    lowered = lower(source, "clifford+t")
    result = optimize(lowered, "cx").netlist
    assert equal_up_to_phase(unitary(result), unitary(source))
    assert count(result).cx < 0.7 * count(optimize(lowered, "cx", effort="low").netlist).cx
    assert optimize(lowered).netlist.is_classical


def test_a_long_circuit_is_lifted_only_if_its_opening_lifts(monkeypatch):
    monkeypatch.setattr(toffoli_level, "_ALWAYS_LIFTED_UP_TO", 60)
    monkeypatch.setattr(toffoli_level, "_GATES_PROBED", 60)
    lowered = list(
        lower(Netlist.of(4, [flip(k % 4, (k + 1) % 4, (k + 2) % 4) for k in range(8)]), "cx").gates
    )
    rotations = list(random_netlist(random.Random(0), 4, 60, [Kind.U], max_controls=0).gates)
    for gates, is_lifted in ((lowered + rotations, True), (rotations + lowered, False)):
        forms = toffoli_level.toffoli_level_forms(Netlist.of(4, gates), Goal(), Budget(0.1))
        assert any(count(form.netlist).toffoli for form in forms) == is_lifted


def test_clean_ancillas_are_used_when_they_help():
    netlist = Netlist.of(12, [flip(8 + k, *range(6), 6 + k % 2) for k in range(4)])
    plain, helped = (optimize(netlist, "cx", k).netlist for k in (0, 6))
    assert plain.qubits == 12 < helped.qubits
    assert count(helped).cx < count(plain).cx


def test_constants_and_garbage_serve_as_workspace():
    """An AND of eight inputs takes seven Toffolis, if nothing has to be uncomputed."""
    wires = [Wire(f"x{k}", garbage=True) for k in range(8)] + [Wire("y", constant=1)]
    wires += [Wire(f"w{k}", constant=k % 2, garbage=True) for k in range(6)]
    netlist = Netlist.of(wires, [flip(8, *range(8))])
    result = search(netlist, Goal(use_constants=True, use_garbage=True))[0].netlist
    assert count(result).toffoli == 7
    states = [x | 0b101010_1 << 8 for x in range(256)]
    assert [state >> 8 & 1 for state in run_classical(result, states)] == [1] * 255 + [0]


@pytest.mark.parametrize("effort", ["low", "normal"])
def test_the_depth_objective_makes_a_fan_out_a_tree(effort):
    netlist = Netlist.of(17, [flip(target, 0) for target in range(1, 17)])
    result = optimize(netlist, effort=effort, objective="depth").netlist
    assert depth(result) <= 9 < depth(optimize(netlist, effort=effort).netlist)
    assert compare(result, netlist)


@pytest.mark.parametrize("seed", some_slow(range(12), 4))
def test_measurements_resets_and_conditions_are_kept(seed):
    rng, gates = random.Random(seed), []
    for bit in (4, 5):
        gates += random_netlist(rng, 4, 3, [Kind.H, Kind.T], max_controls=0).gates
        gates += random_netlist(rng, 4, 6, [Kind.X] * 4 + [Kind.Y, Kind.Z]).gates
        gates += [Gate(Kind.MEASURE, (), (rng.randrange(4), bit)), flip(3, bit, rng.randrange(3))]
        gates += [Gate(Kind.RESET, (), (rng.randrange(4),))] * rng.randrange(2)
    wires = Netlist.of(4, []).wires + tuple(Wire(name, classical=True) for name in "mn")
    netlist = Netlist.of(wires, gates)
    result = optimize(netlist, GATE_SETS[seed % 3], ancillas=seed % 2).netlist
    assert result.wires[-2:] == wires[-2:]
    assert (result.gates.kinds == Kind.MEASURE).sum() == 2
    check = compare(result, netlist)
    assert check.passed
    assert check.strength != "samples"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"effort": "most"}, "unknown effort"),
        ({"objective": "width"}, "unknown objective"),
        ({"gates": "cz"}, "unknown gate set"),
        ({"ancillas": -1}, "0 or more"),
        ({"ancillas": np.int64(10**9)}, "must be from 0 to"),
        ({"ancillas": 1.5}, "whole number"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(NetgenError, match=message):
        optimize(Netlist.of(2, [flip(0, 1)]), **options)


@pytest.mark.parametrize("name", some_slow(PYZX_T_COUNTS, 3))
def test_t_counts_reach_pyzxs(name, tmp_path):
    (path,) = shared(f"benchmarks/qc/{name}.qc")
    result = optimize_file(path, tmp_path / "out.qasm", "clifford+t")
    assert count(result.after).t <= PYZX_T_COUNTS[name]
    assert result.after.qubits == result.before.qubits


@pytest.mark.slow
def test_revlib_costs_are_halved(tmp_path):
    """On a sample. benchmarks/optimiser.py takes them all."""
    ratios = []
    for path in shared("benchmarks/real/*.real")[::6]:
        if path.stat().st_size < 5_000 and (before := quantum_cost_of(read(path))) >= 500:
            ratios.append(quantum_cost_of(optimize_file(path, tmp_path / "a.real").after) / before)
    assert statistics.geometric_mean(ratios) <= 0.5


@pytest.mark.slow
def test_lowered_circuits_end_with_fewer_cnots_than_qiskits(tmp_path):
    qiskit, ratios = peer("qiskit"), []
    paths = [path for path in shared("benchmarks/lowered/*.qasm") if path.stat().st_size < 6_000]
    for path in paths[::10]:
        options = {"optimization_level": 3, "qubits_initially_zero": False, "seed_transpiler": 0}
        circuit = qiskit.QuantumCircuit.from_qasm_file(path)
        theirs = qiskit.transpile(circuit, basis_gates=["cx", "u"], **options).count_ops()["cx"]
        ratios.append(count(optimize_file(path, tmp_path / "out.qasm", "cx").after).cx / theirs)
    assert statistics.geometric_mean(ratios) <= 0.7
    assert max(ratios) <= 1


@pytest.mark.parametrize("effort", ["low", "normal"])
@pytest.mark.parametrize("has_bit", [False, True])
def test_with_measurement_an_and_of_k_inputs_takes_4k_minus_4_t_gates(effort, has_bit):
    wires = list(Netlist.of(6, []).wires)
    if has_bit:
        wires.append(Wire("m", constant=0, classical=True))
    netlist = Netlist.of(wires, [flip(5, 0, ~1, 2, 3, 4)])
    result = optimize(netlist, "clifford+t", 4, effort=effort, measure=True).netlist
    assert count(result).t == 16
    assert len({wire.name for wire in result.wires}) == len(result.wires)
    assert compare(result, netlist).strength != "samples"
    assert compare(result, netlist)


@pytest.mark.parametrize("seed", some_slow(range(8), 3))
def test_measurement_keeps_the_action_and_never_costs(seed):
    netlist = random_netlist(random.Random(seed), 5, 6, [Kind.X] * 6 + KINDS, max_controls=3)
    gates, ancillas = GATE_SETS[1 + seed % 2], 1 + seed % 3
    plain, measured = (optimize(netlist, gates, ancillas, measure=m).netlist for m in (False, True))
    assert measured.qubits <= 5 + ancillas
    assert Goal(gates).cost(measured) <= Goal(gates).cost(plain)
    assert compare(measured, netlist)


def test_a_header_keeps_its_credit_and_its_figures_are_marked_as_those_of_the_input():
    header = ("Taken from RevLib, 2008", "Used Library: MCT (gates: 2, quantum costs: 2)")
    netlist = replace(Netlist.of(2, [flip(1, 0)] * 2), comments=header)
    again = optimize(optimize(netlist, effort="low").netlist, effort="low").netlist
    assert again.comments == (header[0], f"Before netgen optimised it: {header[1]}")


def test_fewer_qubits_can_be_asked_for_from_python():
    wires = [*Netlist.of(3, []).wires, Wire("idle", constant=0, garbage=True)]
    netlist, options = (
        Netlist.of(wires, [flip(2, 0, 1)]),
        {"use_constants": True, "use_garbage": True},
    )
    assert optimize(netlist, **options).netlist.qubits == 4
    assert optimize(netlist, objective="qubits", **options).netlist.qubits == 3
    assert optimize(netlist, max_qubits=3, **options).netlist.qubits == 3
