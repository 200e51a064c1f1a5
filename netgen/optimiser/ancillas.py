"""Add and remove the clean ancillas that a search may use. They follow the circuit's own qubits."""

from dataclasses import replace

import numpy as np

from netgen.netlist import Netlist
from netgen.netlist.counts import shapes, total_quantum_cost
from netgen.netlist.wires import new_ancillas
from netgen.passes.measured_uncomputation import outcome_wire


def with_ancillas(netlist: Netlist, amount: int) -> Netlist:
    """Return the netlist with more qubits, which no gate uses, before its classical wires."""
    qubits, wires = netlist.qubits, netlist.wires
    places = [*range(qubits), *range(qubits + amount, len(wires) + amount)]
    wider = (*wires[:qubits], *new_ancillas(amount, wires), *wires[qubits:])
    return replace(netlist, wires=wider, gates=netlist.gates.on_wires(places))


def with_fewest_ancillas(netlist: Netlist, own: int) -> Netlist:
    """Drop the qubits after the first `own` that no gate uses or would gain by borrowing.

    The netlist must have no classical wires.
    """
    is_used = np.arange(netlist.qubits) < own
    is_used[netlist.gates.wires()] = True
    tally, qubits = shapes(netlist), int(is_used.sum())
    while total_quantum_cost(tally, qubits) > total_quantum_cost(tally, netlist.qubits):
        qubits += 1
    if qubits == netlist.qubits:
        return netlist
    gates = netlist.gates.on_wires(np.cumsum(is_used) - 1)
    return replace(netlist, wires=netlist.wires[:qubits], gates=gates)


def with_bits_of(netlist: Netlist, original: Netlist) -> Netlist:
    """Give a netlist the unused classical wires of the one that it was made from."""
    own, wires = original.qubits, original.wires
    added = new_ancillas(netlist.qubits - own, wires)
    restored = (*wires[:own], *added, *wires[own:])
    if netlist.qubits == len(netlist.wires):
        return replace(netlist, wires=restored)
    # It has gained the one bit into which ANDs are measured.
    gates = netlist.gates.on_wires([*range(netlist.qubits), len(restored)])
    return replace(netlist, wires=(*restored, outcome_wire(restored)), gates=gates)
