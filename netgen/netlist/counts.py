"""Count a netlist's gates of each sort, in one pass over its arrays.

Gates are first tallied by kind and number of controls, and every count follows from that tally.
docs/analysis.md defines the figures.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel
from netgen.netlist.arrays import Indices
from netgen.netlist.kinds import KINDS, Kind, quantum_cost
from netgen.netlist.kinds import toffoli_weight as toffoli_weight
from netgen.netlist.netlist import Netlist

Tally = dict[tuple[Kind, int], int]

_KIND_COUNT = len(Kind)
IS_T = np.array([KINDS[kind].t_count > 0 for kind in Kind])

COUNT_TITLES = {
    "qubits": "qubits",
    "gates": "gates",
    "toffoli": "Toffolis",
    "paired": "paired",
    "cx": "CNOTs",
    "t": "T gates",
}


@dataclass(frozen=True)
class Counts:
    """A circuit's numbers of qubits, gates, Toffolis, CNOTs and T gates."""

    qubits: int
    gates: int
    toffoli: int
    paired: int
    """Toffolis already replaced by the relative-phase gate."""
    cx: int
    t: int


def count(netlist: Netlist) -> Counts:
    """Return the netlist's counts."""
    return counts_of(netlist, shapes(netlist))


def counts_of(netlist: Netlist, tally: Tally) -> Counts:
    """Return the netlist's counts, given its tally from `shapes`."""
    return Counts(
        qubits=netlist.qubits,
        gates=len(netlist.gates),
        toffoli=sum(toffoli_weight(*shape) * amount for shape, amount in tally.items()),
        paired=tally.get((Kind.RCCX, 0), 0),
        cx=tally.get((Kind.X, 1), 0),
        t=sum(amount for (kind, controls), amount in tally.items() if IS_T[kind] and not controls),
    )


def total_quantum_cost(tally: Tally, qubits: int) -> int:
    """Return RevLib's quantum cost of the tallied gates, in a circuit of `qubits` qubits."""
    return sum(amount * quantum_cost(*shape, qubits) for shape, amount in tally.items())


def is_plain_not(netlist: Netlist, controls: int) -> NDArray[np.bool_]:
    """Return which gates are NOTs with this many quantum controls and no classical condition."""
    gates = netlist.gates
    is_sized: NDArray[np.bool_] = (gates.kinds == Kind.X) & (gates.sizes() == controls + 1)
    is_unconditional: NDArray[np.bool_] = netlist.quantum_controls() == controls
    return is_sized & is_unconditional


def shapes(netlist: Netlist) -> Tally:
    """Return the number of gates with each kind and number of quantum controls."""
    gates = netlist.gates
    table = _tally(gates.kinds, gates.offsets, gates.operands, netlist.qubits, len(netlist.wires))
    return {
        (Kind(kind), size - KINDS[Kind(kind)].targets + (kind == Kind.MEASURE)): int(
            table[size, kind]
        )
        for size, kind in np.argwhere(table).tolist()
    }


@kernel
def _tally(
    kinds: NDArray[np.uint8], offsets: Indices, operands: NDArray[np.int32], qubits: int, wires: int
) -> Indices:
    table = np.zeros((qubits + 1, _KIND_COUNT), np.int64)
    for gate in range(len(kinds)):
        size = offsets[gate + 1] - offsets[gate]
        if qubits < wires:
            for slot in range(offsets[gate], offsets[gate + 1]):
                size -= max(operands[slot], ~operands[slot]) >= qubits
        table[size, kinds[gate]] += 1
    return table
