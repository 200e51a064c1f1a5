"""Registers: the named rows of qubits or classical bits that OpenQASM and Qiskit declare.

A netlist stores a register's name and an index on each wire. This module turns registers into
such wires, and wires back into registers, even after a pass has added ancillas.
"""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from netgen.errors import NetgenWarning
from netgen.netlist.gates import wire_of
from netgen.netlist.wires import Bus, Wire

PHYSICAL = "$"
"""The register that holds OpenQASM 3's physical qubits, `$0`, `$1` and so on."""


class Register(NamedTuple):
    """A register's name, and the consecutive wires that it holds, bit 0 first."""

    name: str
    wires: range
    classical: bool = False


def wires_of(registers: Iterable[Register]) -> list[Wire]:
    """Return the wires of the registers, in order, with distinct names such as `q0` or `r2_0`."""
    wires, taken = [], set[str]()
    for register in registers:
        stem = "q" if register.name == PHYSICAL else register.name
        if stem[-1:].isdigit():
            stem += "_"
        constant = 0 if register.classical else None
        for index in range(len(register.wires)):
            name, place = f"{stem}{index}", (register.name, index)
            name = unused_name(name, taken) if name in taken else name
            taken.add(name)
            wires.append(Wire(name, constant, classical=register.classical, register=place))
    return wires


def registers_of(wires: Sequence[Wire], legal: Callable[[str], str] = str) -> list[Register]:
    """Return registers that cover the wires in order, with distinct names.

    Qubits that belong to no register go into `q`, or into a new register if others do. Each
    such classical bit gets a register of its own: `m0`, `m1` and so on. `legal` may change a name
    that the destination forbids. A name that it leaves alone is never given to another register.
    """
    starts = [
        index
        for index, wire in enumerate(wires)
        if not index or not _continues(wires[index - 1], wire)
    ]
    given = [place[0] if (place := wires[start].register) else None for start in starts]
    reserved = {name for name in given if name is not None and legal(name) == name}
    qubits = sum(not wire.classical for wire in wires)
    named = [legal(name) for name, at in zip(given, starts, strict=True) if name and at < qubits]
    # Some tools order qubits by the names of their registers, so added ones should sort last.
    for_added = f"{max(named)}_anc" if named else "q"
    registers, taken = [], set(reserved)
    for name, start, stop in zip(given, starts, [*starts[1:], len(wires)], strict=False):
        if name in reserved:
            reserved.remove(name)
            chosen = str(name)
        else:
            default = f"m{start - qubits}" if wires[start].classical else for_added
            chosen = unused_name(legal(name or default), taken)
            taken.add(chosen)
        registers.append(Register(chosen, range(start, stop), wires[start].classical))
    return registers


def buses_as_registers(wires: Sequence[Wire], buses: Sequence[Bus]) -> tuple[Wire, ...]:
    """Return the wires with a register for each bus, and one for each other qubit but ancillas.

    Qubits keep their order, so a bus whose qubits are not consecutive gets a warning instead.
    """
    places: dict[int, tuple[str, int]] = {}
    for bus in sorted(buses, key=lambda bus: bus.side):  # A qubit is named after its input.
        if not bus.wires or not places.keys().isdisjoint(bus.wires):
            continue
        if list(bus.wires) == list(range(bus.wires[0], bus.wires[0] + len(bus.wires))):
            places |= {wire: (bus.name, index) for index, wire in enumerate(bus.wires)}
        else:
            problem = f"the qubits of {bus.name} are not consecutive, so each is a register"
            warnings.warn(problem, NetgenWarning, stacklevel=3)

    def placed(index: int, wire: Wire) -> Wire:
        if wire.classical:
            return wire
        alone = None if wire.ancilla else (wire.name, 0)
        return replace(wire, register=places.get(index, alone))

    return tuple(placed(index, wire) for index, wire in enumerate(wires)) if buses else tuple(wires)


def split_off_tests(
    controls: Iterable[int], register_of: Sequence[Register]
) -> tuple[list[int], dict[Register, dict[int, bool]]]:
    """Return a gate's quantum controls, and the values that it requires of bits, by register.

    `register_of` gives each wire's register. Bits are known by their indices in their register.
    """
    quantum, tests = [], dict[Register, dict[int, bool]]()
    for control in controls:
        register = register_of[wire := wire_of(control)]
        if register.classical:
            tests.setdefault(register, {})[wire - register.wires.start] = control >= 0
        else:
            quantum.append(control)
    return quantum, tests


def unused_name(name: str, taken: set[str]) -> str:
    """Return `name`, or else the first of `name_1`, `name_2` and so on that is not taken."""
    if name not in taken:
        return name
    return next(other for number in count(1) if (other := f"{name}_{number}") not in taken)


def _continues(previous: Wire, wire: Wire) -> bool:
    """Whether two neighbouring wires are in the same register."""
    if previous.classical != wire.classical:
        return False
    if previous.register is None or wire.register is None:
        return previous.register is wire.register and not wire.classical
    return previous.register[0] == wire.register[0] and previous.register[1] < wire.register[1]
