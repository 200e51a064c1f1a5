"""A permutation in place, from logic for it and for its inverse (Bennett, 1973).

An oracle writes f(x) beside x. The inverse's oracle, run backwards, then erases x, and CNOTs move
f(x) to where x was. A bit that f passes through unchanged stays where it is.
"""

from collections.abc import Callable

from netgen.logic.graph import LogicGraph
from netgen.logic.structure import copy_logic, with_same_inputs
from netgen.netlist.gates import flip
from netgen.synthesis.oracles.plans import Plan, Stage, front_of, in_turn, plan_of
from netgen.synthesis.oracles.uncomputing import Circuit


def in_place_plans(
    function: LogicGraph,
    inverse: LogicGraph,
    plans_for: Callable[[LogicGraph], list[tuple[LogicGraph, Plan]]],
) -> list[Plan]:
    """Return plans on the function's own qubits and then ancillas, given plans for oracles."""
    width = len(function.inputs)
    changed = [k for k in range(width) if function.outputs[k].literal != function.inputs[k].literal]
    copies = {k: width + index for index, k in enumerate(changed)}
    forward, backward = (
        front_of(plan for _, plan in plans_for(_with_outputs(graph, changed)))
        for graph in (function, inverse)
    )
    moves = [gate for k, copy in copies.items() for gate in (flip(k, copy), flip(copy, k))]
    everything = list(range(width + len(changed)))
    stages = [
        Stage(forward, everything),
        Stage(backward, [copies.get(k, k) for k in range(width)] + changed, is_reversed=True),
        Stage([plan_of(Circuit(moves, 0), len(everything))], everything),
    ]
    return list(in_turn(stages, width, held=len(changed)))


def round_trip(function: LogicGraph, inverse: LogicGraph) -> LogicGraph:
    """Return the graph that applies the function and then the inverse."""
    graph = with_same_inputs(function)
    middle = copy_logic(function, [port.literal for port in function.outputs], graph)
    ends = copy_logic(inverse, [port.literal for port in inverse.outputs], graph, middle)
    for port, literal in zip(function.inputs, ends, strict=True):
        graph.add_output(port.name, literal)
    return graph


def _with_outputs(source: LogicGraph, kept: list[int]) -> LogicGraph:
    graph = with_same_inputs(source)
    for literal in copy_logic(source, [source.outputs[k].literal for k in kept], graph):
        graph.add_output("", literal)
    return graph
