"""Read a basis state as numbers in named registers, such as X=3 Y=5, and make a state of them.

Bit i of a state is qubit i. A register is a bus, an OpenQASM register, or a line on its own.
"""

import operator
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Literal

from netgen.errors import NetgenError
from netgen.netlist.netlist import Netlist
from netgen.netlist.wires import Bus, Wire, bounds

Side = Literal["input", "output"]


def named_registers(netlist: Netlist, side: Side) -> dict[str, Bus]:
    """Return the registers at the start or at the end of a circuit, by name, in qubit order.

    Ancillas belong to none. Outside buses, nor do constant inputs and garbage outputs.
    """
    registers = {bus.name: bus for bus in netlist.buses if bus.side == side and bus.wires}
    in_buses = {qubit for bus in registers.values() for qubit in bus.wires}
    loose = {
        qubit: wire
        for qubit, wire in enumerate(netlist.wires[: netlist.qubits])
        if qubit not in in_buses and _has_value(wire, side)
    }
    # A bus that is declared on one side only, as an oracle's inputs are, may pass through.
    for bus in netlist.buses:
        passes = all(qubit in loose and _keeps_its_name(loose[qubit]) for qubit in bus.wires)
        if passes and bus.wires and bus.name not in registers:
            registers[bus.name] = replace(bus, side=side)
            for qubit in set(bus.wires):
                del loose[qubit]
    others: dict[str, list[int]] = {}
    for qubit, wire in loose.items():
        name = _declared_register(wire, side)
        if name is None or name in registers:
            name = _label(wire, side) or wire.name
            while name in registers or name in others:
                name = f"{name}_{qubit}"
        others.setdefault(name, []).append(qubit)
    registers |= {name: Bus(name, tuple(qubits), side) for name, qubits in others.items()}
    return dict(sorted(registers.items(), key=lambda item: min(item[1].wires)))


def values_in(state: int, registers: Iterable[Bus]) -> dict[str, int]:
    """Return the number that each register holds in a state."""
    values = {}
    for register in registers:
        value = sum((state >> qubit & 1) << bit for bit, qubit in enumerate(register.wires))
        if register.signed and state >> register.wires[-1] & 1:
            value -= 1 << len(register.wires)
        values[register.name] = value
    return values


def starting_state(netlist: Netlist, values: Mapping[str, int]) -> int:
    """Return the state in which the input registers hold these values, and the others 0.

    Constant lines hold their constants. Raises `NetgenError` for an unknown name, or a value that
    its register cannot hold.
    """
    registers = named_registers(netlist, "input")
    state = sum(1 << qubit for qubit, wire in enumerate(netlist.wires) if wire.constant)
    for name, given in values.items():
        if name not in registers:
            known = ", ".join(registers) or "none"
            raise NetgenError(f"there is no input register {name}; the circuit has {known}")
        value = _fitting(given, registers[name])
        for bit, qubit in enumerate(registers[name].wires):
            if netlist.wires[qubit].constant not in (None, value >> bit & 1):
                raise NetgenError(f"{name} has a fixed start value, so leave out {name}={value}")
            state |= (value >> bit & 1) << qubit
    return state


def written(values: Mapping[str, int]) -> str:
    """Return the values as `simulate` takes them: X=3 Y=5."""
    return " ".join(f"{name}={value}" for name, value in values.items())


def _fitting(given: int, register: Bus) -> int:
    try:
        value = operator.index(given)
    except TypeError:
        raise NetgenError(f"{register.name} must be a whole number, not {given!r}") from None
    lowest, highest = bounds(len(register.wires), register.signed)
    if not lowest <= value <= highest:
        sort = "signed" if register.signed else "unsigned"
        raise NetgenError(
            f"the value does not fit {register.name}, "
            f"which is {sort} and of width {len(register.wires)}"
        )
    return value


def _has_value(wire: Wire, side: Side) -> bool:
    return wire.constant is None if side == "input" else not (wire.garbage or wire.ancilla)


def _keeps_its_name(wire: Wire) -> bool:
    """A .real file may spell y[0] as y_0_ on one side."""
    first, last = (_label(wire, "input") or wire.name), (_label(wire, "output") or wire.name)
    return re.sub(r"\W", "_", first) == re.sub(r"\W", "_", last)


def _label(wire: Wire, side: Side) -> str | None:
    """RevLib labels a line with a digit if it is constant, which is no name."""
    label = wire.input_label if side == "input" else wire.output_label
    return None if label in ("0", "1") else label


def _declared_register(wire: Wire, side: Side) -> str | None:
    """The wire's OpenQASM register, unless the wire has a name of its own."""
    if wire.register is None or _label(wire, side) not in (None, wire.name):
        return None
    name, index = wire.register
    return name if wire.name in (f"{name}{index}", f"{name}_{index}") else None
