import random
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import pytest
from support import random_netlist

from netgen.analysis import stats
from netgen.analysis.depth import critical_path
from netgen.analysis.lifetimes import ancilla_lifetimes
from netgen.netlist import Block, Kind, Netlist, Wire
from netgen.netlist.dag import gate_graph
from netgen.netlist.gates import flip, one_qubit
from netgen.schumacher import Design


@pytest.mark.parametrize("seed", range(10))
def test_the_critical_path_is_a_longest_path_of_the_gate_graph(seed):
    netlist = random_netlist(random.Random(seed), 12, 80, [Kind.X, Kind.SWAP, Kind.H], seed % 5)
    graph, path = gate_graph(netlist), critical_path(netlist).tolist()
    assert len(path) == stats(netlist).depth == nx.dag_longest_path_length(graph) + 1
    assert all(graph.has_edge(*edge) for edge in pairwise(path))


def test_figures_of_a_circuit_worked_by_hand():
    wires = [
        *(Wire(name) for name in "abcd"),
        Wire.clean("t"),
        Wire.clean("u"),
        Wire("out", constant=1),
    ]
    gates = [
        flip(4, 0, 1),
        flip(2, 4),
        flip(4, 0, 1),
        flip(5, 3),
        flip(6, 5, 0, 1),
        flip(5, 3),
        one_qubit(Kind.T, 2),
    ]
    netlist = replace(
        Netlist.of(wires, gates), blocks=(Block(("one", "f"), 0, 3), Block(("two", "f"), 3, 7))
    )
    figures = stats(netlist)
    assert figures.totals() == {
        "qubits": 7,
        "ancillas": 3,
        "peak_ancillas": 2,
        "gates": 7,
        "toffoli": 5,
        "paired_toffoli": 2,
        "unpaired_toffoli": 3,
        "cx": 3,
        "t": 1,
        "measurements": 0,
        "depth": 5,
        "toffoli_depth": 3,
        "t_depth": 1,
        "quantum_cost": 27,
        "qubits_times_depth": 35,
    }
    assert figures.gates_by_kind == {"cx": 3, "ccx": 2, "c3x": 1, "t": 1}
    assert [(cost.name, cost.toffoli) for cost in figures.statements] == [("one", 2), ("two", 3)]
    assert [(cost.name, cost.gates) for cost in figures.subroutines] == [("f", 7)]
    assert figures.critical_path == [("one", 3), ("two", 2)]
    lifetimes = list(zip(*ancilla_lifetimes(netlist), strict=True))
    assert lifetimes == [(4, 0, 3, True), (5, 3, 6, True), (6, 4, 7, False)]


@pytest.mark.parametrize("inverse", [False, True])
def test_ancillas_that_arithmetic_restores_are_seen_to_rest(inverse):
    netlist = Design(32, inverse=inverse).netlist()
    live = ancilla_lifetimes(netlist).live_counts(len(netlist.gates))
    step = next(step for step in netlist.steps() if step.path == ("peel 30",))
    assert live.max() == len(netlist.ancillas)
    assert live[step.start] <= 8  # little more than the weight register
