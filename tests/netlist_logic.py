"""The logic of a classical netlist, for tests that need the same function in both forms."""

from netgen.logic.from_netlist import run_on_literals
from netgen.logic.graph import LogicGraph


def graph_of(netlist):
    """Return a graph with one input and one output for each qubit, in the netlist's order."""
    graph = LogicGraph(netlist.name)
    ends = run_on_literals(netlist.gates, graph, [graph.add_input(w.name) for w in netlist.wires])
    for wire, literal in zip(netlist.wires, ends, strict=True):
        graph.add_output(wire.name, literal)
    return graph
