"""What the registers of a .kmx file say about its qubits."""

from collections.abc import Sequence

from netgen.formats.names import legal_names
from netgen.netlist import Bus, Netlist, Wire
from netgen.netlist.registers import registers_of

Registers = Sequence[tuple[str, Sequence[int]]]
"""Each register's name, and its qubits from the least significant."""


def declared_qubits(registers: Registers, qubits: int) -> list[Wire]:
    """Return the qubits. If there are registers, any qubit outside them is an ancilla."""
    names = {
        qubit: f"{name}{'_' if name[-1:].isdigit() else ''}{index}"
        for name, members in reversed(registers)
        for index, qubit in enumerate(members)
    }
    distinct = legal_names(names.get(qubit, f"q{qubit}") for qubit in range(qubits))
    return [
        Wire.clean(name) if registers and qubit not in names else Wire(name)
        for qubit, name in enumerate(distinct)
    ]


def buses_of(registers: Registers) -> tuple[Bus, ...]:
    """Return an input bus and an output bus for each register."""
    return tuple(
        bus
        for name, members in registers
        if members
        for bus in (Bus(name, tuple(members), "input"), Bus(name, tuple(members), "output"))
    )


def registers_to_write(netlist: Netlist) -> Registers:
    """Return the buses, and further registers for the other qubits that are not ancillas."""
    registers = list(dict.fromkeys((bus.name, bus.wires) for bus in netlist.buses))
    left_out = {*netlist.ancillas, *(qubit for _, members in registers for qubit in members)}
    last = netlist.qubits - 1
    if last in netlist.ancillas and not (netlist.gates.wires() == last).any():
        left_out.remove(last)  # Nothing else would show how many qubits there are.
    for register in registers_of(netlist.wires[: netlist.qubits]):
        if members := tuple(qubit for qubit in register.wires if qubit not in left_out):
            registers.append((register.name, members))
    names = legal_names(name for name, _ in registers)
    return [(name, members) for name, (_, members) in zip(names, registers, strict=True)]
