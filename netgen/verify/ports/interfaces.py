"""Describes a circuit or a piece of logic as lists of named inputs and outputs.

A qubit goes by several names: its label, its place in a bus, its port in netgen's Verilog, and its
own name. A terminal keeps them all, so that a file can be matched with one made from it.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netgen.formats.verilog.ports import ports_of
from netgen.logic.graph import LogicGraph, Port
from netgen.logic.truth_table import TruthTable
from netgen.netlist import Netlist

Side = Netlist | LogicGraph

_QUBIT_PORT = re.compile(r"(.+)_(in|out)(\[[0-9]+\])?")
_ANCILLA_PORT = re.compile(r"ancilla(_[0-9]+)?(\[[0-9]+\])?")
_BIT_OF_VECTOR = re.compile(r"(.+)\[([0-9]{1,9})\]")


class Terminal(NamedTuple):
    """One input or output. `names` has what it is called under each way of naming, best first."""

    names: tuple[str, ...]
    constant: int | None = None
    is_ancilla: bool = False
    is_garbage: bool = False


@dataclass(frozen=True)
class Interface:
    """The terminals of one side. If it has qubits, `ends[i]` is the output of input i's."""

    inputs: list[Terminal]
    outputs: list[Terminal]
    ends: list[int] | None = None
    is_circuit: bool = False
    is_classical: bool = True
    is_table: bool = False
    """A table says nothing of the qubits that it has no column for."""


def interface_of(side: Side) -> Interface:
    """Describe a side. Logic whose ports pair up as NAME_in and NAME_out is taken as qubits."""
    if isinstance(side, Netlist):
        return _circuit_interface(side)
    starts, ends = _qubit_names(side.inputs, "in"), _qubit_names(side.outputs, "out")
    if starts and sorted(starts) == sorted(ends) and len(set(starts)) == len(starts):
        inputs, outputs = (
            [
                Terminal((port.name, qubit), is_ancilla=bool(_ANCILLA_PORT.fullmatch(qubit)))
                for port, qubit in zip(ports, qubits, strict=True)
            ]
            for ports, qubits in ((side.inputs, starts), (side.outputs, ends))
        )
        position = {qubit: index for index, qubit in enumerate(ends)}
        return Interface(inputs, outputs, [position[qubit] for qubit in starts])
    # Data ports, as netgen writes them, keep the name of their qubit before the suffix.
    inputs, outputs = (
        [Terminal(names) for names in zip(plain, qubits or plain, strict=True)]
        for plain, qubits in (
            ([port.name for port in side.inputs], starts),
            ([port.name for port in side.outputs], ends),
        )
    )
    return Interface(inputs, outputs)


def table_interface(table: TruthTable) -> Interface:
    """Describe a truth table. A column without a label has a name that matches nothing."""
    inputs, outputs = (
        [Terminal((label,)) for label in labels or [f"column {k + 1}" for k in range(count)]]
        for labels, count in (
            (table.input_labels, table.inputs),
            (table.output_labels, table.outputs),
        )
    )
    return Interface(inputs, outputs, is_table=True)


def find_terminals(
    terminals: list[Terminal], names: Sequence[str | int], with_vectors: bool = False
) -> list[int] | None:
    """Return the terminal of each name or index, if one way of naming gives each exactly one.

    With `with_vectors`, the name of a vector stands for all its bits, from the least significant.
    """
    for naming in range(len(terminals[0].names) if terminals else 1):
        called = [terminal.names[naming] for terminal in terminals]
        holders: dict[str | int, list[int]] = {index: [index] for index in range(len(terminals))}
        for index, name in enumerate(called):
            holders.setdefault(name, []).append(index)
        meanings = {name: indices for name, indices in holders.items() if len(indices) == 1}
        if with_vectors:
            meanings |= {
                name: bits for name, bits in vectors(called).items() if name not in holders
            }
        found = [index for name in names for index in meanings.get(name, ())]
        if all(name in meanings for name in names) and len(set(found)) == len(found):
            return found
    return None


def vectors(names: Sequence[str]) -> dict[str, list[int]]:
    """Group the positions of names such as a[0] and a[1] by vector. Other names stand alone."""
    groups: dict[str, list[int]] = {}
    for position, name in enumerate(names):
        found = _BIT_OF_VECTOR.fullmatch(name)
        groups.setdefault(found[1] if found else name, []).append(position)
    return groups


def _qubit_names(ports: Sequence[Port], suffix: str) -> list[str]:
    found = [_QUBIT_PORT.fullmatch(port.name) for port in ports]
    names = [each[1] + (each[3] or "") for each in found if each and each[2] == suffix]
    return names if len(names) == len(ports) else []


def _circuit_interface(netlist: Netlist) -> Interface:
    wires = netlist.wires[: netlist.qubits]
    all_ports, data_ports = ports_of(netlist), ports_of(netlist, data_only=True)
    sides = []
    for side, suffix in (("input", "_in"), ("output", "_out")):
        in_verilog = [
            [bit for port in ports for bit in port.bits(suffix)]
            for ports in (all_ports, data_ports)
        ]
        in_bus = {
            wire: f"{bus.name}[{bit}]"
            for bus in netlist.buses
            if bus.side == side
            for bit, wire in enumerate(bus.wires)
        }
        terminals = []
        for index, (wire, *ports) in enumerate(zip(wires, *in_verilog, strict=True)):
            label = (wire.input_label if side == "input" else wire.output_label) or wire.name
            names = (label, in_bus.get(index, label), *ports, wire.name)
            is_garbage = wire.garbage and side == "output"
            terminals.append(Terminal(names, wire.constant, wire.ancilla, is_garbage))
        sides.append(terminals)
    return Interface(sides[0], sides[1], list(range(len(wires))), True, netlist.is_classical)
