"""Gives a synthesised circuit the names and buses of the function's inputs and outputs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Literal

from netgen.errors import TooLarge
from netgen.limits import MAX_WIRES
from netgen.logic.graph import LogicGraph, Port
from netgen.netlist import Bus, Gate, Gates, Netlist, Wire
from netgen.netlist.wires import new_ancillas


def as_oracle(graph: LogicGraph, gates: list[Gate], qubits: int, is_xor: bool = False) -> Netlist:
    """Return a netlist whose qubits are the inputs, the outputs, and then the ancillas.

    The outputs start at 0, unless `is_xor`.
    """
    outputs = {port.name for port in graph.outputs}
    wires = []
    for port in graph.inputs:
        # An output keeps a name that both have, so that it can be found by that name.
        name = f"{port.name}_in" if port.name in outputs else port.name
        wires.append(Wire(name, input_label=port.name, output_label=name))
    start = None if is_xor else 0
    wires += [Wire(port.name, constant=start, output_label=port.name) for port in graph.outputs]
    wires += new_ancillas(qubits - len(wires), wires)
    return _netlist(graph, wires, gates, len(graph.inputs))


def as_in_place(graph: LogicGraph, gates: list[Gate], qubits: int) -> Netlist:
    """Return a netlist with input k and output k on qubit k. Any other qubits are ancillas."""
    wires = [
        Wire(before.name, input_label=before.name, output_label=after.name)
        for before, after in zip(graph.inputs, graph.outputs, strict=True)
    ]
    return _netlist(graph, wires + new_ancillas(qubits - len(wires), wires), gates, 0)


def as_embedding(graph: LogicGraph, gates: list[Gate], qubits: int) -> Netlist:
    """Return a netlist with the inputs on its first qubits and the outputs on its last.

    The other qubits start at 0 and end as garbage.
    """
    wires = [Wire(port.name, input_label=port.name) for port in graph.inputs]
    wires += [Wire(f"c{k}", constant=0) for k in range(qubits - len(wires))]
    garbage = qubits - len(graph.outputs)
    wires[:garbage] = [replace(wire, garbage=True) for wire in wires[:garbage]]
    for qubit, port in enumerate(graph.outputs, garbage):
        wires[qubit] = replace(wires[qubit], output_label=port.name)
    return _netlist(graph, wires, gates, garbage)


def _netlist(graph: LogicGraph, wires: list[Wire], gates: list[Gate], outputs_at: int) -> Netlist:
    if len(wires) > MAX_WIRES:
        raise TooLarge(
            f"the circuit would have {len(wires):,} qubits, past the limit of {MAX_WIRES:,}; "
            "set a budget with --ancillas"
        )
    taken: set[str] = set()
    for qubit, wire in enumerate(wires):
        while wire.name in taken or not wire.name:
            wires[qubit] = wire = replace(wire, name=f"{wire.name or 'q'}_{qubit}")
        taken.add(wire.name)
    buses = (*_buses(graph.inputs, 0, "input"), *_buses(graph.outputs, outputs_at, "output"))
    return Netlist(tuple(wires), Gates.of(gates), name=graph.name, buses=buses)


def _buses(ports: Sequence[Port], start: int, side: Literal["input", "output"]) -> Iterator[Bus]:
    for name, members in groupby(enumerate(ports, start), key=lambda member: member[1].bus):
        if name is not None:
            yield Bus(name, tuple(qubit for qubit, _ in members), side)
