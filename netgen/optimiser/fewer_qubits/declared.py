"""Mark the qubits that a user declares to be clean ancillas."""

import re
from collections.abc import Iterable
from dataclasses import replace

from netgen.errors import NetgenError
from netgen.netlist import Netlist, Wire
from netgen.textfile import quoted


def with_clean_ancillas(netlist: Netlist, names: str | Iterable[str | int]) -> Netlist:
    """Return the netlist with these qubits marked as ancillas. Nothing is checked here.

    Each name is that of a qubit or a register, an element such as "q[3]", an index from 0, or a
    range of indices such as "5-8". Raises `NetgenError` if it is none, or the qubit starts at 1.
    """
    wires = list(netlist.wires)
    for name in names.replace(",", " ").split() if isinstance(names, str) else names:
        for qubit in _qubits_named(netlist, name):
            if wires[qubit].constant:
                raise NetgenError(
                    f"{quoted(wires[qubit].name)} starts at 1, and a clean ancilla starts at 0; "
                    "leave it out of --clean-ancillas"
                )
            wires[qubit] = replace(Wire.clean(wires[qubit].name), register=wires[qubit].register)
    return replace(netlist, wires=tuple(wires))


def _qubits_named(netlist: Netlist, name: str | int) -> Iterable[int]:
    qubits = []
    for qubit, wire in enumerate(netlist.wires[: netlist.qubits]):
        register, index = wire.register or (None, None)
        if name in (wire.name, register) or (register and name == f"{register}[{index}]"):
            qubits.append(qubit)
    if qubits:
        return qubits
    if found := re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", str(name)):
        first, last = int(found[1]), int(found[2] or found[1])
        if first <= last < netlist.qubits:
            return range(first, last + 1)
    raise NetgenError(
        f"the circuit has no qubit or register {quoted(str(name))}; give names, or indices from 0 "
        f"to {netlist.qubits - 1:,}"
    )
