"""Groups the ports of a logic graph into buses, and gives them names that a file can hold."""

import re
from collections.abc import Sequence

from netgen.logic.graph import AND, LogicGraph, Port
from netgen.logic.structure import cone

_BIT_OF_VECTOR = re.compile(r"(.+)\[([0-9]{1,9})\]")


def with_buses(graph: LogicGraph) -> LogicGraph:
    """Mark as a bus each run of ports called NAME[k], NAME[k+1], ..., and return the graph."""
    graph.inputs, graph.outputs = _grouped(graph.inputs), _grouped(graph.outputs)
    return graph


def _grouped(ports: Sequence[Port]) -> list[Port]:
    members: dict[str, list[tuple[int, int]]] = {}
    for position, port in enumerate(ports):
        if port.bus is None and (found := _BIT_OF_VECTOR.fullmatch(port.name)):
            members.setdefault(found[1], []).append((position, int(found[2])))
    grouped = list(ports)
    for bus, bits in members.items():
        start, lowest = bits[0]
        if bits == [(start + step, lowest + step) for step in range(len(bits))]:
            for position, _ in bits:
                grouped[position] = ports[position]._replace(bus=bus)
    return grouped


def needed_nodes(graph: LogicGraph, literals: Sequence[int]) -> list[int]:
    """Return, in order, the AND and XOR nodes that the literals depend on."""
    return [node for node in cone(graph, literals) if graph.nodes[node].operation >= AND]


def distinct_port_names(graph: LogicGraph) -> tuple[list[str], list[str]]:
    """Return names for the inputs and outputs that are all different, and are single words.

    An output that has the name of an input gets the suffix _out.
    """
    taken = {port.name for port in graph.inputs}
    outputs = [
        port._replace(name=re.sub(r"(\[[0-9]+\])?$", r"_out\1", port.name, count=1))
        if port.name in taken
        else port
        for port in graph.outputs
    ]
    names = distinct_words([*graph.inputs, *outputs])
    return names[: len(graph.inputs)], names[len(graph.inputs) :]


def distinct_words(ports: Sequence[Port]) -> list[str]:
    """Return the ports' names, changed as needed to be different words of printable ASCII."""
    taken: dict[str, None] = {}
    for position, port in enumerate(ports):
        name = re.sub(r"[^!-~]|[#=\\]", "_", port.name) or "_"
        while name in taken:
            name = f"{name}_{position}"
        taken[name] = None
    return list(taken)
