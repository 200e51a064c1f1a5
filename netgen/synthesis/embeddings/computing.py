"""An embedding that computes every AND once and leaves it as garbage.

It has the fewest Toffolis of any here, and takes at most one qubit for each AND and each output.
"""

from collections.abc import Iterable
from typing import NamedTuple

from netgen.logic.graph import LogicGraph
from netgen.logic.structure import cone
from netgen.netlist import Gate
from netgen.netlist.gates import flip
from netgen.synthesis.oracles.uncomputing import Computation, without_adjacent_pairs
from netgen.synthesis.permutations.images import on_qubits


class Embedding(NamedTuple):
    """Gates that take the inputs on the first qubits, and 0 on all the others."""

    gates: list[Gate]
    qubits: int
    places: list[int]
    """The qubit on which each output ends."""


def without_uncomputing(graph: LogicGraph) -> Embedding:
    """Return the embedding that has one Toffoli for each AND of the graph."""
    literals = [port.literal for port in graph.outputs]
    nodes = [literal >> 1 for literal in literals]
    run = Computation(graph, {}, set(cone(graph, literals, {0})), len(graph.inputs), kept=nodes)
    gates, parities, qubits = run.forward, run.parities, run.qubits
    parities.define(0, ())
    places: dict[int, None] = {}
    for node in nodes:
        if parities.qubits_of[node].issubset(places):
            gates += [flip(qubits, source) for source in sorted(parities.qubits_of[node])]
            places[qubits] = None
            qubits += 1
        else:
            gates += parities.gather(node, places)
            places |= dict.fromkeys(parities.qubits_of[node])
    gates += [flip(place) for place, literal in zip(places, literals, strict=True) if literal & 1]
    return Embedding(gates, qubits, list(places))


def reaching(gates: list[Gate], outputs: Iterable[int]) -> list[Gate]:
    """Return the gates whose effect reaches one of the qubits `outputs`."""
    observed, kept = set(outputs), []
    for gate in reversed(gates):
        if gate.targets[0] in observed:
            observed.update(gate.wires)
            kept.append(gate)
    return kept[::-1]


def with_outputs_last(embedding: Embedding, inputs: int) -> Embedding:
    """Move the outputs to the last qubits.

    Qubits that start at 0 are renumbered. Any other move takes a swap, which is three CNOTs.
    """
    gates, qubits, places = embedding
    goals = range(qubits - len(places), qubits)
    new = {p: goal for p, goal in zip(places, goals, strict=True) if min(p, goal) >= inputs}
    unused = iter(sorted(set(range(qubits)).difference(new.values())))
    order = [new[qubit] if qubit in new else next(unused) for qubit in range(qubits)]
    gates, current = on_qubits(gates, order), [order[place] for place in places]
    output_on = {place: output for output, place in enumerate(current)}
    for output, goal in enumerate(goals):
        if (place := current[output]) != goal:
            gates += [flip(goal, place), flip(place, goal), flip(goal, place)]
            del output_on[place]
            current[output] = goal
            if (displaced := output_on.pop(goal, None)) is not None:
                current[displaced], output_on[place] = place, displaced
    return Embedding(without_adjacent_pairs(gates), qubits, current)
