"""Qiskit's and Cirq's circuits, as objects and as the OpenQASM that they and pytket export."""

import random
import sys
from dataclasses import replace

import numpy as np
import pytest
from formats.programs import random_program, result_of, same_results
from support import equal_up_to_phase, peer, random_netlist, unitary

from netgen import NetgenError
from netgen.formats import from_cirq, from_qiskit, from_string, to_cirq, to_qiskit, to_string
from netgen.netlist import Bus, Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
UNITARY_KINDS = [kind for kind in Kind if kind not in (Kind.MEASURE, Kind.RESET)]
ANGLES = [0.3, 0.5, 0.7, 1.1, 1.3]


def operator_of(circuit):
    return peer("qiskit.quantum_info").Operator(circuit).data


def lowest_bit_first(matrix):
    """Cirq and pytket take the first qubit as the highest bit."""
    width = len(matrix).bit_length() - 1
    order = [int(f"{state:0{width}b}"[::-1], 2) for state in range(len(matrix))]
    return matrix[np.ix_(order, order)]


def registers(netlist):
    return [wire.register for wire in netlist.wires]


def qiskit_gates():
    qiskit, library = peer("qiskit"), peer("qiskit.circuit.library")
    for gate in library.get_standard_gate_name_mapping().values():
        if isinstance(gate, qiskit.circuit.Gate) and gate.num_qubits:
            yield type(gate)(*ANGLES[: len(gate.params)]) if gate.params else gate
    yield library.MCXGate(3, ctrl_state=2)
    yield library.MCPhaseGate(0.3, 2)
    yield library.CUGate(*ANGLES[:4], ctrl_state=0)
    yield library.PermutationGate([2, 0, 1])
    yield library.QFTGate(3)
    yield library.UnitaryGate(peer("qiskit.quantum_info").random_unitary(4, seed=1))
    yield library.DiagonalGate([1, 1j, -1, 1j])


def alone(gate):
    circuit = peer("qiskit").QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits[::-1])
    return circuit


def test_every_qiskit_gate_as_an_object_and_in_both_versions_of_qasm():
    for gate in qiskit_gates():
        circuit = alone(gate)
        readings = [from_qiskit(circuit), from_string(peer("qiskit.qasm2").dumps(circuit), "qasm")]
        if gate.name not in ("permutation", "diagonal"):  # Qiskit cannot export these.
            readings.append(from_string(peer("qiskit.qasm3").dumps(circuit), "qasm3"))
        for netlist in readings:
            assert equal_up_to_phase(unitary(netlist), operator_of(circuit)), gate.name


def test_qiskit_gates_keep_their_phase_under_a_control():
    for gate in qiskit_gates():
        variants = [gate.control(1, ctrl_state=0, annotated=True).inverse(annotated=True)]
        if gate.num_qubits <= 2:
            variants += [gate.control(1, annotated=False), gate.power(2, annotated=True)]
        for circuit in map(alone, variants):
            assert equal_up_to_phase(unitary(from_qiskit(circuit)), operator_of(circuit)), gate.name


def cirq_gates():
    cirq = peer("cirq")
    powered = [cirq.X, cirq.Y, cirq.Z, cirq.H, cirq.CZ, cirq.CNOT, cirq.SWAP, cirq.ISWAP]
    powered += [cirq.XX, cirq.YY, cirq.ZZ, cirq.CCX, cirq.CCZ]
    yield from (gate**exponent for gate in powered for exponent in (1, 0.5, -0.3))
    yield from (cirq.rx(0.3), cirq.ry(0.3), cirq.rz(0.3), cirq.I, cirq.CSWAP, cirq.ms(0.2))
    yield cirq.FSimGate(0.3, 0.5)
    yield cirq.PhasedXPowGate(phase_exponent=0.2, exponent=0.3)
    yield cirq.PhasedXZGate(x_exponent=0.2, z_exponent=0.3, axis_phase_exponent=0.4)
    yield cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=1))
    yield cirq.QuantumFourierTransformGate(3)
    yield cirq.X.controlled(control_values=[0, 1, 0])


def test_every_cirq_gate_as_an_object_under_a_control_and_in_both_versions_of_qasm():
    cirq = peer("cirq")
    for gate in cirq_gates():
        for each in (gate, cirq.ControlledGate(gate, control_values=[0])):
            circuit = cirq.Circuit(each.on(*cirq.LineQubit.range(each.num_qubits())[::-1]))
            readings = [from_cirq(circuit)]
            if each is gate:
                readings += [
                    from_string(circuit.to_qasm(version=v), "qasm") for v in ("2.0", "3.0")
                ]
            for netlist in readings:
                assert equal_up_to_phase(unitary(netlist), lowest_bit_first(circuit.unitary())), (
                    each
                )


@pytest.mark.parametrize("header", ["qelib1", "hqslib1"])
def test_every_gate_that_pytket_exports(header):
    pytket, qasm, exported = peer("pytket"), peer("pytket.qasm"), 0
    names = """X Y Z H S Sdg T Tdg V Vdg SX SXdg Rx Ry Rz U1 U2 U3 TK1 TK2 CX CY CZ CH CV CVdg CSX
        CSXdg CS CSdg CRx CRy CRz CU1 CU3 CCX ECR SWAP CSWAP noop BRIDGE PhasedX ZZMax XXPhase
        YYPhase ZZPhase XXPhase3 ISWAP ISWAPMax PhasedISWAP ESWAP FSim Sycamore GPI GPI2 AAMS"""
    for name in names.split():
        for angles in range(4):
            try:
                gate = pytket.circuit.Op.create(getattr(pytket.OpType, name), ANGLES[:angles])
                circuit = pytket.Circuit(gate.n_qubits).add_gate(gate, range(gate.n_qubits)[::-1])
                text = qasm.circuit_to_qasm_str(circuit, header=header)
            except (RuntimeError, ValueError, qasm.qasm.QASMUnsupportedError):
                continue
            wanted = lowest_bit_first(circuit.get_unitary())
            assert equal_up_to_phase(unitary(from_string(text, "qasm")), wanted), name
            exported += 1
    assert exported >= 45


@pytest.mark.parametrize("seed", range(3))
def test_any_unitary_circuit_goes_to_both_libraries_and_back(seed):
    netlist = random_netlist(random.Random(seed), 4, 16, UNITARY_KINDS + [Kind.U] * 3)
    theirs, ours = to_qiskit(netlist), unitary(netlist)
    assert np.allclose(operator_of(theirs), ours)
    assert np.allclose(lowest_bit_first(to_cirq(netlist).unitary()), ours)
    for back in (from_qiskit(theirs), from_cirq(to_cirq(netlist))):
        assert equal_up_to_phase(unitary(back), ours)


def test_wide_gates_polarities_idle_qubits_and_registers_come_back_as_they_were():
    netlist = from_string(
        """qubit[20] b; qubit[2] a; bit[2] c;
        negctrl(2) @ ctrl(2) @ x b[0], b[7], a[0], b[3], b[19];
        ctrl @ swap b[19], b[1], b[2];
        c[1] = measure b[2];
        if (!c[1]) reset b[2];""",
        "qasm3",
    )
    for back in (from_qiskit(to_qiskit(netlist)), from_cirq(to_cirq(netlist))):
        assert (back.gates, registers(back)) == (netlist.gates, registers(netlist))


def test_random_programs_keep_their_meaning_in_qiskit_and_in_its_qasm():
    rng = random.Random(1)
    for _ in range(5):
        text, wanted = random_program(rng, 6)
        circuit = to_qiskit(from_string(text, "qasm3"))
        for back in (
            from_qiskit(circuit),
            from_string(peer("qiskit.qasm3").dumps(circuit), "qasm3"),
        ):
            assert same_results(result_of(back), wanted), text


def test_qiskits_control_flow_runs_as_in_aer():
    qiskit, expr = peer("qiskit"), peer("qiskit.circuit.classical.expr")
    simulator = peer("qiskit_aer").AerSimulator(max_parallel_threads=1)
    for start in range(4):
        bits, out = qiskit.ClassicalRegister(2, "c"), qiskit.ClassicalRegister(6, "out")
        circuit = qiskit.QuantumCircuit(qiskit.QuantumRegister(6), bits, out)
        for bit in (0, 1):
            circuit.rx(np.pi * (start >> bit & 1), bit)
        circuit.measure([0, 1], bits)
        with circuit.if_test((bits, 1)) as otherwise:
            circuit.x(0)
        with otherwise:
            circuit.x(1)
        with circuit.if_test(expr.logic_or(expr.less(bits, 1), expr.bit_and(*bits))):
            circuit.x(2)
        with circuit.switch(bits) as case:
            with case(0, 2):
                circuit.x(3)
            with case(case.DEFAULT):
                circuit.x(4)
        with circuit.for_loop(range(1, 4, 2)) as step:
            circuit.rx(step * np.pi / 4, 5)
        circuit.measure(range(6), out)
        exported = from_string(peer("qiskit.qasm3").dumps(circuit), "qasm3")
        wanted = simulator.run(circuit, shots=2).result().get_counts()
        for netlist in (from_qiskit(circuit), exported):
            assert simulator.run(to_qiskit(netlist), shots=2).result().get_counts() == wanted


def test_cirqs_conditions_run_as_in_its_simulator():
    cirq, sympy = peer("cirq"), peer("sympy")
    q, key = cirq.LineQubit.range(6), sympy.Symbol("m")
    tests = ["m", sympy.Eq(key, 1), key > 1, cirq.BitMaskKeyCondition("m", -1, 0, True, 2)]
    for start in range(4):
        circuit = cirq.Circuit(
            [cirq.X(q[bit]) ** (start >> bit & 1) for bit in (0, 1)],
            cirq.measure(q[0], q[1], key="m", invert_mask=(True,)),
            [
                cirq.X(qubit).with_classical_controls(t)
                for qubit, t in zip(q[2:], tests, strict=True)
            ],
            [cirq.measure(qubit, key=f"out_{index}") for index, qubit in enumerate(q)],
        )
        wanted = cirq.Simulator().run(circuit).measurements
        found = cirq.Simulator().run(to_cirq(from_cirq(circuit))).measurements
        assert [found["m_0"][0, 0], found["m_1"][0, 0]] == wanted.pop("m")[0].tolist()
        assert all(found[name] == value for name, value in wanted.items())


def test_bits_outside_registers_keep_their_order():
    qc = peer("qiskit.circuit")
    circuit = qc.QuantumCircuit([qc.Qubit()], qc.QuantumRegister(1, "q"), [qc.Clbit()])
    circuit.cx(1, 0)
    netlist = from_qiskit(circuit)
    assert registers(netlist) == [("q_1", 0), ("q", 0), ("c", 0)]
    assert list(netlist.gates) == [flip(0, 1)]


def repeated(times):
    cirq = peer("cirq")
    body = cirq.FrozenCircuit(cirq.X(cirq.q(0)), cirq.CNOT(cirq.q(0), cirq.q(1)))
    return cirq.Circuit(cirq.CircuitOperation(body, repetitions=times))


def test_cirqs_subcircuits_are_repeated_forwards_and_backwards():
    assert list(from_cirq(repeated(2)).gates) == [flip(0), flip(1, 0)] * 2
    assert list(from_cirq(repeated(-1)).gates) == [flip(1, 0), flip(0)]


def test_what_is_not_supported_is_named():
    qc, cirq = peer("qiskit.circuit"), peer("cirq")
    unbound, looping, opaque = (qc.QuantumCircuit(1, 1) for _ in range(3))
    unbound.rz(qc.Parameter("beta"), 0)
    with looping.while_loop((looping.clbits[0], 0)):
        looping.measure(0, 0)
    opaque.append(qc.Gate("mystery", 1, []), [0])
    remeasured = from_string("qubit q; bit c; c = measure q; if (c) c = measure q;", "qasm3")
    for function, argument, cause in [
        (from_qiskit, unbound, "unbound parameter 'beta'"),
        (from_qiskit, looping, "while_loop"),
        (from_qiskit, opaque, "mystery"),
        (from_qiskit, "text", "expected a qiskit"),
        (to_qiskit, unbound, "expected a netgen Netlist"),
        (from_cirq, cirq.Circuit(cirq.depolarize(0.1)(cirq.q(0))), "not unitary"),
        (from_cirq, cirq.Circuit(cirq.IdentityGate(qid_shape=[3])(cirq.LineQid(0, 3))), "qudits"),
        (from_cirq, repeated(10**9), "past the limit"),
        (to_cirq, remeasured, "condition on a measurement"),
    ]:
        with pytest.raises(NetgenError, match=cause):
            function(argument)


@pytest.mark.parametrize(("function", "library"), [(to_qiskit, "qiskit"), (to_cirq, "cirq")])
def test_a_missing_library_says_how_to_install_it(function, library, monkeypatch):
    for name in [library, *(name for name in sys.modules if name.startswith(f"{library}."))]:
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.delitem(sys.modules, f"netgen.formats.libraries.{library}_export", raising=False)
    with pytest.raises(NetgenError, match=f"pip install {library}"):
        function(Netlist.of(1, [Gate(Kind.H, (), (0,))]))


@pytest.mark.parametrize("lines", [1, 40])
def test_the_global_phase_is_read_so_that_a_control_sees_it(lines):
    qiskit = peer("qiskit")
    circuit = qiskit.QuantumCircuit(2)
    for index in range(lines):
        circuit.rz(0.1 + index, 0)
        circuit.rzz(0.7, 0, 1)
    reading = from_string(peer("qiskit.qasm2").dumps(circuit), "qasm")
    assert np.allclose(operator_of(to_qiskit(reading)), operator_of(circuit))
    circuit.global_phase = 0.3
    assert np.allclose(operator_of(to_qiskit(from_qiskit(circuit))), operator_of(circuit))


@pytest.mark.filterwarnings("error")
def test_buses_become_registers_on_request():
    wires = [*map(Wire, ("a0", "a1", "carry", "b0")), Wire.clean("t")]
    buses = (Bus("a", (0, 1), "input"), Bus("sum", (0, 1), "output"), Bus("b", (3,), "input"))
    netlist = replace(Netlist.of(wires, [flip(3, 0, 2)]), buses=buses)
    assert [register.name for register in to_qiskit(netlist).qregs] == ["q"]
    text = to_string(netlist.with_registers(), "qasm")
    for circuit in (to_qiskit(netlist.with_registers()), peer("qiskit.qasm2").loads(text)):
        assert [(r.name, r.size) for r in circuit.qregs[:3]] == [("a", 2), ("carry", 1), ("b", 1)]
        assert np.allclose(operator_of(circuit), unitary(netlist))
