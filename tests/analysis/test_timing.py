"""The timeline and the graph of gates, against networkx, Graphviz and a case worked by hand."""

import json
import random
from dataclasses import replace

import networkx as nx
import pytest
from support import random_netlist, run_tool

from netgen.analysis import timeline, to_networkx
from netgen.drawing import graph_files
from netgen.errors import CheckFailed
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip

WIRES = [Wire("a"), Wire("b"), Wire.clean("t"), Wire("out", constant=0), Wire("idle")]
TWICE = Netlist.of(
    WIRES, [flip(2, 0, ~1), flip(3, 2), flip(2, 0, ~1), flip(4), flip(2, 0), flip(2, 0)]
)


def test_a_timeline_worked_by_hand():
    found = timeline(TWICE)
    assert found.critical_path == [0, 1, 2, 4, 5]
    assert (found.layers, found.slack) == ([0, 1, 2, 0, 3, 4], [0, 0, 0, 4, 0, 0])
    assert found.lifetimes == [
        (2, "t", 0, 2, 0, 2, True),
        (2, "t", 4, 5, 3, 4, True),
        (3, "out", 1, 5, 1, 4, False),
    ]
    assert (found.qubits_by_gate, found.qubits_by_layer) == ([4, 5, 5, 4, 5, 5], [4, 5, 5, 5, 5])
    assert not any(timeline(Netlist.of(WIRES, [])).as_dict().values())


def test_a_constant_1_is_not_taken_for_a_0():
    wires = [Wire("a"), Wire("b"), Wire("one", constant=1), Wire("y", constant=0)]
    gates = [flip(3, 0, 1), flip(0, 2), flip(3, 0, 1)]  # This leaves b on y.
    assert timeline(Netlist.of(wires, gates)).lifetimes[-1] == (3, "y", 0, 2, 0, 2, False)


@pytest.mark.parametrize("seed", range(6))
def test_slack_is_what_the_longest_path_through_a_gate_leaves(seed):
    netlist = random_netlist(random.Random(seed), 12, 30, [Kind.X, Kind.SWAP, Kind.H], seed % 5)
    graph, found = to_networkx(netlist), timeline(netlist)
    for node in graph:
        before, after = (
            nx.dag_longest_path_length(graph.subgraph({node, *relatives(graph, node)}))
            for relatives in (nx.ancestors, nx.descendants)
        )
        assert found.layers[node] == before
        assert found.slack[node] == nx.dag_longest_path_length(graph) - before - after


def test_graphml_holds_every_sort_of_gate_and_awkward_names(tmp_path):
    wires = [Wire('<a&"\x01'), Wire("b"), Wire("m", constant=0, classical=True)]
    gates = [Gate(Kind.U, (~0,), (1,), (0.1, 0, 2)), Gate(Kind.MEASURE, (), (1, 2)), flip(0, 2)]
    graph_files.write_graph(Netlist.of(wires, gates), tmp_path / "g.graphml")
    graph = nx.read_graphml(tmp_path / "g.graphml", node_type=int)
    assert [graph.nodes[node]["gate"] for node in graph] == ["cu", "measure", "x"]
    assert (graph.nodes[0]["controls"], graph.nodes[0]["angles"]) == ('-<a&"?', "0.1 0.0 2.0")
    assert list(graph.edges(data="wires")) == [(0, 1, "b"), (0, 2, '<a&"?'), (1, 2, "m")]


def test_graphviz_reads_the_same_edges_whatever_the_names(tmp_path):
    netlist = replace(TWICE, name='x" {', wires=(Wire('a"]; 9 -> 8 ["\\'), *WIRES[1:]))
    graph_files.write_graph(netlist, tmp_path / "g.dot")
    shown = json.loads(run_tool("dot", "-Tjson0", tmp_path / "g.dot").stdout)
    assert {(edge["tail"], edge["head"]) for edge in shown["edges"]} == set(
        to_networkx(netlist).edges
    )
    assert [node.get("color") for node in shown["objects"]] == [*["red"] * 3, None, "red", "red"]


def test_a_graph_file_that_lost_an_edge_is_refused(tmp_path, monkeypatch):
    lines = list(graph_files._dot_lines(to_networkx(TWICE)))
    monkeypatch.setattr(graph_files, "_dot_lines", lambda _: [*lines[:-2], lines[-1]])
    with pytest.raises(CheckFailed):
        graph_files.write_graph(TWICE, tmp_path / "g.dot")
