"""An oracle of low depth, which spends qubits so that no gate waits for another reader.

Each value is copied, by a tree of CNOTs, once for each gate that reads it. The circuit then has
the shape of the graph, and with the uncomputation its Toffoli depth is twice the graph's AND depth.
"""

from collections import Counter

from netgen.logic.graph import AND, FALSE, INPUT, LogicGraph
from netgen.logic.structure import cone
from netgen.netlist import Gate
from netgen.netlist.gates import flip
from netgen.synthesis.oracles.uncomputing import Circuit


def layered_circuit(graph: LogicGraph) -> Circuit:
    """Return gates that add the function to the outputs, which may start with any value."""
    ports = qubits = len(graph.inputs) + len(graph.outputs)
    results = [port.literal for port in graph.outputs]
    nodes = cone(graph, results, {FALSE})
    gates = [graph.nodes[node] for node in nodes if graph.nodes[node].operation != INPUT]
    reads = Counter(literal >> 1 for gate in gates for literal in gate[1:])
    final_ands = {node for node in nodes if graph.nodes[node].operation == AND and not reads[node]}
    reads.update(literal >> 1 for literal in results)
    copies: dict[int, list[int]] = {}
    controls_of: dict[int, list[int]] = {}
    computing: list[Gate] = []

    def control_for(literal: int) -> int:
        qubit = copies[literal >> 1].pop()
        return ~qubit if literal & 1 else qubit

    for node in nodes:
        operation, first, second = graph.nodes[node]
        if node in final_ands and reads[node] == 1:
            controls_of[node] = [control_for(first), control_for(second)]
            continue
        if operation == INPUT:
            held = [first]
        elif operation == AND:
            held, qubits = [qubits], qubits + 1
            computing.append(flip(held[0], control_for(first), control_for(second)))
        else:
            held = [control_for(first)]
            computing.append(flip(held[0], control_for(second)))
        while missing := reads[node] - len(held):
            for source in held[:missing]:
                computing.append(flip(qubits, source))
                held.append(qubits)
                qubits += 1
        copies[node] = held
    adding = []
    for output, literal in enumerate(results, len(graph.inputs)):
        if literal & 1:
            adding.append(flip(output))
        if node := literal >> 1:
            adding.append(flip(output, *(controls_of.get(node) or [copies[node].pop()])))
    return Circuit([*computing, *adding, *reversed(computing)], qubits - ports)
