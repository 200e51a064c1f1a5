"""Reducing ANDs keeps the function, by brute force and by ABC, and reaches known optima."""

import random
from functools import reduce

import pytest
from random_logic import adder, random_graph, value_of
from support import run_tool

from netgen.budget import Budget
from netgen.formats.logic.files import write_logic
from netgen.logic.graph import LogicGraph
from netgen.logic.optimisation import collapsing, minimise_ands
from netgen.logic.optimisation.guided import Reach, resubstitute_guided
from netgen.logic.optimisation.network import Network
from netgen.logic.optimisation.patterns import Patterns
from netgen.logic.structure import gate_counts
from netgen.logic.tables import add_tables, all_ones, variable_tables


def graph_of_values(inputs, function, is_free=lambda x: False):
    graph = LogicGraph()
    literals = [graph.add_input(f"x{index}") for index in range(inputs)]
    tables = [sum(int(each(x)) << x for x in range(1 << inputs)) for each in (function, is_free)]
    value, free = add_tables(graph, tables, literals)
    graph.add_output("y", value, dont_care=free)
    return graph


@pytest.mark.parametrize("may_collapse", [False, True])
def test_small_graphs_keep_their_values_wherever_those_matter(may_collapse, monkeypatch):
    monkeypatch.setattr(collapsing, "MOST_INPUTS", 16 * may_collapse)
    for seed in range(30):
        graph = random_graph(random.Random(seed), 6, 90, 4, dont_cares=seed % 2 == 1)
        reduced = minimise_ands(graph, "low")
        assert gate_counts(reduced)[0] <= gate_counts(graph)[0]
        assert [port.name for port in reduced.outputs] == ["y0", "y1", "y2", "y3"]
        for x in range(64):
            free = value_of(graph, x, "dont_care")
            assert value_of(reduced, x, "dont_care") == free
            assert value_of(reduced, x) | free == value_of(graph, x) | free


@pytest.mark.parametrize("seed", range(4))
def test_dont_cares_are_respected_where_a_solver_must_decide(seed):
    graph = random_graph(random.Random(seed), 17, 160, 5, dont_cares=True)
    reduced, columns, ones = minimise_ands(graph, "low"), variable_tables(17), all_ones(17)
    for old, new in zip(graph.outputs, reduced.outputs, strict=True):
        before, free = graph.evaluate(columns, ones, [old.literal, old.dont_care])
        assert reduced.evaluate(columns, ones, [new.literal])[0] | free == before | free


@pytest.mark.parametrize("seed", range(3))
def test_abc_finds_wide_graphs_unchanged(seed, tmp_path):
    graph = random_graph(random.Random(seed), 40, 300, 8)
    reduced = minimise_ands(graph, "low")
    assert gate_counts(reduced)[0] < gate_counts(graph)[0]
    write_logic(graph, tmp_path / "a.blif")
    write_logic(reduced, tmp_path / "b.blif")
    said = run_tool("berkeley-abc", "-q", "cec a.blif b.blif", cwd=tmp_path).stdout
    assert "Networks are equivalent" in said


def test_long_cubes_that_look_alike_keep_a_guided_pass_near_its_work():
    rng, graph = random.Random(0), LogicGraph()
    inputs = [graph.add_input(f"x{index}") for index in range(64)]
    for index in range(100):
        cube = [literal ^ rng.getrandbits(1) for literal in rng.sample(inputs, 32)]
        graph.add_output(f"y{index}", reduce(graph.and_, cube))
    budget = Budget(0)
    network = Network(graph, 0, budget)
    resubstitute_guided(network, Patterns(64), Reach(150, 0, 20), work=20_000)
    assert -budget.left < 200_000


def test_an_adder_without_xors_comes_down_to_one_and_a_bit():
    assert gate_counts(minimise_ands(adder(20, only_ands=True), "low"))[0] == 20


def test_a_majority_of_seven_takes_four_ands():
    assert gate_counts(minimise_ands(graph_of_values(7, lambda x: x.bit_count() > 3)))[0] == 4


def test_dont_cares_save_ands():
    strict, free = (
        graph_of_values(6, lambda x: x == 63, lambda x, n=n: x % 32 < n) for n in (0, 31)
    )
    assert [gate_counts(minimise_ands(each))[0] for each in (strict, free)] == [5, 0]
