"""`Netlist.controlled`, against Qiskit's own controlled operators and against plain integers."""

import random
from dataclasses import replace

import numpy as np
import pytest
from support import peer, random_netlist, run_classical, unitary

import netgen
from netgen import NetgenError
from netgen.lang import Program
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.counts import count
from netgen.netlist.gates import flip, undone
from netgen.netlist.kinds import KINDS
from netgen.passes import erase_by_measurement

UNITARY = [kind for kind in Kind if KINDS[kind].inverse is not None]
PHASED = [Kind.X] * 4 + [Kind.Y, Kind.Z, Kind.S, Kind.TDG, Kind.SWAP, Kind.PERES]


def controls_of(netlist, control):
    return sum(control in gate.controls for gate in netlist.gates)


def assert_is_controlled(controlled, netlist):
    """Exactly, with no freedom of phase, on the states whose added ancillas are 0."""
    size = 1 << netlist.qubits
    expected = np.eye(2 * size, dtype=complex)
    expected[size:, size:] = np.exp(1j * netlist.global_phase) * unitary(netlist)
    assert controlled.global_phase == 0
    assert np.allclose(unitary(controlled)[: 2 * size, : 2 * size], expected)


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_of_gate_against_qiskit(seed):
    operator = peer("qiskit.quantum_info").Operator
    rng = random.Random(seed)
    outer, inner = (list(random_netlist(rng, 4, 5, UNITARY, 1).gates) for _ in "ab")
    netlist = Netlist.of(4, [*outer, *inner, *undone(outer)])
    phase = rng.uniform(-3, 3)
    plain = np.exp(1j * phase) * operator(netgen.to_qiskit(netlist)).data
    expected = peer("qiskit.circuit.library").UnitaryGate(plain).control(1, annotated=True)
    theirs = peer("qiskit").QuantumCircuit(5)
    theirs.append(expected, [4, 0, 1, 2, 3])
    ours = replace(netlist, global_phase=phase).controlled(max_qubits=5)
    assert operator(netgen.to_qiskit(ours)) == operator(theirs)
    assert controls_of(ours, 4) <= len(inner)


@pytest.mark.parametrize("seed", range(150))
def test_gates_that_only_look_undone(seed):
    """A few gates and their inverses in a random order make many pairs that cross."""
    rng = random.Random(seed)
    few = list(random_netlist(rng, 3, 4, rng.choice([UNITARY, PHASED, [Kind.X]]), 1).gates)
    netlist = Netlist.of(3, rng.choices(few + undone(few), k=24))
    assert_is_controlled(netlist.controlled(max_qubits=4), netlist)


@pytest.mark.parametrize("seed", range(20))
def test_moving_the_data_aside_undoes_the_state_and_phase_that_zeros_reach(seed):
    netlist = random_netlist(random.Random(seed), 3, 30, PHASED)
    netlist = replace(netlist, global_phase=seed / 7)
    controlled = netlist.controlled()
    assert controlled.ancillas == (4, 5, 6)
    assert count(controlled).toffoli == count(netlist).toffoli + 6
    assert_is_controlled(controlled, netlist)


@pytest.mark.parametrize("seed", range(10))
def test_nested_and_repeated_uncomputation_takes_no_control_in_any_order(seed):
    rng = random.Random(seed)

    def some(amount):
        return list(random_netlist(rng, 12, amount, [Kind.X, Kind.H, Kind.T]).gates)

    inner = some(15)
    compute = [*some(10), *inner, *some(3), *undone(inner), *some(10)]
    gates = [*compute, flip(12, 0, 1), *undone(compute)] * 3
    for _ in range(3000):
        i = rng.randrange(len(gates) - 1)
        if not set(gates[i].wires) & set(gates[i + 1].wires):
            gates[i], gates[i + 1] = gates[i + 1], gates[i]
    assert controls_of(Netlist.of(13, gates).controlled(max_qubits=14), 13) <= 3


@pytest.mark.parametrize("extra", [1, None])
def test_the_control_stands_between_the_data_and_the_ancillas(extra):
    f = netgen.Design(n=6).netlist()
    controlled = f.controlled(extra and f.qubits + extra)
    assert [bus.wires for bus in controlled.buses if bus.name == "control"] == [(6,), (6,)]
    assert controlled.ancillas == tuple(range(7, f.qubits + (extra or 7)))
    ones = [64 + value for value in run_classical(f, range(64))]
    assert run_classical(controlled, range(128)) == [*range(64), *ones]


def test_a_comparison_takes_one_control_and_a_second_control_gets_its_own_name():
    program = Program()
    X, Y, B = program.register("X", 8), program.register("Y", 8), program.register("B", 1)
    B ^= X < Y
    netlist = program.netlist()
    once = netlist.controlled()
    assert (once.qubits, count(once).toffoli) == (18, count(netlist).toffoli + 3)
    assert [wire.name for wire in once.controlled().wires[17:]] == ["control", "control_1"]


def test_registers_and_classical_bits_survive_a_file(tmp_path):
    path = tmp_path / "a.qasm"
    path.write_text(
        'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg a[1];\nqreg b[1];\ncreg c[1];\ncx a[0],b[0];\n'
    )
    netgen.write(netgen.read(path).controlled(), path)
    assert "ccx control[0],a[0],b[0];" in path.read_text().replace(", ", ",")


def test_the_global_phase_of_another_tools_circuit_becomes_relative(tmp_path):
    qiskit, operator = peer("qiskit"), peer("qiskit.quantum_info").Operator
    circuit = qiskit.QuantumCircuit(2, global_phase=0.4)
    circuit.rz(0.3, 0)
    circuit.sx(1)
    circuit.rzz(1.1, 0, 1)
    circuit.ry(0.7, 1)
    expected = np.eye(8, dtype=complex)
    expected[4:, 4:] = operator(circuit).data
    assert operator(netgen.to_qiskit(netgen.from_qiskit(circuit).controlled())) == operator(
        expected
    )
    path = tmp_path / "rz.qasm"
    path.write_text('OPENQASM 3;\ninclude "stdgates.inc";\nqubit q;\nrz(1) q;\ngphase(2);\n')
    turns = [0, 0, 1.5, 2.5]
    assert np.allclose(
        unitary(netgen.read(path).controlled()), np.diag(np.exp(1j * np.array(turns)))
    )


def test_an_empty_circuit_keeps_its_phase():
    netlist = Netlist((Wire("a"),), Gates.of([]), global_phase=np.pi)
    assert list(netlist.controlled().gates) == [Gate(Kind.Z, (), (1,))]
    assert netlist.inverse().global_phase == -np.pi


def test_refusals():
    f = netgen.Design(n=4).netlist()
    with pytest.raises(NetgenError, match="measurement or reset cannot be controlled"):
        erase_by_measurement(f).controlled()
    with pytest.raises(NetgenError, match=f"needs {f.qubits + 1} qubits"):
        f.controlled(max_qubits=f.qubits)
