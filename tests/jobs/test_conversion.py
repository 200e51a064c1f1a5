"""`convert` writes every format, says what it wrote, and names a gate that stands in the way."""

import random
from pathlib import Path

import pytest
from support import equal_up_to_phase, peer, random_netlist, run_classical, unitary

from netgen import CheckFailed, Design, NetgenError, build, convert, lifting, read, write
from netgen.formats import from_string
from netgen.formats.logic import read_logic
from netgen.jobs import Output
from netgen.lowering import lower
from netgen.netlist import Kind, Netlist
from netgen.netlist.gates import flip
from netgen.schumacher import f

ADDER = """# By A. Author; `credit */ stays
# synthesis translate_off
.variables a b c d
.inputs a b c 0
.outputs g g sum carry
.constants ---0
.garbage 11--
.begin
t3 a b d
t2 a b
t3 b c d
t2 b c
.end
"""


@pytest.fixture
def adder(cli):
    Path("adder.real").write_text(ADDER)
    return "adder.real"


@pytest.mark.parametrize("suffix", [".real", ".tfc", ".qc", ".qasm", ".qasm3", ".v"])
def test_comments_and_labels_carry_over_as_text_and_do_not_pile_up(suffix, adder):
    convert(adder, f"once{suffix}")
    convert(f"once{suffix}", f"twice{suffix}")
    once, twice = read(f"once{suffix}"), read(f"twice{suffix}")
    assert once.comments == ("By A. Author; `credit * / stays", "> synthesis translate_off")
    assert (twice.comments, twice.wires) == (once.comments, read(adder).wires)
    if suffix in (".qasm", ".qasm3", ".v"):
        lines = Path(f"once{suffix}").read_text().splitlines()
        assert any("carry" in line and "netgen:" not in line for line in lines)


def test_the_summary_names_every_file(cli, adder):
    assert cli("convert", adder, "-o", "out/a.v", "--pipeline", 1).out.splitlines() == [
        "Read adder.real: 4 gates on 4 qubits.",
        "The pipeline has a latency of 2 clock cycles.",
        "Wrote out/a.v and out/a_tb.sv. Read back and checked: proved equal on all inputs.",
    ]
    assert sorted(path.name for path in Path("out").iterdir()) == ["a.v", "a_tb.sv"]


def test_data_ports_leave_out_constants_and_garbage(adder):
    for name in ("a.v", "a.blif", "a.aig", "a.pla"):
        assert convert(adder, name, data_ports=True)
        graph = read_logic(name)
        outputs = graph.evaluate([0xAA, 0xCC, 0xF0], 0xFF, [port.literal for port in graph.outputs])
        assert list(outputs) == [0b10010110, 0b11101000], name


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("adder.real -o b.qasm --pipeline 4", "--pipeline applies only to Verilog"),
        ("adder.real -o b.v --pipeline 0", "1 or more"),
        ("adder.real -o b.real --data-ports", "--data-ports applies only to"),
        ("adder.real -o b.txt", "use one of .real"),
        ("a.blif -o b.real", "with synth"),
    ],
)
def test_what_does_not_apply_is_refused(arguments, cause, cli, adder):
    convert(adder, "a.blif")
    status, out, err = cli("convert", *arguments.split())
    assert (status, out, err.count("\n"), cause in err) == (2, "", 1, True)
    assert len(list(Path().iterdir())) == 2


@pytest.mark.parametrize(
    ("statement", "target", "problem"),
    [
        ("t q[3];", "a.real", r"\(t on q3\).*phases"),
        ("h q[3];", "a.v", r"\(h on q3\).*superpositions"),
        ("cz q[3], r[0];", "a.blif", r"\(cz on q3, r0\)"),
        ("u1(0.1) q[3];", "a.qc", r"\(u\(0, 0, 0.1\) on q3\).*beyond Clifford\+T"),
        ("measure q[3] -> c[0];", "a.tfc", r"\(measure on q3, c0\).*measurements"),
        ("reset q[3];", "a.qc", r"\(reset on q3\).*resets"),
    ],
)
def test_the_gate_in_the_way_is_named_with_its_line(statement, target, problem, tmp_path):
    toffoli = "h q[2];\nccz q[0], q[1], q[2];\nh q[2];\n"
    text = f"qreg q[4]; qreg r[1]; creg c[1];\n{toffoli * 9}{statement}\n{toffoli}"
    (source := tmp_path / "in.qasm").write_text(text)
    with pytest.raises(NetgenError, match=f"in.qasm:29: gate 28 {problem}"):
        convert(source, tmp_path / target)
    assert list(tmp_path.iterdir()) == [source]


def test_rotations_by_eighths_of_a_turn_go_into_qc(tmp_path):
    text = "qreg q[2]; rz(pi/4) q[0]; u3(pi/2, -pi/4, pi) q[1]; cu1(pi/2) q[0], q[1]; id q[0];"
    (tmp_path / "a.qasm").write_text(text)
    assert convert(tmp_path / "a.qasm", tmp_path / "a.qc").strength == "proved"
    assert equal_up_to_phase(unitary(read(tmp_path / "a.qc")), unitary(from_string(text, "qasm")))


def test_v_gates_stay_in_a_real_file(tmp_path):
    netlist = random_netlist(random.Random(0), 3, 9, (Kind.V, Kind.VDG, Kind.X), max_controls=1)
    write(netlist, tmp_path / "a.real")
    convert(tmp_path / "a.real", tmp_path / "b.real")
    assert read(tmp_path / "b.real").gates == netlist.gates


@pytest.mark.parametrize(("gates", "suffix"), [("cx", ".v"), ("clifford+t", ".real")])
def test_a_lowered_circuit_is_written_as_toffolis(gates, suffix, cli):
    netlist = random_netlist(random.Random(1), 7, 12, max_controls=3)
    write(lower(netlist, gates), "a.qasm")
    outcome = cli("convert", "a.qasm", "-o", f"b{suffix}")
    assert "lifted to" in outcome.out and "with phases" in outcome.out
    assert run_classical(read(f"b{suffix}"), range(128)) == run_classical(netlist, range(128))


def test_measured_uncomputation_lifts_and_the_verdict_holds_the_ancillas(tmp_path):
    built = build(Design(4), tmp_path, Output(("qasm",), gates="clifford+t", measure=True))
    assert "held at 0" in str(convert(tmp_path / f"{built.name}.qasm", tmp_path / "a.real"))
    assert run_classical(read(tmp_path / "a.real"), range(16)) == [f(x, 4) for x in range(16)]


def test_qiskits_relative_phase_pairs_and_widest_nots_become_toffolis(tmp_path):
    circuit = peer("qiskit").QuantumCircuit(15)
    circuit.rccx(0, 1, 2)
    circuit.cx(2, 3)
    circuit.rccx(0, 1, 2)
    circuit.mcx(list(range(14)), 14)
    (tmp_path / "a.qasm").write_text(peer("qiskit.qasm2").dumps(circuit))
    assert convert(tmp_path / "a.qasm", tmp_path / "a.real").strength != "samples"
    wanted = Netlist.of(15, [flip(2, 0, 1), flip(3, 2), flip(2, 0, 1), flip(14, *range(14))])
    states = range(1 << 15)
    assert run_classical(read(tmp_path / "a.real"), states) == run_classical(wanted, states)


def test_a_toffoli_with_a_left_over_phase_is_refused(tmp_path):
    (tmp_path / "a.qasm").write_text("qreg q[3];\nx q[0];\nrccx q[0], q[1], q[2];")
    with pytest.raises(NetgenError, match=r"a.qasm:3: gate 2 \(rccx on q0, q1, q2\)"):
        convert(tmp_path / "a.qasm", tmp_path / "a.real")


def test_a_wrong_lifting_is_not_written(tmp_path, monkeypatch):
    (tmp_path / "a.qasm").write_text("qreg q[2]; h q[1]; cz q[0], q[1]; h q[1];")
    wrong = lifting.Lifting(Netlist.of(2, [flip(0, 1)]), None, 0.0)
    monkeypatch.setattr(lifting, "lift", lambda *_, **__: wrong)
    with pytest.raises(CheckFailed):
        convert(tmp_path / "a.qasm", tmp_path / "a.real")
    assert not (tmp_path / "a.real").exists()


def test_v_gates_that_are_classical_only_on_the_constants(cli):
    Path("b.real").write_text(".variables a b\n.constants 1-\n.begin\nv a b\nv b\n.end")
    assert "a is held at 1" in str(convert("b.real", "b.v"))
    assert run_classical(read("b.v"), [0b01, 0b11]) == [0b11, 0b01]


def test_an_input_is_replaced_only_by_the_same_circuit(adder):
    for name in ("a.v", "a.blif", "a.pla"):
        convert(adder, name)
    for name, options in [("a.v", {"data_ports": True}), ("a.blif", {}), ("a.pla", {})]:
        before = Path(name).read_bytes()
        with pytest.raises(NetgenError, match="is an input"):
            convert(name, name, **options)
        assert Path(name).read_bytes() == before
    assert convert("a.v", "a.v")
