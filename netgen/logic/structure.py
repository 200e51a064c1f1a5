"""Questions about the shape of an XOR-AND graph: cones, supports, counts, and clean copies."""

from collections.abc import Callable, Container, Iterable, Sequence
from typing import NamedTuple

from netgen.logic.graph import AND, FALSE, INPUT, XOR, LogicGraph


class Levels(NamedTuple):
    """The most ANDs, and the most gates of either kind, on a path from an input."""

    ands: int
    gates: int


def cone(graph: LogicGraph, literals: Iterable[int], stop: Container[int] = ()) -> list[int]:
    """Return the nodes that `literals` depend on, operands first, without entering `stop`."""
    found: set[int] = set()
    pending = [literal >> 1 for literal in literals]
    while pending:
        node = pending.pop()
        if node not in found and node not in stop:
            found.add(node)
            operation, first, second = graph.nodes[node]
            if operation >= AND:
                pending += (first >> 1, second >> 1)
    return sorted(found)


def postorder(roots: Sequence[int], operands: Callable[[int], Sequence[int]]) -> list[int]:
    """Return the cone of each root in turn, with every node once and after its `operands`."""
    order: list[int] = []
    seen: set[int] = set()
    pending = list(roots)[::-1]
    while pending:
        node = pending.pop()
        if node < 0:
            order.append(~node)
        elif node not in seen:
            seen.add(node)
            pending += (~node, *operands(node)[::-1])
    return order


def supports(graph: LogicGraph) -> list[int]:
    """Return, for each node, a mask of the inputs in its cone."""
    masks: list[int] = []
    for operation, first, second in graph.nodes:
        if operation >= AND:
            masks.append(masks[first >> 1] | masks[second >> 1])
        else:
            masks.append(1 << first if operation == INPUT else 0)
    return masks


def gate_counts(graph: LogicGraph) -> tuple[int, int]:
    """Return how many ANDs and how many XORs the outputs depend on."""
    used = cone(graph, (port.literal for port in graph.outputs))
    operations = [graph.nodes[node].operation for node in used]
    return operations.count(AND), operations.count(XOR)


def extend_levels(graph: LogicGraph, levels: list[Levels]) -> list[Levels]:
    """Append the levels of the nodes that the list does not have yet, and return it."""
    for operation, first, second in graph.nodes[len(levels) :]:
        if operation < AND:
            levels.append(Levels(0, 0))
        else:
            ands, gates = map(max, levels[first >> 1], levels[second >> 1])
            levels.append(Levels(ands + (operation == AND), gates + 1))
    return levels


def depth_of(graph: LogicGraph) -> Levels:
    """Return the most ANDs, and the most gates, on any path to an output."""
    levels = extend_levels(graph, [])
    ends = [levels[port.literal >> 1] for port in graph.outputs]
    return Levels(max(end.ands for end in ends), max(end.gates for end in ends))


def with_same_inputs(graph: LogicGraph) -> LogicGraph:
    """Return a new graph that has only the name and inputs of `graph`. Input k is node k + 1."""
    empty = LogicGraph(graph.name)
    for port in graph.inputs:
        empty.add_input(port.name, port.bus)
    return empty


def copy_logic(
    source: LogicGraph,
    literals: Sequence[int],
    target: LogicGraph,
    inputs: Sequence[int] | None = None,
) -> list[int]:
    """Rebuild `literals` in another graph, and return their literals there.

    The source's inputs become the literals `inputs`, or by default the target's own inputs.
    """
    new = {0: FALSE}
    for node in cone(source, literals, new):
        operation, first, second = source.nodes[node]
        if operation == INPUT:
            new[node] = target.inputs[first].literal if inputs is None else inputs[first]
        else:
            combine = target.and_ if operation == AND else target.xor
            new[node] = combine(new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1)
    return [new[literal >> 1] ^ literal & 1 for literal in literals]


def add_outputs_like(source: LogicGraph, literals: Sequence[int], target: LogicGraph) -> LogicGraph:
    """Give `target` these outputs, with the names and don't-cares of `source`, and return it."""
    dont_cares = copy_logic(source, [port.dont_care for port in source.outputs], target)
    for port, literal, dont_care in zip(source.outputs, literals, dont_cares, strict=True):
        target.add_output(port.name, literal, port.bus, dont_care)
    return target
