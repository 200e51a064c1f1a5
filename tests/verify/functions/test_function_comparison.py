"""Comparing Boolean functions: no two that differ may pass, and verdicts say what they assume."""

import random
from dataclasses import replace
from pathlib import Path

import pytest
from formats.logic.functions import logic_in, random_graph, rows_of, yosys
from netlist_logic import graph_of
from support import mutant, random_netlist, run_classical, shared

from netgen import Design, NetgenError, Undecided
from netgen.formats import write
from netgen.formats.logic import read_logic, write_logic
from netgen.logic.sat import sweeping
from netgen.lowering import lower
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.verify import driver
from netgen.verify.functions import compare_with_function
from netgen.verify.methods.table import METHODS

pytestmark = pytest.mark.usefixtures("cli")


def module(ports, body):
    return logic_in("m.v", f"module m({ports}); {body} endmodule")


def circuit(wires, *gates):
    flips = [Gate(Kind.X, tuple(gate[:-1]), (gate[-1],)) for gate in gates]
    return replace(Netlist.of(len(wires), flips), wires=tuple(wires))


@pytest.fixture
def only_sweeping(monkeypatch):
    """Leave every question to the solver, with signatures so short that most nodes look alike."""
    patient = next(row for row in METHODS[::-1] if row.name == "SAT sweeping")
    monkeypatch.setattr(driver, "METHODS", [patient._replace(need=METHODS[0].need)])
    monkeypatch.setattr(driver.simulation, "follow_up", lambda question: None)
    monkeypatch.setattr(sweeping, "_SIGNATURE_BITS", 8)


def test_sweeping_agrees_with_truth_tables(only_sweeping):
    rng, equal = random.Random(0), 0
    for _ in range(150):
        graph = random_graph(rng, 6, 40, 3)
        write_logic(graph, name := rng.choice(["t.pla", "t.aag"]))
        other = read_logic(name)
        if rng.random() < 0.6:
            cube = other.all_of(port.literal ^ rng.randrange(2) for port in other.inputs)
            port = other.outputs[1]
            field = rng.choice(["literal", "literal", "dont_care"])
            changed = rng.choice([other.or_, other.xor])(getattr(port, field), cube)
            other.outputs[1] = port._replace(**{field: changed})
        ours, theirs = rng.sample([graph, other], 2)
        pairs = zip("".join(rows_of(ours)), "".join(rows_of(theirs)), strict=True)
        expected = all(wanted in ("-", actual) for actual, wanted in pairs)
        check = compare_with_function(ours, theirs)
        assert (check.passed and check.strength == "proved") == expected
        equal += expected
    assert 50 < equal < 120


def test_mutant_circuits_agree_with_simulation(only_sweeping):
    rng, verdicts = random.Random(1), set()
    for _ in range(80):
        netlist = random_netlist(rng, 6, 25, (Kind.X, Kind.X, Kind.SWAP, Kind.PERES), 3)
        changed = mutant(netlist, rng) if rng.random() < 0.7 else netlist
        write_logic(graph_of(netlist), "t.pla")
        expected = run_classical(changed, range(64)) == run_classical(netlist, range(64))
        assert compare_with_function(changed, read_logic("t.pla")).passed == expected
        verdicts.add(expected)
    assert verdicts == {True, False}


WIDE = "input [31:0] a, b, output [31:0] y"


def test_one_wrong_input_in_billions_is_found():
    reference = module(WIDE, "assign y = a + b;")
    check = compare_with_function(module(WIDE, "assign y = a - ~b - 1;"), reference)
    assert check.strength == "proved"
    wrong = module(WIDE, "assign y = a + b + (a + b == 77 && a == 123456789);")
    check = compare_with_function(wrong, reference)
    assert check.hints == (f"with a = 123456789, b = {2**32 + 77 - 123456789}, y is 78 and not 77",)


def test_without_a_proof_the_verdict_says_so_and_samples_are_aimed(monkeypatch):
    brief = [row._replace(seconds=0.02) if row.seconds in (8, 30) else row for row in METHODS]
    monkeypatch.setattr(driver, "METHODS", brief)
    ports = "input [15:0] a, b, output [15:0] y"
    reference = module(ports, "assign y = a * b;")
    commuted = module(ports, "assign y = b * a;")
    assert "samples (not a proof)" in str(compare_with_function(commuted, reference))
    wrong = module(ports, "assign y = b * a ^ ({a, b} == 32'h5a3c96e1);")
    assert not compare_with_function(wrong, reference)
    with pytest.raises(Undecided, match="--timeout"):
        compare_with_function(commuted, reference, prove=True, timeout=0.3)


def test_an_input_that_the_reference_lacks_takes_every_value():
    reference = module("input a, b, output y", "assign y = a & b;")
    ports = "input c, b, a, output y, z"
    assert not compare_with_function(module(ports, "assign y = a & b | c, z = 0;"), reference)
    check = compare_with_function(module(ports, "assign y = a & b, z = c;"), reference)
    assert str(check) == "equal on all 8 inputs; ports matched by name; output z is not compared"
    with pytest.raises(NetgenError, match="the reference has 3 inputs, but the file has only 2"):
        compare_with_function(reference, module(ports, "assign y = a & b, z = c;"))


def test_ports_go_by_name_then_by_position_unless_they_are_listed():
    reference = module("input [1:0] a, b, output [1:0] y", "assign y = a - b;")
    assert compare_with_function(
        module("input [1:0] b, a, output [1:0] y", "assign y = a - b;"), reference
    )
    renamed = module("input [1:0] q, p, output [1:0] r", "assign r = p - q;")
    assert not compare_with_function(renamed, reference)
    assert compare_with_function(renamed, reference, inputs=["p", "q[0]", 1])
    for listed in (["p"], ["p", "p"], ["p", "nothing"]):
        with pytest.raises(NetgenError, match="must name 4 different inputs"):
            compare_with_function(renamed, reference, inputs=listed)


def test_a_match_by_position_that_goes_against_the_names_is_pointed_out():
    reference = module("input a, b, c, output y", "assign y = a & ~b ^ c;")
    crossed = module("input b, a, d, output y", "assign y = b & ~a ^ d;")
    assert "the reference's a is b here, not a" in str(compare_with_function(crossed, reference))


def test_an_unknown_output_is_not_equal_to_a_known_one():
    known, unknown = (module("input a, output y", f"assign y = a ? 1'b{v} : 1;") for v in "0x")
    assert "don't-cares are not compared" in str(compare_with_function(known, unknown))
    assert compare_with_function(unknown, known).counterexample.actual.startswith("0bx")


ORACLE = [Wire("a"), Wire("b"), Wire("y", 0), Wire("t", 0, ancilla=True)]


@pytest.mark.parametrize(
    ("gates", "wrong"),
    [
        ([(0, 1, 3), (3, 2), (0, 1, 3)], None),
        ([(0, 1, 3), (3, 2)], "t"),
        ([(0, 1, 2), (1, 0)], "a"),
        ([(0, ~1, 2)], "y"),
    ],
)
def test_an_oracle_must_keep_its_inputs_and_clear_its_ancillas(gates, wrong):
    reference = module("input a, b, output y", "assign y = a & b;")
    check = compare_with_function(circuit(ORACLE, *gates), reference)
    assert check.passed if wrong is None else f"(wrong on {wrong})" in check.counterexample.actual
    assert "y, t are held at 0" in check.assumptions


def test_each_side_has_its_own_constants():
    reference = module("input a, b, output y", "assign y = a & b;")
    nand = circuit([*ORACLE[:2], Wire("y", 1)], (0, 1, 2))
    assert not compare_with_function(nand, reference)
    assert not compare_with_function(reference, nand)
    assert compare_with_function(reference, circuit(ORACLE[:3], (0, 1, 2)))


def test_ports_called_in_and_out_need_not_be_one_qubit():
    reference = module("input x_in, output x_out", "assign x_out = ~x_in;")
    assert compare_with_function(circuit([Wire("x")], (0,)), reference)
    assert compare_with_function(circuit([Wire("x_in"), Wire("x_out", 0)], (~0, 1)), reference)
    assert not compare_with_function(circuit([Wire("x"), Wire("spare")], (0,), (0, 1)), reference)


def test_a_reference_of_nothing_but_garbage_is_refused():
    with pytest.raises(NetgenError, match="nothing can be compared"):
        compare_with_function(
            module("input a, output y", "assign y = a;"), circuit([Wire("a", garbage=True)])
        )


def test_lowered_circuits_are_checked_with_their_phases():
    reference = module("input a, b, output y", "assign y = a & b;")
    lowered = lower(circuit(ORACLE[:3], (0, 1, 2)), "clifford+t")
    assert "with phases" in str(compare_with_function(lowered, reference))
    for extra in (Gate(Kind.Z, (0,), (1,)), Gate(Kind.H, (), (2,)), Gate(Kind.X, (0,), (2,))):
        wrong = replace(Netlist.of(3, [*lowered.gates, extra]), wires=lowered.wires)
        assert not compare_with_function(wrong, reference)


def test_outputs_in_another_order_are_pointed_out(cli):
    (real,), (pla,) = shared("benchmarks/real/rd53_131.real"), shared("benchmarks/pla/rd53.pla")
    write_logic(read_logic(pla), "rd53.blif")
    for reference in (pla, "rd53.blif"):
        outcome = cli("verify", real, "--against", reference)
        assert outcome.status == 1
        assert "matched by position" in outcome.out
        assert "with --outputs g,a,f it is equal on all 32 inputs" in outcome.out
        assert cli("verify", real, "--against", reference, "--outputs", "g,a,f").status == 0


def test_xnor_is_one_operator(cli):
    (xnor,), (xor_not,) = shared("cases/xnor_op.v"), shared("cases/xor_not.v")
    assert cli("verify", xnor, "--against", xor_not).status == 1
    pairs = zip(rows_of(read_logic(xnor)), rows_of(read_logic(xor_not)), strict=True)
    assert sum(first != second for first, second in pairs) == 4
    assert cli("stats", *shared("cases/yosys_style.v")).status == 0


def synthesised(netlist):
    write(netlist, "f.v")
    yosys("read_verilog f.v; synth; write_verilog -noexpr y.v; write_blif y.blif")


def test_a_yosys_netlist_checks_against_f_and_against_its_source(cli):
    synthesised(Design(5).netlist())
    text = Path("y.v").read_text(encoding="utf-8")
    Path("wrong.v").write_text(text.replace("$_XOR_", "$_XNOR_", 1), encoding="utf-8")
    for name, status in (("y.v", 0), ("y.blif", 0), ("wrong.v", 1)):
        assert cli("verify", name, "--schumacher", 5).status == status
        assert cli("verify", name, "--against", "f.v", "--prove").status == status
        assert cli("verify", "f.v", "--against", name).status == status
    assert cli("verify", "y.blif", "--schumacher", 5, "--inverse").status == 1
    assert cli("verify", "y.blif", "--schumacher", 4).status == 1


@pytest.mark.parametrize("dirty", [False, True])
def test_logic_that_leaves_an_ancilla_set_differs(cli, dirty):
    netlist = Design(22).netlist()
    write(netlist, "f.real")
    assert cli("convert", "f.real", "-o", "f.blif").status == 0
    graph = read_logic("f.blif")
    rare = graph.all_of(port.literal ^ k % 2 for k, port in enumerate(graph.inputs[:22]))
    port = graph.outputs[-1]
    graph.outputs[-1] = port._replace(literal=graph.xor(port.literal, rare * dirty))
    check = compare_with_function(graph, netlist)
    assert check.passed != dirty
    assert dirty or check.strength == "proved"


def test_a_reference_s_ancillas_are_held_only_if_the_widths_differ():
    ports = "input x_in, ancilla_in, output x_out, ancilla_out"
    reference = module(ports, "assign x_out = x_in ^ ancilla_in, ancilla_out = ancilla_in;")
    wires = [Wire("x"), Wire("s", 0, ancilla=True), Wire("t", 0, ancilla=True)]
    assert "swap the two files" in str(compare_with_function(circuit(wires[:2]), reference))
    assert compare_with_function(reference, circuit(wires[:2]))
    for width in (1, 3):
        check = compare_with_function(circuit(wires[:width]), reference)
        assert check.passed
        assert "the reference's ancilla_in is held at 0" in check.assumptions


def test_a_reference_that_leaves_an_ancilla_set_is_reported():
    logic = module("input a, b, output y", "assign y = a & b;")
    check = compare_with_function(logic, circuit(ORACLE, (0, 1, 3), (3, 2)))
    assert check.counterexample.actual == "the reference's ancilla t ends at 1"


def test_a_circuit_that_does_not_lift_must_give_its_values_with_certainty():
    buffer = module("input a, output y", "assign y = a;")
    turn = Gate(Kind.U, (), (1,), (0.7, 0.0, 0.0))
    spare_turned, coin = Netlist.of(2, [turn]), Netlist.of(2, [turn._replace(targets=(0,))])
    check = compare_with_function(spare_turned, buffer, inputs=[0], outputs=[0])
    assert (check.passed, check.strength, check.phases) == (True, "all inputs", False)
    assert "phases are not compared" in check.assumptions
    assert not compare_with_function(coin, buffer, inputs=[0], outputs=[0])


@pytest.mark.parametrize("where", ["nowhere", "circuit", "logic"])
def test_samples_with_amplitudes_are_aimed_at_both_sides(where):
    needle = "a == 30'h2aaaaaaa" if where == "logic" else "0"
    logic = module("input [29:0] a, output y", f"assign y = a[0] ^ ({needle});")
    gates = [Gate(Kind.U, (), (31,), (0.7, 0.0, 0.0)), Gate(Kind.X, (0,), (30,))]
    gates += [Gate(Kind.X, tuple(k if k % 2 else ~k for k in range(30)), (30,))] * (
        where == "circuit"
    )
    check = compare_with_function(Netlist.of(32, gates), logic, inputs=range(30), outputs=[30])
    assert (check.passed, check.strength) == (where == "nowhere", "samples")
