"""Turn a netlist into a networkx graph of single gates, and a graph back into a netlist.

An edge joins two consecutive users of a wire, so every topological order is the same circuit.
"""

from __future__ import annotations

from dataclasses import replace

import networkx as nx

from netgen.errors import NetgenError
from netgen.netlist.gates import Gates
from netgen.netlist.netlist import Block, Netlist


def gate_graph(netlist: Netlist) -> nx.DiGraph[int]:
    """Return a graph like `Netlist.dag`, with a node for each gate.

    This takes over a kilobyte a gate, so prefer `Netlist.dag` for a large circuit.
    """
    blocks = tuple(
        Block(block.path, index, index + 1, block.releases if index + 1 == block.stop else ())
        for block in netlist.blocks
        for index in range(block.start, block.stop)
    )
    return replace(netlist, blocks=blocks).dag


def from_graph(graph: nx.DiGraph[int], order: list[int] | None = None) -> Netlist:
    """Return the netlist of either graph, in a given topological order or else the lowest one.

    Raises `NetgenError` if the graph has a cycle, or if the order is not topological.
    """
    if not nx.is_directed_acyclic_graph(graph):
        raise NetgenError("the graph has a cycle, so its blocks have no order; remove an edge")
    order = list(nx.lexicographical_topological_sort(graph) if order is None else order)
    _require_topological(graph, order)
    nodes = [graph.nodes[node] for node in order]
    blocks, start = [], 0
    for node in nodes:
        blocks.append(Block(node["path"], start, start + len(node["gates"]), node["releases"]))
        start = blocks[-1].stop
    gates = Gates.join([node["gates"] for node in nodes])
    about = graph.graph
    comments = about.get("comments", ())
    return Netlist(about["wires"], gates, tuple(blocks), about["name"], about["buses"], comments)


def _require_topological(graph: nx.DiGraph[int], order: list[int]) -> None:
    places = {node: place for place, node in enumerate(order)}
    if len(places) != len(order) or places.keys() != set(graph):
        raise NetgenError("the order must list each node of the graph once")
    for first, second in graph.edges:
        if places[first] > places[second]:
            raise NetgenError(
                f"the order is not topological: node {first} must come before node {second}"
            )
