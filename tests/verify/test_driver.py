"""The driver believes no method on its word, and no verdict claims more than was established."""

import random
from dataclasses import replace
from itertools import combinations
from math import comb

import pytest
from support import ROOT, random_netlist
from verify.alone import verdict_by

from netgen import CheckFailed, NetgenError, Undecided, export
from netgen.budget import Budget, check_time, current_deadline, time_limit
from netgen.lang import Program
from netgen.logic import TruthTable
from netgen.logic.graph import LogicGraph
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.optimiser.stages import Stage
from netgen.passes import lower
from netgen.verify import Matching, compare, compare_with_table, driver, prove
from netgen.verify.cases import Cases, check_cases, check_function
from netgen.verify.comparison import check_ancillas, compare_in_stages
from netgen.verify.functions import compare_with_function
from netgen.verify.methods import lifting, miter, simulation
from netgen.verify.methods.findings import Equal, Witness
from netgen.verify.methods.table import METHODS, as_markdown
from netgen.verify.question import Subset

WIDE = random_netlist(random.Random(0), 40, 30)
CZ = Gate(Kind.Z, (3,), (7,))


def with_gates(netlist, *gates):
    return replace(netlist, gates=Gates.of([*netlist.gates, *gates]), blocks=())


def only(monkeypatch, *runs):
    """Replace the table by methods that take every question."""
    row = next(row for row in METHODS if row.name == "Every input")
    monkeypatch.setattr(driver, "METHODS", [row._replace(name="Test", run=run) for run in runs])


def test_a_fault_in_lifting_is_caught_by_the_samples_after_the_proof(monkeypatch):
    real = lifting.sum_paths

    def without_cz(netlist, *rest):
        kept = Gates.of(gate for gate in netlist.gates if gate != CZ)
        lifted = real(replace(netlist, gates=kept, blocks=()), *rest)
        lifted.stop = len(netlist.gates)
        return lifted

    monkeypatch.setattr(lifting, "sum_paths", without_cz)
    wrong = with_gates(lower(WIDE, "clifford+t"), CZ)
    assert verdict_by(lifting.lift_both, wrong, WIDE).strength == "proved"
    for check in (compare(wrong, WIDE), prove(wrong, WIDE)):
        assert not check
        assert "'Lift both' missed this difference" in str(check)


def test_a_witness_counts_only_if_a_simulator_shows_it(monkeypatch):
    only(monkeypatch, lambda *_: Witness((5, 9)), simulation.samples)
    assert compare(with_gates(WIDE, flip(0), flip(0)), WIDE).passed


def test_a_simulated_difference_that_cannot_be_replayed_is_no_pass(monkeypatch):
    only(monkeypatch, simulation.every_input, lambda *_: Equal())
    monkeypatch.setattr(simulation, "replay", lambda *_: None)
    monkeypatch.setattr(simulation, "follow_up", lambda *_: None)
    with pytest.raises(Undecided):
        compare(Netlist.of(2, [flip(0)]), Netlist.of(2, []))


def test_samples_are_never_a_proof(monkeypatch):
    only(monkeypatch, simulation.samples)
    with pytest.raises(Undecided, match="not a proof"):
        prove(with_gates(WIDE, flip(0), flip(0)), WIDE)


def test_the_time_limit_holds_without_a_proof_and_leaves_the_samples(monkeypatch):
    def endless(question, attempt):
        with time_limit(1e-9):
            while True:
                check_time()

    only(monkeypatch, simulation.samples, endless, lambda *_: Equal())
    assert compare(with_gates(WIDE, flip(0), flip(0)), WIDE).strength == "samples"
    with time_limit(1e-9), pytest.raises(Undecided, match="--timeout"):
        prove(WIDE, WIDE, timeout=600)


def test_a_witness_is_replayed_even_if_the_time_is_up(monkeypatch):
    def late(question, attempt):
        monkeypatch.setattr(current_deadline(), "_end", 0)
        return Witness((0,))

    only(monkeypatch, lambda *_: Equal("samples", 1), late)
    monkeypatch.setattr(simulation, "follow_up", lambda *_: None)
    with time_limit(600):
        assert not compare(with_gates(WIDE, flip(0)), WIDE)


def test_a_spent_budget_is_no_proof():
    graphs = [LogicGraph(), LogicGraph()]
    for graph, needle in zip(graphs, (0, 1), strict=True):
        inputs = [graph.add_input(f"x{k}") for k in range(40)]
        graph.add_output("y", needle and graph.all_of(x ^ k % 2 for k, x in enumerate(inputs)))
    assert not compare_with_function(*graphs)
    with pytest.raises(Undecided):
        miter.satisfy_any(graph, [graph.outputs[0].literal], Budget(0))


def erased_and_into(bit, padding):
    wires = [*(Wire(f"q{k}") for k in range(30)), Wire.clean("a")]
    wires += [Wire(f"m{k}", 0, classical=True) for k in range(2)]
    gates = [*[flip(0, 1)] * padding, flip(30, 0, 1), one_qubit(Kind.H, 30)]
    gates += [Gate(Kind.MEASURE, (), (30, bit)), Gate(Kind.Z, (bit, 0), (1,)), flip(30, bit)]
    return Netlist.of(wires, gates)


@pytest.mark.parametrize("padding", [2, pytest.param(21_000, marks=pytest.mark.slow)])
def test_measured_bits_are_compared_however_long_the_circuits_are(padding, monkeypatch):
    monkeypatch.setattr(simulation, "follow_up", lambda *_: None)
    one, other = erased_and_into(31, padding), erased_and_into(32, padding)
    assert not compare(one, other)
    assert not prove(one, other, Matching(strict=True))
    assert compare(one, erased_and_into(31, 0)).strength == "proved"


def test_a_check_that_compared_nothing_is_refused():
    wire = Netlist.of(1, [])
    with pytest.raises(NetgenError, match="nothing to compare"):
        compare_with_table(wire, TruthTable(1, 1, [("-", "-")]))
    with pytest.raises(NetgenError, match="nothing was compared"):
        compare(wire, lambda q0: {}, where=lambda q0: False)
    with pytest.raises(NetgenError, match="nothing to compare"):
        check_ancillas(wire)
    with pytest.raises(NetgenError, match="two outputs"):
        check_cases(wire, Cases(1, [0, 0], [1, 0], exhaustive=False))


def test_a_verdict_says_how_much_was_left_out():
    check = compare_with_table(Netlist.of(2, []), TruthTable(2, 2, [("1-", "1-"), ("01", "01")]))
    assert "don't-cares are not compared (25% of the output values)" in check.assumptions
    one_row = TruthTable(40, 1, [("10" * 20, "1")], off_rows=[])
    assert "over 99%" in str(compare_with_table(Netlist.of(40, []), one_row, outputs=["q0"]))
    assert not compare_with_table(Netlist.of(40, []), one_row, outputs=["q1"])


def left_set_where_equal(is_dirty, has_phase=False):
    program = Program()
    X, Y, T = program.register("X", 32), program.register("Y", 32), program.ancillas("T", 1)
    X += 12345
    T ^= X < Y
    T ^= (X <= Y) if is_dirty else (X < Y)
    if has_phase:
        program.flip_phase(X[0])
    return program.netlist()


@pytest.mark.parametrize("has_phase", [False, True])
def test_an_export_proves_its_ancillas_clean(tmp_path, has_phase):
    with pytest.raises(CheckFailed, match="ancilla T0 ends at 1"):
        export(left_set_where_equal(True, has_phase), tmp_path / "dirty.qasm")
    assert not list(tmp_path.iterdir())
    assert not export(left_set_where_equal(False, has_phase), tmp_path / "clean.qasm").assumptions


def test_ancillas_that_were_only_sampled_are_named_in_the_verdict(monkeypatch, tmp_path):
    monkeypatch.setattr(driver, "METHODS", [row for row in METHODS if row.name != "Lift both"])
    netlist = left_set_where_equal(False)
    for check in (compare(netlist, netlist), export(netlist, tmp_path / "a.real")):
        assert check.strength == "proved"
        assert "that the ancillas return to 0 was only sampled" in check.assumptions


@pytest.mark.parametrize("suffix", [".blif", ".aig", ".pla"])
def test_export_writes_logic_too(tmp_path, suffix):
    assert export(Netlist.of(3, [flip(2, 0, 1)]), tmp_path / f"x{suffix}")
    assert [path.name for path in tmp_path.iterdir()] == [f"x{suffix}"]


def of_weight_two(n):
    def members():
        return (1 << low | 1 << high for low, high in combinations(range(n), 2))

    def draw(count):
        rng = random.Random(0)
        return [sum(1 << bit for bit in rng.sample(range(n), 2)) for _ in range(min(count, 64))]

    return Subset("only weight 2 counts", lambda x: x.bit_count() == 2, comb(n, 2), members, draw)


@pytest.mark.parametrize("gates", ["toffoli", "clifford+t"])
def test_only_the_inputs_of_a_subset_count(gates):
    def check(*steps):
        netlist = Netlist.of(30, steps)
        netlist = netlist if gates == "toffoli" else lower(netlist, gates)
        return check_function(netlist, 30, lambda x: x, of_weight_two(30))

    assert str(check(flip(0, 1, 2, 3))).startswith("equal on all 435 inputs")
    assert check(flip(0, 1, 2, 3)).assumptions == ("only weight 2 counts",)
    assert check(flip(0, 1, 2)).counterexample.input == f"0b{6:030b}"


def test_a_witness_outside_the_subset_is_no_difference():
    sign = Netlist.of(5, [Gate(Kind.Z, (0, 1), (2,))])
    assert check_function(sign, 5, lambda x: x, of_weight_two(5), prove=True)


def test_a_subset_of_very_wide_inputs_is_sampled():
    netlist = Netlist.of(34_000, [flip(33_999, 0, 1, 2)])
    check = check_function(netlist, 20_000, lambda x: x, of_weight_two(20_000))
    assert (check.passed, check.strength, check.cases) == (True, "samples", 64)


def test_stages_are_not_trusted(monkeypatch):
    lowered = lower(WIDE, "clifford+t")
    wrong, via = with_gates(lowered, CZ), [Stage(WIDE), Stage(lowered)]
    names = ("Stage by stage", "Same gates")
    monkeypatch.setattr(driver, "METHODS", [row for row in METHODS if row.name in names])
    monkeypatch.setattr(simulation, "follow_up", lambda *_: None)
    right = with_gates(lowered, CZ, CZ)
    assert compare_in_stages(right, WIDE, Matching(), via).strength == "proved"
    for stages in (via, [Stage(WIDE), Stage(wrong)], [Stage(wrong)]):
        with pytest.raises(Undecided):
            compare_in_stages(wrong, WIDE, Matching(), stages)


def test_the_manual_lists_the_methods_of_the_table():
    assert as_markdown() in (ROOT / "docs/checking.md").read_text(encoding="utf-8")
