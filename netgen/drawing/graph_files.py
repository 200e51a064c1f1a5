"""Write the graph of a circuit's gates as GraphML, for graph tools, or as DOT, for Graphviz.

Like every export, the file is read back, and must hold the same nodes, edges and attributes.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from netgen.analysis.gate_graph import to_networkx
from netgen.errors import CheckFailed
from netgen.netlist import Netlist

if TYPE_CHECKING:
    import networkx as nx

GRAPH_SUFFIXES = (".graphml", ".dot")

_Contents: TypeAlias = dict[tuple[int, ...], dict[str, str]]
"""The attributes of each node (i,) and each edge (i, j), as text. Empty ones are left out."""
_DOT_STATEMENT = re.compile(r"^  ([0-9]+(?: -> [0-9]+)?) \[(.*)\];$", re.MULTILINE)
_DOT_ATTRIBUTE = re.compile(r'(\w+)="((?:[^"\\]|\\.)*)"')
_DOT_NAMES = {"layer": "gate_layer"}
"""Graphviz has its own meaning for these attributes."""
_ONLY_FOR_SHOW = ("label", "color")


def write_graph(netlist: Netlist, path: Path) -> None:
    """Write straight to `path`, which ends in one of `GRAPH_SUFFIXES`.

    Raises `CheckFailed` if the file is read back as another graph, and `TooLarge` as
    `to_networkx` does.
    """
    import networkx as nx  # It is slow to load.

    graph = to_networkx(netlist)
    if path.suffix.lower() == ".graphml":
        nx.write_graphml_xml(graph, path)  # The bytes then do not depend on whether lxml is there.
        reading = _contents(nx.read_graphml(path, node_type=int))
    else:
        path.write_text("".join(_dot_lines(graph)), encoding="utf-8", newline="\n")
        reading = _read_dot(path.read_text(encoding="utf-8"))
    if reading != _contents(graph):
        raise CheckFailed(f"{path.name} is another graph when it is read back; nothing was written")


def _contents(graph: nx.Graph[int]) -> _Contents:
    nodes = {(node,): about for node, about in graph.nodes(data=True)}
    edges = {(first, second): about for first, second, about in graph.edges(data=True)}
    return {
        key: {name: str(value) for name, value in about.items() if value != ""}
        for key, about in (*nodes.items(), *edges.items())
    }


def _dot_lines(graph: nx.DiGraph[int]) -> Iterator[str]:
    """Every longest chain of gates is red."""
    yield f"digraph {_quoted(graph.name)} {{\n  rankdir=LR;\n  node [shape=box];\n"
    for node, gate in graph.nodes(data=True):
        parts = (f"{node}:", gate["gate"], gate["controls"], gate["targets"])
        look = {"label": " ".join(filter(None, parts)), "color": "" if gate["slack"] else "red"}
        yield f"  {node} [{_attribute_list(look | gate)}];\n"
    for first, second, edge in graph.edges(data=True):
        before, after = graph.nodes[first], graph.nodes[second]
        is_critical = not after["slack"] and after["layer"] == before["layer"] + 1
        look = {"label": edge["wires"], "color": "red" if is_critical else ""}
        yield f"  {first} -> {second} [{_attribute_list(look | edge)}];\n"
    yield "}\n"


def _attribute_list(attributes: Mapping[str, object]) -> str:
    given = {key: str(value) for key, value in attributes.items() if value != ""}
    return ", ".join(f"{_DOT_NAMES.get(key, key)}={_quoted(text)}" for key, text in given.items())


def _quoted(text: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", text) + '"'


def _read_dot(text: str) -> _Contents:
    own_names = {dot_name: name for name, dot_name in _DOT_NAMES.items()}
    return {
        tuple(map(int, ends.split(" -> "))): {
            own_names.get(name, name): re.sub(r"\\(.)", r"\1", value)
            for name, value in _DOT_ATTRIBUTE.findall(attributes)
            if name not in _ONLY_FOR_SHOW
        }
        for ends, attributes in _DOT_STATEMENT.findall(text)
    }
