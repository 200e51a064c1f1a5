"""Each way for a method to run out of work, on a pair whose difference is hard to see."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from unittest.mock import Mock

import pytest
from support import random_netlist
from verify.alone import verdict_by

from netgen import Undecided
from netgen.budget import Budget
from netgen.formats.checking import Findings
from netgen.formats.checking.shapes import shape_of
from netgen.logic.graph import LogicGraph
from netgen.logic.sat import satisfy_any
from netgen.logic.sat.clauses import Clauses
from netgen.logic.symbolic import Logic
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.verify import Matching, compare, driver
from netgen.verify.cases import function_question
from netgen.verify.matching import match
from netgen.verify.methods import gate_lists, lifting, miter, reductions
from netgen.verify.methods.findings import Attempt, Equal
from netgen.verify.methods.in_step import in_step
from netgen.verify.methods.simulation import amplitudes, expected_states, inputs
from netgen.verify.methods.simulation.expectations import Tried
from netgen.verify.sides import Computed

NEEDLE = tuple(wire if wire % 2 else ~wire for wire in range(30))
IDENTITY = Computed(31, lambda state: state, 1)


def is_called_equal(method, question, work, settle=lambda question: Equal()):
    with suppress(Undecided):
        return isinstance(method(question, Attempt(Budget(work), settle, prove=True)), Equal)
    return False


def against_nothing(qubits, gates):
    return match(Netlist.of(qubits, gates), Netlist.of(qubits, []), Matching())


@pytest.mark.parametrize("method", [lifting.lift_both, gate_lists.rotations, in_step])
def test_no_budget_proves_circuits_whose_last_gates_differ(method, monkeypatch):
    monkeypatch.setattr(lifting, "_LEAST_WORK_PER_GATE", 0)
    nothing = [flip(0, 1), flip(2, 1), flip(1), flip(0, ~1), flip(1), flip(2, 1)]
    gates = [*nothing * 20, one_qubit(Kind.T, 0)]
    for start in (0, 1, 3):  # Lifting can stop only at every 32nd gate.
        idle = [Gate(Kind.U, (), (0,))] * start if method is lifting.lift_both else []
        question = against_nothing(3, [*idle, *gates])
        assert not any(is_called_equal(method, question, 2**power) for power in range(22))
    assert is_called_equal(method, against_nothing(3, gates[:-1]), 2**22)


def test_a_solver_that_never_answers_proves_nothing(monkeypatch):
    monkeypatch.setattr(Clauses, "solve", lambda *_: None)
    graph, logic = LogicGraph(), Logic()
    rare = graph.all_of([graph.add_input(f"x{k}") ^ k % 2 for k in range(60)])
    with pytest.raises(Undecided):
        satisfy_any(graph, [rare], Budget(200_000))
    with pytest.raises(Undecided):
        logic.satisfy([logic.all_of([logic.new_input() for _ in range(3)])], (), conflicts=10)


def test_phases_that_are_too_complex_are_not_taken_as_constant(monkeypatch):
    def too_complex(*_):
        raise lifting.TooComplex

    sign = [Gate(Kind.Z, NEEDLE, (30,))]
    questions = against_nothing(31, sign), function_question(Netlist.of(31, sign), IDENTITY)
    for is_too_complex in (False, True):
        if is_too_complex:
            monkeypatch.setattr(lifting, "variation", too_complex)
        for method, question in zip(
            (lifting.lift_both, lifting.lift_first), questions, strict=True
        ):
            assert not is_called_equal(method, question, 1e6)


@pytest.mark.parametrize("extra", [[], [flip(5)], [flip(5, 0, 1, 2, ~3, 4)]])
def test_decision_diagrams_take_over_where_the_solver_gives_up(extra, monkeypatch):
    def too_complex(*_):
        raise lifting.TooComplex

    monkeypatch.setattr(lifting, "differing_inputs", too_complex)
    monkeypatch.setattr(miter, "satisfy_any", Mock(side_effect=Undecided))
    halves = Netlist.of(6, [flip(5, 0, 1, 2, 3), flip(5, 0, 1, 2, ~3), *extra])
    check = verdict_by(lifting.lift_both, halves, Netlist.of(6, [flip(5, 0, 1, 2)]))
    assert check.passed == (not extra)


def test_an_output_that_depends_on_an_outcome_is_not_proved():
    wires = [Wire("a"), Wire.clean("coin"), Wire("m", 0, classical=True)]
    gates = [one_qubit(Kind.H, 1), Gate(Kind.MEASURE, (), (1, 2)), flip(1, 2), flip(0, 2)]
    question = function_question(Netlist.of(wires, gates), Computed(1, lambda state: state, 1))
    assert not is_called_equal(lifting.lift_first, question, math.inf)


def test_every_batch_of_inputs_is_run(monkeypatch):
    monkeypatch.setattr(inputs, "MOST_WORDS_OF_STATE", 1)
    assert not compare(Netlist.of(9, [flip(0, *range(1, 9))]), Netlist.of(9, []))


@pytest.mark.parametrize("tried", [Tried(3, True, 0.0), Tried(4, False, 0.0)])
def test_some_inputs_or_some_outcomes_are_only_samples(tried, monkeypatch):
    monkeypatch.setattr(expected_states, "_try", lambda *_: tried)
    question = against_nothing(2, [one_qubit(Kind.H, 0)] * 2)
    assert amplitudes.exhaust(question, math.inf).strength == "samples"


def test_a_wide_gate_that_was_only_sampled_makes_an_export_only_sampled():
    shape = shape_of(flip(2, 0, 1), [flip(2, 0, 1)])
    question = replace(against_nothing(3, []), rewritings=Findings(undecided={shape: 1}))
    found = gate_lists.gate_by_gate(question, Attempt(Budget(0), lambda _: Equal("samples", 9)))
    assert found.strength == "samples"


def test_final_measurements_erase_only_the_phases_of_measured_qubits():
    wires = [Wire("a"), Wire("b"), Wire("m", 0, classical=True)]
    gates = [*random_netlist(random.Random(0), 2, 6, [Kind.H, Kind.X], 1).gates]
    read = Gate(Kind.MEASURE, (), (0, 2))
    sides = (Netlist.of(wires, [*gates, *extra, read]) for extra in ([one_qubit(Kind.Z, 1)], []))

    def settle(question):
        return driver._settle(question, driver._Effort()).finding

    assert not is_called_equal(reductions.final_phases, match(*sides, Matching()), 0, settle)


def test_a_difference_is_found_in_states_too_large_to_measure():
    wires = [Wire(f"q{k}") for k in range(30)] + [
        Wire(f"m{k}", 0, classical=True) for k in range(30)
    ]
    gates = [one_qubit(Kind.H, k) for k in range(30)]
    gates += [Gate(Kind.MEASURE, (), (k, 30 + k)) for k in range(30)]
    check = compare(Netlist.of(wires, [one_qubit(Kind.H, 3), *gates]), Netlist.of(wires, gates))
    assert not check and "before the final measurements" in str(check)
