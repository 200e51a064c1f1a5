"""kickmix's own parser and simulator judge what netgen reads and writes."""

import random
from dataclasses import replace

import pytest
from support import equal_up_to_phase, peer, random_netlist, unitary

import netgen
from netgen import FileError, NetgenError, NetgenWarning
from netgen.netlist import Bus, Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit

SHOTS = 64


@pytest.fixture
def km():
    return peer("kickmix")


def simulated(km, text, qubits, inputs, seed=0):
    """Each qubit's final value and the sign, as integers with a bit for each shot."""
    simulator = km.Simulator(batch_size=SHOTS, seed=seed, debug_print=False)
    for qubit, column in enumerate(inputs):
        simulator.write_across_shots(km.q(qubit), column)
    simulator.do(km.Circuit(text))
    ends = [simulator.read_across_shots(km.q(qubit), out=int) for qubit in range(qubits)]
    return ends, [simulator.read_shot_phase(shot) for shot in range(SHOTS)]


def random_program(rng):
    """Conditions on outcomes, on stored bits, and on sums and products of them."""
    lines = ["CCZ q0 q1 q4", "HMR q5 b0", "HMR q5 b1"]
    for _ in range(14):
        a, b, c = rng.sample(range(5), 3)
        bit, other = rng.choices(range(4), k=2)
        line = rng.choice(
            [
                f"X q{a}",
                f"CX q{a} q{b}",
                f"CCX q{a} q{b} q{c}",
                f"CZ q{a} q{b}",
                f"SWAP q{a} q{b}",
                f"CSWAP q{a} q{b} q{c}",
                f"Z_POW q{a} {rng.choice(['0.25', '-0.5', '1.75', '0.75'])}",
                "NEG",
                f"HMR q5 b{bit}",
                f"BIT_INVERT b{bit}",
                f"BIT_INVERT b{bit}",
                f"BIT_STORE{rng.randrange(2)} b{bit}",
                "PUSH_CONDITION",
                "POP_CONDITION",
            ]
        )
        is_tested = line[:2] == "PU" or (line[:2] != "PO" and rng.random() < 0.7)
        lines.append(f"{line} if b{other}" if is_tested else line)
    return "\n".join(lines)


def endings(km, text, state):
    """Every pair of a final state and a phase that kickmix finds, over many sets of outcomes."""
    found = set()
    for seed in range(6):
        inputs = [(1 << SHOTS) - 1 if state >> qubit & 1 else 0 for qubit in range(5)]
        ends, phases = simulated(km, text, 6, inputs, seed)
        found |= {(*(end >> shot & 1 for end in ends), phases[shot]) for shot in range(SHOTS)}
    return found


def test_random_programs_mean_the_same_to_kickmix_once_read_and_written(km):
    rng = random.Random(0)
    for _ in range(120):
        text = random_program(rng)
        again = netgen.to_string(netgen.from_string(text, "kmx"), "kmx")
        for state in rng.sample(range(32), 2):
            assert endings(km, again, state) == endings(km, text, state), text


def test_the_scanner_of_large_files_reads_the_same_gates(monkeypatch):
    rng = random.Random(1)
    text = "\n".join(random_program(rng) + "\nPOP_CONDITION" * 3 for _ in range(6))
    text += "\nCX q0 q1\nCX q1 q0 # note\nPUSH_CONDITION if b0\nCX q0 q1\nPOP_CONDITION\nCX q1 q0"
    plain = netgen.from_string(text, "kmx")
    monkeypatch.setattr("netgen.formats.gate_lists.scanner.SCANNED_FROM_BYTES", 0)
    assert netgen.from_string(text, "kmx").gates == plain.gates


def built(km, width, body, **registers):
    builder = km.CircuitBuilder()
    body(
        builder, **{n: builder.create_quantum_register(w or width, n) for n, w in registers.items()}
    )
    return str(builder.finish_circuit())


def test_an_adder_keeps_its_registers_ancillas_and_subroutines(km):
    text = built(km, 4, lambda b, x, y: b.iadd(target=x, offset=y), x=0, y=0)
    netlist = netgen.from_string(text, "kmx")
    assert {bus.name: bus.wires for bus in netlist.buses} == {"x": (0, 1, 2, 3), "y": (4, 5, 6, 7)}
    assert netlist.ancillas == tuple(range(8, km.Circuit(text).num_qubits))
    assert [block.path for block in netlist.blocks] == [("iadd",)]
    for x, y in [(0, 0), (7, 9), (15, 15), (5, 6)]:
        (end,) = netgen.simulate(netlist, x | y << 4)
        assert end % (1 << netlist.qubits) == (x + y) % 16 | y << 4


def test_a_classical_register_becomes_qubits_with_a_warning(km):
    builder = km.CircuitBuilder()
    x, y = builder.create_quantum_register(3, "x"), builder.create_classical_register(3, "y")
    builder.iadd(target=x, offset=y)
    with pytest.warns(NetgenWarning, match="no classical inputs"):
        netlist = netgen.from_string(str(builder.finish_circuit()), "kmx")
    offset = next(bus.wires[0] for bus in netlist.buses if bus.name == "y")
    for a in range(8):
        for b in range(8):
            (end,) = netgen.simulate(netlist, a | b << offset)
            assert end % (1 << netlist.qubits) == (a + b) % 8 | b << offset


@pytest.mark.parametrize("seed", range(6))
def test_kickmix_finds_the_matrix_of_a_written_circuit(km, seed):
    rng = random.Random(seed)
    wide = random_netlist(rng, 6, 12, (Kind.X, Kind.Z, Kind.SWAP, Kind.PERES), max_controls=2)
    narrow = random_netlist(rng, 6, 12, (Kind.S, Kind.T, Kind.TDG), max_controls=1)
    netlist = Netlist.of(6, [*wide.gates, Gate(Kind.Z, (0, ~1, 2, 3), (4,)), *narrow.gates])
    inputs = [sum((shot >> qubit & 1) << shot for shot in range(SHOTS)) for qubit in range(6)]
    ends, phases = simulated(km, netgen.to_string(netlist, "kmx"), 6, inputs)
    found = 0 * unitary(netlist)
    for shot, phase in enumerate(phases):
        end = sum((column >> shot & 1) << qubit for qubit, column in enumerate(ends))
        found[end, shot] = complex(-1) ** float(phase)
    assert equal_up_to_phase(found, unitary(netlist))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("X q0\nCX q0", 2, "CX takes a qubit, a qubit"),
        ("X q0\nCX q1 q1", 2, "uses a qubit twice"),
        ("H q0", 1, "unknown instruction 'H'"),
        ("X q0 if q1", 1, "X takes a qubit"),
        ("X q100000", 1, "past the limit"),
        ("X q0\nPUSH_CONDITION", 2, "needs a bit"),
        ('X q0\nREGISTER r0 "a\\z"', 2, "unknown escape"),
        ('X q0\nREGISTER r0 "a', 2, "a mark at each end"),
        ("# nothing", 1, "declares no qubits"),
        ("APPEND_TO_REGISTER b0 r0\nX q0 if b0\nHMR q0 b0", 2, "also receives an outcome"),
        ("APPEND_TO_REGISTER b0 r0\nR q0 if b0", 2, "depends on a classical input"),
        ("APPEND_TO_REGISTER b0 r0\nX q0\nBIT_INVERT b0", 3, "ends with a computed value"),
    ],
)
@pytest.mark.filterwarnings("ignore::netgen.NetgenWarning")
def test_faults_are_placed_and_named(text, line, cause):
    with pytest.raises(FileError, match=cause) as caught:
        netgen.from_string(text, "kmx")
    assert caught.value.line == line


H, MEASURE, CLEAR = one_qubit(Kind.H, 0), Gate(Kind.MEASURE, (), (0, 2)), flip(0, 2)


@pytest.mark.parametrize(
    "gates",
    [
        [H],
        [MEASURE, CLEAR],
        [H, MEASURE],
        [H, flip(1, 0), MEASURE, CLEAR],
        [H, MEASURE, flip(1, 0), CLEAR],
        [H, MEASURE, flip(0, ~2)],
        [H, H._replace(targets=(1,)), MEASURE, MEASURE._replace(targets=(1, 2)), CLEAR, flip(1, 2)],
    ],
)
def test_no_other_hadamard_or_measurement_is_written_as_hmr(gates):
    netlist = Netlist.of([Wire("a"), Wire("b"), Wire("m", 0, classical=True)], gates)
    with pytest.raises(NetgenError, match="only as part of HMR"):
        netgen.to_string(netlist, "kmx")
    assert "HMR q0 b0" in netgen.to_string(
        replace(netlist, gates=Netlist.of(netlist.wires, [H, MEASURE, CLEAR]).gates, blocks=()),
        "kmx",
    )


def test_names_constants_and_one_sided_buses_survive():
    wires = [Wire("a b"), Wire("one", 1, garbage=True), Wire("c"), Wire.clean("t"), Wire.clean("u")]
    buses = (Bus('say "#"', (2, 0), "input", signed=True), Bus("y", (1,), "output"))
    netlist = replace(Netlist.of(wires, [flip(3, 0), flip(1, 3), flip(3, 0)]), buses=buses)
    reading = netgen.from_string(netgen.to_string(netlist, "kmx"), "kmx")
    assert (reading.wires, reading.buses) == (netlist.wires, netlist.buses)


def signs_and_outputs(km, text, n):
    qubits = km.Circuit(text).num_qubits
    inputs = [sum((shot >> bit & 1) << shot for shot in range(SHOTS)) for bit in range(n)]
    ends, phases = simulated(km, text, qubits, inputs)
    outputs = [sum((end >> shot & 1) << at for at, end in enumerate(ends)) for shot in range(SHOTS)]
    return set(phases), outputs


@pytest.mark.parametrize("design", ["lookup", pytest.param("shallow", marks=pytest.mark.slow)])
def test_kickmix_accepts_a_measured_export_only_if_it_is_whole(km, cli, tmp_path, design):
    options = ["--design", design, "--gates", "clifford+t", "--measure", "--formats", "qasm"]
    assert cli("build", "schumacher", "-n", 6, *options).status == 0
    assert cli("convert", *tmp_path.glob("out/*.qasm"), "-o", "f.kmx").status == 0
    lines = (tmp_path / "f.kmx").read_text().splitlines()
    in_order = sorted(range(SHOTS), key=lambda x: (x.bit_count(), x))
    ranks = [in_order.index(x) for x in range(SHOTS)]
    assert signs_and_outputs(km, "\n".join(lines), 6) == ({0}, ranks)
    corrections = [index for index, line in enumerate(lines) if line.startswith("CZ")]
    assert len(corrections) == sum(line.startswith("HMR") for line in lines) > 5
    without_one = "\n".join(lines[: corrections[0]] + lines[corrections[0] + 1 :])
    assert signs_and_outputs(km, without_one, 6) == ({0, 1}, ranks)
