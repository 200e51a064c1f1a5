"""The graph of a circuit's gates, with attributes that every graph tool can take.

`Netlist.dag` has a node for each block, and holds the gates themselves. Here each gate is a node,
and every attribute is a string, a number or a Boolean.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from netgen.analysis.depth import layers_and_slack
from netgen.analysis.figures import gate_name
from netgen.errors import TooLarge
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.counts import toffoli_weight
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import KINDS
from netgen.textfile import printable

if TYPE_CHECKING:
    import networkx as nx

MOST_NODES = 500_000
"""A gate takes about a kilobyte in networkx, and several while GraphML is written."""


def to_networkx(netlist: Netlist) -> nx.DiGraph[int]:
    """Return a DAG whose node i is gate i, with plain attributes that GraphML can hold.

    Raises `TooLarge` past 500,000 gates.
    """
    import networkx as nx  # It is slow to load.

    if len(netlist.gates) > MOST_NODES:
        raise TooLarge(
            f"{len(netlist.gates):,} gates are past the limit of {MOST_NODES:,} for a graph of "
            "gates; `netgen.timeline` gives the layers and the slack at any size"
        )
    layers, slack = (column.tolist() for column in layers_and_slack(netlist))
    controls = netlist.quantum_controls().tolist()
    blocks = [printable(" / ".join(b.path)) for b in netlist.blocks for _ in range(b.start, b.stop)]
    names = [printable(wire.name) for wire in netlist.wires]
    graph: nx.DiGraph[int] = nx.DiGraph(name=printable(netlist.name), qubits=netlist.qubits)
    last_user: dict[int, int] = {}
    for node, gate in enumerate(netlist.gates):
        about = _attributes(gate, controls[node], names)
        graph.add_node(node, **about, block=blocks[node], layer=layers[node], slack=slack[node])
        passed: dict[int, list[str]] = {}
        for wire in dict.fromkeys(gate.wires):
            if wire in last_user:
                passed.setdefault(last_user[wire], []).append(names[wire])
            last_user[wire] = node
        for source, wires in passed.items():
            graph.add_edge(source, node, wires=" ".join(wires))
    return graph


def _attributes(gate: Gate, quantum_controls: int, names: list[str]) -> dict[str, Any]:
    controls = (names[c] if c >= 0 else f"-{names[wire_of(c)]}" for c in gate.controls)
    return {
        "gate": gate_name(gate.kind, quantum_controls),
        "controls": " ".join(controls),
        "targets": " ".join(names[target] for target in gate.targets),
        "angles": " ".join(map(repr, map(float, gate.angles))) if gate.kind is Kind.U else "",
        "toffoli": toffoli_weight(gate.kind, quantum_controls),
        "t": 0 if quantum_controls else KINDS[gate.kind].t_count,
    }
