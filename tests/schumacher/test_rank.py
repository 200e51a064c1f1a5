"""The rank at one weight, and circuits with a control."""

import random
import runpy
from functools import cache
from itertools import combinations

import pytest
from support import ROOT, mutant, run_classical, with_gate_inserted

from netgen.budget import Deadline
from netgen.errors import NetgenError, TooLarge
from netgen.formats import read
from netgen.netlist.counts import count
from netgen.netlist.gates import flip
from netgen.schumacher import Design, check, f, prove
from netgen.schumacher.designs.budgets import Family
from netgen.schumacher.designs.choice import choose
from netgen.schumacher.proof.steps import failures
from netgen.schumacher.strings import Strings


def of_weight(n, weight):
    return sorted(sum(1 << j for j in ones) for ones in combinations(range(n), weight))


@cache
def built(gates="toffoli", **choices):
    design = Design(**choices)
    return choose(design, gates).circuit.lowered(gates, design.measured).netlist


@pytest.mark.parametrize("choices", [{}, {"measured": True}, {"max_qubits": 13}])
@pytest.mark.parametrize(("n", "weight"), [(1, 0), (1, 1), (5, 2), *((8, w) for w in range(9))])
def test_each_string_goes_to_its_rank_and_back(n, weight, choices):
    strings = of_weight(n, weight)
    ranks = list(range(len(strings)))
    encoder, decoder = (Design(n, inverse=i, weight=weight, **choices).netlist() for i in (0, 1))
    assert run_classical(encoder, strings) == ranks and run_classical(decoder, ranks) == strings
    assert encoder.qubits <= choices.get("max_qubits", 99)
    ancillas = sum(1 << qubit for qubit in encoder.ancillas)
    assert not any(end & ancillas for end in run_classical(encoder, range(1 << n)))


@pytest.mark.parametrize(
    ("n", "weight", "most"),
    [(64, 8, 3100), (64, 56, 3100), pytest.param(256, 16, 35_000, marks=pytest.mark.slow)],
)
def test_the_rank_is_cheap_and_proved(n, weight, most):
    netlist = built(n=n, weight=weight)
    assert count(netlist).toffoli <= most
    verdict = prove(netlist, n, weight=weight)
    assert str(verdict) == f"proved equal on all inputs; only strings of weight {weight} count"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("gates", "choices"),
    [
        ("clifford+t", {"n": 36, "weight": 9, "measured": True}),
        ("clifford+t", {"n": 36, "weight": 27, "inverse": True, "controlled": True}),
        ("toffoli", {"n": 36, "weight": 9, "max_qubits": 56}),
        ("clifford+t", {"n": 22, "controlled": True, "measured": True}),
        ("toffoli", {"n": 22, "controlled": True, "max_qubits": 52, "inverse": True}),
    ],
)
def test_every_form_is_proved(gates, choices):
    function = {key: choices[key] for key in ("inverse", "weight", "controlled") if key in choices}
    assert prove(built(gates, **choices), choices["n"], **function).strength == "proved"


@pytest.mark.slow
def test_one_wrong_string_among_billions_is_found():
    netlist, string = built(n=64, weight=8), sum(1 << j for j in (3, 9, 17, 30, 31, 44, 50, 62))
    gate = flip(64, *(j if string >> j & 1 else ~j for j in range(64)))
    wrong = with_gate_inserted(netlist, 0, gate)
    assert prove(wrong, 64, weight=8).counterexample.input == f"0b{string:064b}"


@pytest.mark.parametrize("strings", [Strings.of_weight(7, 2), Strings(7, 0, 1 << 4)], ids=str)
def test_the_steps_fail_for_every_mutant_that_is_wrong(strings):
    decoder, rng = Family("lookup", 7, True, False, strings).written(None), random.Random(0)
    ranks = range(strings.count)
    right = run_classical(decoder, ranks)
    assert not list(failures(decoder, strings, Deadline(60)))
    mutants = (mutant(decoder, rng) for _ in range(40))
    wrong = [each for each in mutants if run_classical(each, ranks) != right]
    assert len(wrong) > 20
    assert all(next(failures(each, strings, Deadline(60)), None) is not None for each in wrong)


@pytest.mark.parametrize(
    "choices",
    [{}, {"max_qubits": 11}, {"name": "direct"}, {"name": "paper"}, {"name": "best"}],
    ids=str,
)
def test_a_controlled_circuit_acts_only_where_the_qubit_after_the_data_is_1(choices):
    netlist = Design(4, controlled=True, **choices).netlist()
    assert run_classical(netlist, range(32)) == [*range(16), *(16 + f(x, 4) for x in range(16))]
    assert netlist.qubits <= choices.get("max_qubits", 99)
    assert check(netlist, 4, controlled=True) and not check(netlist, 4)


def test_controlled_f_costs_2n_more_toffolis():
    assert count(built(n=64, controlled=True)).toffoli == count(built(n=64)).toffoli + 128 <= 7000


@pytest.mark.parametrize("control", [22, ~22])
def test_a_rare_fault_on_either_side_of_the_control_is_found(control):
    netlist = built(n=22, controlled=True)
    wrong = with_gate_inserted(netlist, 0, flip(0, control, *range(1, 22)))
    assert not prove(wrong, 22, controlled=True)


@pytest.mark.parametrize(
    ("choices", "error", "message"),
    [
        ({"n": 8, "weight": 9}, NetgenError, "choose from 0 to n = 8"),
        ({"n": 8, "weight": 2.0}, NetgenError, "whole number"),
        ({"n": 8, "weight": 2, "name": "shallow"}, NetgenError, "only the design `lookup`"),
        ({"n": 64, "weight": 8, "max_qubits": 69}, NetgenError, "the least that works is 70"),
        ({"n": 8, "controlled": True, "max_qubits": 14}, NetgenError, "the least that works is 15"),
        ({"n": 1023, "weight": 500}, TooLarge, "gates"),
        ({"n": 10**9, "weight": 1}, TooLarge, "from 1 to 4096"),
    ],
)
def test_a_bad_design_is_refused(choices, error, message):
    with pytest.raises(error, match=message):
        Design(**choices)


def test_the_example_prepares_a_dicke_state():
    example = runpy.run_path(str(ROOT / "examples" / "dicke_state.py"))
    assert example["check"](9, 4).startswith("All 126 strings of weight 4 have amplitude 0.089087")


def test_a_spec_builds_the_rank_and_controlled_circuits(cli, tmp_path):
    spec = tmp_path / "spec.yaml"
    spec.write_text(
        "- {circuit: rank, n: 6, weight: 2, inverse: true, formats: [real, verilog]}\n"
        "- {circuit: schumacher, n: 3, controlled: true, formats: [qasm]}\n"
        "- {circuit: adder, n: 2, controlled: true, formats: [qasm]}\n"
    )
    assert "unranks the strings of 6 bits with weight 2" in cli("build", spec).out
    out = tmp_path / "out"
    assert run_classical(read(out / "rank_n6_weight2_inverse.real"), range(15)) == of_weight(6, 2)
    controlled = out / "schumacher_n3_lookup_controlled.qasm"
    assert run_classical(read(controlled), [3, 8 + 3]) == [3, 8 + f(3, 3)]
    assert run_classical(read(out / "adder_n2_controlled.qasm"), [0b01001, 0b11001]) == [9, 0b11011]
    assert cli("verify", controlled, "--against", spec).status == 0


@pytest.mark.parametrize(
    ("text", "message"),
    [("", "`weight` is missing"), ("weight: 9\n", "spec.yaml:3: weight = 9 is out of range")],
)
def test_a_spec_for_the_rank_needs_a_weight_in_range(text, message, cli, tmp_path):
    (tmp_path / "spec.yaml").write_text(f"circuit: rank\nn: 8\n{text}")
    outcome = cli("build", "spec.yaml")
    assert outcome.status == 2 and message in outcome.err
