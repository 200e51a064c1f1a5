"""XOR and phase oracles, budgets, libraries, depth, inverse pairs and folders in `synth`."""

import json
import random

import numpy as np
import pytest
from random_logic import adder, random_graph, value_of
from support import ROOT, equal_up_to_phase, peer, run_classical, unitary

import netgen
from netgen import CheckFailed, NetgenError
from netgen.jobs.synthesis import choosing, sources
from netgen.limits import MAX_WIRES
from netgen.logic.graph import LogicGraph
from netgen.logic.optimisation import minimise_ands
from netgen.logic.structure import depth_of
from netgen.lowering.libraries import Library
from netgen.netlist import Netlist
from netgen.netlist.gates import flip
from netgen.synthesis import phases
from netgen.synthesis.tabulation import graph_of_values

ALU = ROOT / "examples" / "alu.v"
AND4 = ".i 4\n.o 1\n1111 1\n.e\n"
# Only 101 satisfies these clauses, so the simplified logic is one product.
CLAUSES = """module m(input a, b, c, output y);
assign y = (a | b) & (a | ~b) & (~b | ~c) & (b | c) & (c | ~a);
endmodule"""
MIX = """module mix(input [23:0] a, b, output [23:0] p, q);
assign p = a + b; assign q = b ^ {p[4:0], p[23:5]};
endmodule"""
UNMIX = """module unmix(input [23:0] q, p, output [23:0] b, a);
assign b = q ^ {p[4:0], p[23:5]}; assign a = p - b;
endmodule"""


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def random_table(seed, inputs, outputs):
    values = random.Random(seed).choices(range(1 << outputs), k=1 << inputs)
    return graph_of_values(values, outputs)


@pytest.mark.parametrize("options", [{}, {"ancillas": 0}, {"ancillas": 2}, {"objective": "depth"}])
def test_an_xor_oracle_adds_to_any_outputs(options):
    for seed in range(4):
        graph = random_table(seed, 4, 3)
        netlist = netgen.synthesize(graph, oracle="xor", effort="low", **options)
        assert [wire.constant for wire in netlist.wires[:7]] == [None] * 7
        ends = run_classical(netlist, range(128))
        assert ends == [x ^ value_of(graph, x % 16) << 4 for x in range(128)]


@pytest.mark.parametrize("ancillas", [None, 0, 1])
def test_a_phase_oracle_has_exactly_the_signs_of_its_function(ancillas, tmp_path):
    for table in (0, 0xFFFF, 0x0001, 0x8000, 0x1EE5, 0xB2D4):
        values = [table >> x & 1 for x in range(16)]
        netlist = netgen.synthesize(values, oracle="phase", ancillas=ancillas, effort="low")
        assert netlist.ancillas == tuple(range(4, netlist.qubits))
        assert ancillas is None or len(netlist.ancillas) <= ancillas
        netgen.export(netlist, tmp_path / "o.qasm")
        circuit = peer("qiskit").QuantumCircuit.from_qasm_file(str(tmp_path / "o.qasm"))
        columns = peer("qiskit.quantum_info").Operator(circuit).data[:16, :16]
        assert np.allclose(columns, np.diag([(-1) ** value for value in values]))


def test_an_output_that_is_read_stays_as_an_ancilla_in_the_minus_state():
    gates = [flip(1, 2), flip(2, 0), flip(1, 2), flip(1, 0)]  # This only adds qubit 0 to qubit 2.
    oracle = phases.as_phase_oracle(Netlist.of(3, gates), 2)
    assert oracle.ancillas == (2,)
    assert np.allclose(unitary(oracle)[:4, :4], np.diag([1, -1, 1, -1]))
    assert list(phases.with_sign_as_bit(oracle)[0].gates) == gates


def test_a_wrong_sign_and_an_xor_oracle_that_needs_zeros_are_caught(monkeypatch):
    change = phases._sign_change
    monkeypatch.setattr(phases, "_sign_change", lambda controls: change((~controls[0],)))
    with pytest.raises(CheckFailed):
        netgen.synthesize(lambda x: x == 7, 3, oracle="phase")
    plain = netgen.synthesize(adder(3))
    monkeypatch.setattr(choosing, "as_oracle", lambda *_, is_xor: plain)
    with pytest.raises(CheckFailed):
        netgen.synthesize(adder(3), oracle="xor")


def test_kept_structure_has_every_clause_even_within_a_budget(tmp_path):
    source = written(tmp_path / "m.v", CLAUSES)
    assert netgen.stats(netgen.synthesize(source)).toffoli == 3
    for ancillas in (None, 5):
        kept = netgen.synthesize(source, keep_structure=True, ancillas=ancillas)
        assert netgen.stats(kept).toffoli >= 2 * 9 - 1
        assert run_classical(kept, range(8)) == [x | (x == 5) << 3 for x in range(8)]


def test_measuring_erases_ands_without_t_gates(cli, tmp_path):
    source = written(tmp_path / "t.pla", AND4)
    command = ["synth", source, "--oracle", "phase", "--gates", "clifford+t", "-o"]
    assert cli(*command, "plain.qasm").status == cli(*command, "m.qasm", "--measure").status == 0
    plain, measured = (netgen.stats(netgen.read(name)) for name in ("plain.qasm", "m.qasm"))
    assert (plain.t, measured.t, measured.measurements) == (16, 8, 2)
    assert cli("verify", "m.qasm", "--against", "plain.qasm").status == 0


@pytest.mark.parametrize("options", [{}, {"garbage": True}, {"gates": "clifford+t"}])
def test_a_larger_budget_never_costs_more_and_ties_go_to_fewer_qubits(options):
    graph, ranks = random_table(3, 5, 3), []
    for ancillas in (1, 2, 4, 30):
        figures = netgen.stats(netgen.synthesize(graph, ancillas=ancillas, effort="low", **options))
        cost = (figures.t, figures.cx) if "gates" in options else figures.quantum_cost
        ranks.append((cost, figures.qubits))
    assert ranks == sorted(ranks, reverse=True)
    assert ranks[-1] < ranks[0]


def test_an_s_box_has_no_cliff_below_its_full_width():
    box = [value % 16 for value in random.Random(1).sample(range(64), 64)]
    options = {"in_place": False, "effort": "low", "objective": "toffoli"}
    wide, narrow = (netgen.synthesize(box, ancillas=each, **options) for each in (None, 6))
    assert len(narrow.ancillas) <= 6 < len(wide.ancillas)
    assert netgen.stats(narrow).toffoli < 1.5 * netgen.stats(wide).toffoli


@pytest.mark.parametrize("name", ["nct", "mct", "nct+peres", "mct+negative"])
def test_only_the_gates_of_the_library_are_written(cli, name):
    images = random.Random(0).sample(range(16), 16)
    netlist = netgen.synthesize(images, library=name, effort="low")
    assert Library.named(name).holds(netlist)
    assert run_classical(netlist, range(16)) == images
    assert name in cli("synth", ALU, "-o", "a.real", "--library", name, "--effort", "low").out
    assert Library.named(name).holds(netgen.read("a.real"))


def test_toffoli_depth_is_at_most_twice_the_and_depth():
    for seed in range(3):
        graph = random_graph(random.Random(seed), 7, 120, 4)
        netlist = netgen.synthesize(graph, objective="depth", effort="low")
        ands = depth_of(minimise_ands(graph, "low")).ands
        assert netgen.stats(netlist).toffoli_depth <= 2 * ands + 2
        assert run_classical(netlist, range(128)) == [
            x | value_of(graph, x) << 7 for x in range(128)
        ]
    chain = LogicGraph()
    chain.add_output("y", chain.all_of([chain.add_input(f"x{k}") for k in range(32)]))
    assert netgen.stats(netgen.synthesize(chain, objective="depth")).toffoli_depth == 9


@pytest.mark.slow
def test_a_wide_permutation_is_built_in_place_from_its_inverse(cli, tmp_path):
    source, inverse = written(tmp_path / "f.v", MIX), written(tmp_path / "g.v", UNMIX)
    assert "--inverse" in cli("synth", source, "-o", "f.real", "--in-place").err
    outcome = cli("synth", source, "--inverse", inverse, "-o", "f.real", "--effort", "low")
    assert "in place on qubits 0 to 47" in outcome.out
    assert "proved" in outcome.out
    states, mask = [random.Random(seed).getrandbits(48) for seed in range(50)], (1 << 24) - 1
    for x, end in zip(states, run_classical(netgen.read("f.real"), states), strict=True):
        p = x + (x >> 24) & mask
        assert end == p | (x >> 24 ^ (p >> 5 | p << 19) & mask) << 24
    both = written(tmp_path / "both.v", f"{MIX}\n{UNMIX}")
    cli("synth", both, "--top", "mix", "--inverse", "unmix", "-o", "g.real", "--effort", "low")
    assert list(netgen.read("g.real").gates) == list(netgen.read("f.real").gates)
    written(inverse, UNMIX.replace("p - b", "p - b ^ (q == 24'h5a5a5a && p == 24'h123456)"))
    outcome = cli("synth", source, "--inverse", inverse, "-o", "bad.real")
    assert (outcome.status, "does not undo" in outcome.err) == (1, True)
    assert not (tmp_path / "bad.real").exists()


def test_bits_that_pass_through_need_no_copy():
    add, subtract = (lambda a, b, s=s: a | (b + s * a) % 8 << 3 for s in (1, -1))
    netlist = netgen.synthesize(add, (3, 3), inverse=subtract, ancillas=3, effort="low")
    assert netlist.qubits == 9
    assert run_classical(netlist, range(64)) == [add(x % 8, x >> 3) for x in range(64)]


def test_a_spec_keeps_its_constants_and_garbage(cli, tmp_path):
    header = ".numvars 3\n.variables a b c\n.outputs g g y\n.constants --1\n.garbage 11-\n"
    rows = "".join(f"{row}\n" for row in ["---", "--1", "---", "--1", "---", "--1", "---", "--0"])
    source = written(tmp_path / "nand.spec", f"{header}.begin\n{rows}.end\n")
    assert cli("synth", source, "-o", "nand.real").status == 0
    netlist = netgen.read("nand.real")
    assert (netlist.qubits, netgen.stats(netlist).toffoli) == (3, 1)
    assert [end >> 2 for end in run_classical(netlist, range(4))] == [1, 1, 1, 0]


def test_outputs_stay_last_when_an_embedding_must_borrow_a_qubit():
    images = [*range(14), 15, 14]
    netlist = netgen.synthesize(
        images, garbage=True, in_place=False, gates="clifford+t", effort="low"
    )
    assert [wire.garbage for wire in netlist.wires] == [True] + [False] * 4
    ends = np.abs(unitary(netlist)[:, :16]).argmax(axis=0)
    assert list(ends >> 1) == images
    assert equal_up_to_phase(unitary(netlist)[:, :16], np.eye(32)[:, ends])


def test_too_many_ports_name_the_limit():
    graph = LogicGraph()
    for index in range(MAX_WIRES // 2 + 1):
        graph.add_output(f"y{index}", graph.add_input(f"x{index}"))
    with pytest.raises(NetgenError, match="past the limit of 100,000 qubits; split"):
        netgen.synthesize(graph)


def test_a_refusal_of_the_ports_names_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sources, "MAX_WIRES", 4)
    (tmp_path / "and.pla").write_text(AND4)
    with pytest.raises(NetgenError, match=r"and\.pla: the logic's 4 inputs and 1 output are past"):
        netgen.synthesize(tmp_path / "and.pla")


@pytest.mark.slow
def test_a_folder_gives_a_row_for_each_file_and_goes_past_a_bad_one(cli, tmp_path):
    (folder := tmp_path / "logic").mkdir()
    for name, text in {"a.pla": AND4, "a.v": CLAUSES, "bad.pla": ".i x\n"}.items():
        written(folder / name, text)
    outcome = cli("synth", folder, "-o", "out/", "--json")
    assert outcome.status == 2
    assert [row.get("toffoli") for row in json.loads(outcome.out)] == [5, 3, None]
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.pla.real", "a.v.real"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--oracle", "phase", "-o", "o.qasm"], "one output bit"),
        (["--oracle", "phase", "-o", "o.real"], "cannot hold a phase oracle"),
        (["--oracle", "xor", "--garbage", "-o", "o.real"], "keeps its inputs"),
        (["--measure", "-o", "o.qasm"], "--measure needs"),
        (["--keep-structure", "--in-place", "-o", "o.real"], "give --inverse"),
        (["--inverse", ALU, "-o", "o.real"], "must be equal"),
        (["--library", "nand", "-o", "o.real"], "unknown library"),
    ],
)
def test_options_that_cannot_be_met_are_refused(cli, options, message):
    outcome = cli("synth", ALU, *options)
    assert (outcome.status, message in outcome.err) == (2, True)
