"""Lifting recovers the Toffolis from netgen's lowerings and from those of other tools."""

import random
import re
from dataclasses import replace
from pathlib import Path

import pytest
from support import equal_up_to_phase, peer, random_netlist, run_classical, shared, unitary

from netgen import lifting
from netgen.formats import read
from netgen.lifting import lift
from netgen.lifting.writing import netlists
from netgen.lowering.gate_sets import lower
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.passes.pipeline import Optimized, lower_cheaply
from netgen.schumacher import Design, f

MIXED = [flip(2, 0, 1), flip(3, 0, 1, 2), flip(1, 3), flip(5, 1, 4), flip(0, 1, 2, 3, 5), flip(4)]


def assert_lifts_to(circuit, source):
    result = lift(circuit)
    assert result.obstacle is None
    assert result.tolerance < 1e-7
    rng, ones = random.Random(0), (1 << source.qubits) - 1
    states = [rng.getrandbits(source.qubits) for _ in range(200)]
    states += [ones, *(ones ^ 1 << qubit for qubit in range(source.qubits))]
    assert run_classical(result.netlist, states) == run_classical(source, states)
    return result.netlist


def read_text(text, tmp_path):
    (path := tmp_path / "peer.qasm").write_text(text)
    return read(path)


def wide_not(controls, qubits):
    return Netlist.of(qubits, [flip(controls, *range(controls))])


@pytest.mark.parametrize("gates", ["cx", "clifford+t"])
@pytest.mark.parametrize(("controls", "qubits"), [(2, 3), (7, 9), (18, 20), (18, 40)])
def test_a_lowered_not_is_one_gate_again(controls, qubits, gates):
    source = wide_not(controls, qubits)
    (gate,) = assert_lifts_to(lower(source, gates), source).gates
    assert (sorted(gate.controls), gate.targets) == (list(range(controls)), (controls,))


@pytest.mark.parametrize("gates", ["cx", "clifford+t"])
@pytest.mark.parametrize("seed", range(4))
def test_paired_and_folded_circuits_lift(seed, gates):
    source = random_netlist(random.Random(seed), 9, 25, max_controls=4)
    assert_lifts_to(lower_cheaply(Optimized(source), gates).netlist, source)


def test_measured_ands_become_toffolis_only_if_the_ancillas_may_be_used():
    circuit = lower_cheaply(Design(5, measured=True).optimized(), "clifford+t", True).netlist
    result = lift(circuit, use_ancillas=True)
    assert (result.obstacle, result.tolerance) == (None, 0)
    assert run_classical(result.netlist, range(32)) == [f(x, 5) for x in range(32)]
    measurements = [(n.gates.kinds == Kind.MEASURE).sum() for n in (circuit, lift(circuit).netlist)]
    assert measurements[0] == measurements[1] > 0


def test_a_measured_and_lifts_when_its_hadamard_has_cancelled_with_that_of_a_cz():
    wires = [*Netlist.of(3, []).wires, Wire.clean("and")]
    source = Netlist.of(wires, [flip(3, 0, 1), Gate(Kind.Z, (2,), (3,)), flip(3, 0, 1)])
    circuit = lower_cheaply(Optimized(source), "clifford+t", measure=True).netlist
    assert (circuit.gates.kinds == Kind.H).sum() == 3
    result = lift(circuit, use_ancillas=True).netlist
    assert Kind.MEASURE not in result.gates.kinds
    assert equal_up_to_phase(unitary(result)[:8, :8], unitary(source)[:8, :8])


def test_a_network_of_square_roots_lifts():
    root, back = Gate(Kind.V, (1,), (2,)), Gate(Kind.VDG, (1,), (2,))
    gates = [root, flip(1, 0), back, flip(1, 0), Gate(Kind.V, (0,), (2,))]
    result = assert_lifts_to(Netlist.of(3, gates), wide_not(2, 3))
    assert (result.gates.control_counts() == 2).sum() == 1


def test_the_phase_of_a_relative_phase_toffoli_is_kept_and_named():
    circuit = lower(Netlist.of(3, [flip(0), Gate(Kind.RCCX, (), (0, 1, 2))]), "cx")
    result = lift(circuit)
    assert Kind.H not in result.netlist.gates.kinds
    assert result.obstacle > 0
    assert equal_up_to_phase(unitary(result.netlist), unitary(circuit))


def test_what_does_not_lift_stays_between_what_does():
    toffoli = list(lower(wide_not(2, 3), "clifford+t").gates)
    result = lift(Netlist.of(3, [*toffoli, one_qubit(Kind.H, 0), *toffoli]))
    assert result.obstacle == len(toffoli)
    assert [gate.kind for gate in result.netlist.gates] == [Kind.X, Kind.H, Kind.X]


def test_a_long_circuit_is_lifted_in_parts(monkeypatch):
    monkeypatch.setattr(netlists, "_ATOMS_PER_PART", 12)
    source = random_netlist(random.Random(0), 6, 90)
    circuit = lower(source, "clifford+t")
    result = lift(circuit).netlist
    assert Kind.H not in result.gates.kinds
    assert equal_up_to_phase(unitary(result), unitary(circuit))


def test_the_gates_past_the_work_allowed_stay():
    circuit = lower(random_netlist(random.Random(1), 5, 60), "clifford+t")
    result = lift(circuit, most_work=1_500).netlist
    assert not result.is_classical
    assert len(result.gates) < len(circuit.gates)
    assert equal_up_to_phase(unitary(result), unitary(circuit))


def test_the_rules_import_neither_the_search_nor_the_writing():
    root = Path(lifting.__file__).parent
    for path in [*root.glob("rules/*.py"), *root.glob("phases/*.py")]:
        assert not re.search(r"lifting\.(search|writing|path_sum)", path.read_text())


def test_lifting_imports_no_rule_of_the_lowering():
    for path in Path(lifting.__file__).parent.rglob("*.py"):
        assert not re.search(r"netgen\.(lowering|passes|arithmetic)", path.read_text())


@pytest.mark.parametrize("level", [0, 3])
@pytest.mark.parametrize("source", [Netlist.of(6, MIXED), wide_not(14, 16)], ids=["mixed", "wide"])
def test_qiskits_output_lifts(source, level, tmp_path):
    qiskit = peer("qiskit")
    circuit = qiskit.QuantumCircuit(source.qubits)
    for _, controls, (target,), _ in source.gates:
        circuit.mcx(list(controls), target) if controls else circuit.x(target)
    circuit = qiskit.transpile(
        circuit,
        basis_gates=["cx", "u"],
        optimization_level=level,
        seed_transpiler=1,
        qubits_initially_zero=False,
    )
    assert_lifts_to(read_text(peer("qiskit.qasm2").dumps(circuit), tmp_path), source)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("source", "is_optimised"), [(Netlist.of(6, MIXED[:4]), True), (wide_not(5, 6), False)]
)
def test_pytkets_output_lifts(source, is_optimised, tmp_path):
    pytket, passes = peer("pytket"), peer("pytket.passes")
    circuit = pytket.Circuit(source.qubits)
    for gate in source.gates:
        circuit.add_gate(pytket.OpType.CnX, list(gate.wires))
    passes.DecomposeMultiQubitsCX().apply(circuit)
    if is_optimised:
        passes.FullPeepholeOptimise(allow_swaps=False).apply(circuit)
    passes.AutoRebase({pytket.OpType.CX, pytket.OpType.U3}).apply(circuit)
    assert_lifts_to(read_text(peer("pytket.qasm").circuit_to_qasm_str(circuit), tmp_path), source)


@pytest.mark.slow
def test_cirqs_output_lifts(tmp_path):
    cirq, source = peer("cirq"), Netlist.of(6, MIXED)
    qubits, steps = cirq.LineQubit.range(6), []
    for gate in source.gates:
        *controls, target = (qubits[wire] for wire in gate.wires)
        idle = [qubit for qubit in qubits if qubit.x not in gate.wires]
        steps += cirq.decompose_multi_controlled_x(controls, target, idle)
    assert_lifts_to(read_text(cirq.qasm(cirq.Circuit(cirq.decompose(steps))), tmp_path), source)


@pytest.mark.slow
def test_revlib_circuits_that_another_tool_lowered_lift():
    for path in shared("benchmarks/lowered/*.qasm"):
        if not path.name.startswith(("ising", "qft")):
            circuit = read(path)
            result = lift(circuit)
            assert result.obstacle is None, path.name
            if circuit.qubits <= 16 and len(circuit.gates) < 100:
                used = int(circuit.gates.wires().max()) + 1
                small = [replace(n, wires=n.wires[:used]) for n in (circuit, result.netlist)]
                assert used > 6 or equal_up_to_phase(*map(unitary, small)), path.name
