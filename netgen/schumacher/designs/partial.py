"""The lookup circuit for only some strings, which may leave work qubits dirty on any other input.

A netlist's ancillas are promised to end at 0 on every input, and passes and checks rely on that.
So the qubits for which it holds only on the ranked strings are marked as garbage instead.
"""

from dataclasses import replace

from netgen.netlist import Bus, Netlist, Wire
from netgen.passes.pipeline import Optimized, share_ancillas, tidy
from netgen.passes.scheduling import schedule
from netgen.schumacher.designs.budgets import Family


def partial_circuit(family: Family, budget: int | None, optimize: bool = True) -> Optimized:
    """Return the family's circuit. Its work qubits count as ancillas until `honestly_marked`."""
    written = family.written(budget)
    if not optimize and budget is None:
        return Optimized(written)
    # Measurement needs ancillas that are always clean, so then the weight shares with none.
    apart = _weight_qubits(family, family.n) if family.measured else range(0)
    shared = share_ancillas(Optimized(_with_wires(written, apart, is_ancilla=False)))
    result = replace(shared, netlist=_with_wires(shared.netlist, apart, is_ancilla=True))
    return tidy(result, within_steps=True).then("schedule", schedule) if optimize else result


def honestly_marked(netlist: Netlist, family: Family) -> Netlist:
    """Return a circuit from `partial_circuit`, with the qubits that may end dirty as garbage."""
    first = netlist.ancillas[0]
    dirty = _weight_qubits(family, first) if family.measured else range(first, netlist.qubits)
    buses = (*netlist.buses, Bus("work", tuple(dirty), "input"))
    return replace(_with_wires(netlist, dirty, is_ancilla=False), buses=buses)


def _weight_qubits(family: Family, first: int) -> range:
    """A circuit that measures holds the weight in binary, on its first work qubits."""
    return range(first, first + family.strings.weight_bits)


def _with_wires(netlist: Netlist, qubits: range, is_ancilla: bool) -> Netlist:
    wires = list(netlist.wires)
    for index, qubit in enumerate(qubits):
        wires[qubit] = Wire(f"work{index}", constant=0, garbage=not is_ancilla, ancilla=is_ancilla)
    return replace(netlist, wires=tuple(wires))
