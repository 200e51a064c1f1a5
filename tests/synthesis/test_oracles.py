"""Oracles and embeddings of random graphs, run on every input by a plain simulator."""

import math
import random
from collections import Counter

import pytest
from random_logic import adder, random_graph, value_of
from support import run_classical

from netgen.budget import Budget
from netgen.logic.graph import LogicGraph
from netgen.logic.optimisation import minimise_ands
from netgen.netlist import Netlist
from netgen.synthesis.embeddings.computing import with_outputs_last
from netgen.synthesis.frontier import frontier
from netgen.synthesis.oracles import pebbling
from netgen.synthesis.oracles.evicting import with_evictions
from netgen.synthesis.oracles.lookups import lookups
from netgen.synthesis.oracles.pebbling import oracle_plans, plan_oracle
from netgen.synthesis.oracles.uncomputing import compute_and_uncompute


def small_graph(seed):
    rng = random.Random(seed)
    return random_graph(rng, rng.randint(1, 6), rng.randint(0, 80), rng.randint(1, 5))


def assert_is_oracle(plan, graph):
    inputs = len(graph.inputs)
    qubits = inputs + len(graph.outputs) + plan.ancillas
    ends = run_classical(Netlist.of(qubits, plan.gates(range(qubits))), range(1 << inputs))
    assert ends == [x | value_of(graph, x) << inputs for x in range(1 << inputs)]


def test_an_oracle_keeps_its_inputs_and_clears_its_ancillas():
    for seed in range(200):
        assert_is_oracle(plan_oracle(small_graph(seed), None), small_graph(seed))


def test_dirty_outputs_have_the_function_added_to_them():
    for seed in range(40):
        graph = small_graph(seed)
        inputs, ports = len(graph.inputs), len(graph.inputs) + len(graph.outputs)
        gates, ancillas = compute_and_uncompute(graph, dirty=(1 << len(graph.outputs)) - 1)
        ends = run_classical(Netlist.of(ports + ancillas, gates), range(1 << ports))
        assert ends == [x ^ value_of(graph, x) << inputs for x in range(1 << ports)]


def test_an_adder_keeps_its_carries_on_its_outputs():
    plan = plan_oracle(adder(4), None)
    assert (plan.toffolis, plan.ancillas) == (4, 0)
    assert_is_oracle(plan, adder(4))


def test_the_cnots_of_an_adder_grow_linearly():
    plan = plan_oracle(minimise_ands(adder(64, only_ands=True), "low"), None)
    assert len(plan.gates(range(200 + plan.ancillas))) < 16 * 64


def test_independent_parts_share_their_ancillas():
    graph = LogicGraph()
    for part in range(5):
        graph.add_output(f"y{part}", graph.all_of(graph.add_input("x") for _ in range(4)))
    assert plan_oracle(graph, None)[:2] == (2, 25)


def test_a_small_function_fits_any_budget():
    for seed in range(15):
        for budget in (0, 3):
            plan = plan_oracle(small_graph(seed), budget, "low")
            assert plan.ancillas <= budget
            assert_is_oracle(plan, small_graph(seed))


@pytest.mark.slow
def test_recomputing_alone_is_right_and_knows_its_least_budget(monkeypatch):
    monkeypatch.setattr(pebbling, "esop_of_graph", lambda *_: None)
    saved = 0
    monkeypatch.setattr(pebbling, "lookups", lambda _: [])
    for seed in range(12):
        graph = random_graph(random.Random(seed), 6, 150, 1 + seed % 4)
        plans = oracle_plans(graph, "low")
        for plan in plans:
            assert_is_oracle(plan, graph)
        least = min(plan.ancillas for plan in plans)
        assert plan_oracle(graph, 0, "low").ancillas == least
        saved += plans[0].ancillas - least
    assert saved > 50


def test_evictions_and_lookups_are_right_whatever_the_outputs_hold():
    tried = 0
    for seed in range(30):
        graph = small_graph(seed)
        inputs, ports = len(graph.inputs), len(graph.inputs) + len(graph.outputs)
        for gates, ancillas in [*with_evictions(graph, Budget(1e6)), *lookups(graph)]:
            ends = run_classical(Netlist.of(ports + ancillas, gates), range(0, 1 << ports, 7))
            assert ends == [x ^ value_of(graph, x) << inputs for x in range(0, 1 << ports, 7)]
            tried += ancillas > 1
    assert tried > 50


def test_a_chain_takes_about_the_square_root_of_its_length_in_ancillas():
    graph = LogicGraph()
    graph.add_output("y", graph.all_of([graph.add_input("x") for _ in range(100)]))
    *_, (gates, ancillas) = with_evictions(graph, Budget(1e6))
    assert ancillas <= 16
    assert len(gates) <= 4 * 100


@pytest.mark.parametrize("seed", range(14))
def test_every_embedding_is_right_and_the_chosen_one_is_the_narrowest_possible(seed):
    graph = small_graph(seed)
    values = [value_of(graph, x) for x in range(1 << len(graph.inputs))]
    found, outputs = frontier(graph, "low", garbage=True), len(graph.outputs)
    chosen = with_outputs_last(found[0], len(graph.inputs))
    assert chosen.qubits == outputs + math.ceil(math.log2(max(Counter(values).values())))
    assert chosen.places == list(range(chosen.qubits - outputs, chosen.qubits))
    for gates, qubits, places in [chosen, *found]:
        ends = run_classical(Netlist.of(qubits, gates), range(len(values)))
        assert [sum((end >> q & 1) << k for k, q in enumerate(places)) for end in ends] == values
