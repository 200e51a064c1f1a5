"""Circuits whose states are too large to simulate, proved equal by running them in step."""

import math
import random

import pytest
from support import peer
from verify.alone import finding_of

from netgen.formats import read
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip
from netgen.passes import lower
from netgen.verify import compare
from netgen.verify.methods.in_step import in_step


def rotation(wire, theta, *controls):
    return Gate(Kind.U, controls, (wire,), (theta, 0.0, 0.0))


def w_state(qubits):
    gates = [flip(0)]
    for wire in range(1, qubits):
        gates += [rotation(wire, 2 * math.acos((qubits - wire + 1) ** -0.5), wire - 1)]
    return Netlist.of(qubits, gates + [flip(wire - 1, wire) for wire in range(1, qubits)])


def test_a_wide_w_state_is_proved_equal_to_its_lowered_form():
    check = compare(lower(w_state(40), "cx"), w_state(40))
    assert (check.passed, check.strength, check.phases) == (True, "proved", True)
    assert 0 < check.tolerance <= 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_no_mutant_is_proved(seed):
    rng, reference = random.Random(seed), w_state(16)
    gates, wire = list(lower(reference, "cx").gates), rng.randrange(15)
    extra = [rotation(wire, 1e-5), Gate(Kind.Z, (wire,), (15,)), Gate(Kind.SWAP, (), (wire, 15))]
    gates.insert(rng.choice([0, rng.randrange(len(gates)), len(gates)]), extra[seed % 3])
    assert finding_of(in_step, Netlist.of(16, gates), reference) is None


@pytest.mark.parametrize("is_routed", [False, True])
def test_what_qiskit_transpiles_is_proved(is_routed, tmp_path):
    qiskit, library = peer("qiskit"), peer("qiskit.circuit.library")
    ansatz, rng = library.efficient_su2(24, reps=2), random.Random(0)
    circuit = ansatz.assign_parameters([rng.uniform(0, 6) for _ in ansatz.parameters])
    circuit.measure_all()
    grid = qiskit.transpiler.CouplingMap.from_grid(5, 5)
    routing = {"coupling_map": grid, "initial_layout": list(range(24))} if is_routed else {}
    made = qiskit.transpile(
        circuit, basis_gates=["rz", "sx", "cx"], optimization_level=2, seed_transpiler=1, **routing
    )
    for name, each in (("made", made), ("source", circuit)):
        peer("qiskit.qasm2").dump(each, tmp_path / f"{name}.qasm")
    check = compare(read(tmp_path / "made.qasm"), read(tmp_path / "source.qasm"))
    assert (check.passed, check.strength) == (True, "proved")
    assert ("only what they measure" in str(check)) == is_routed
