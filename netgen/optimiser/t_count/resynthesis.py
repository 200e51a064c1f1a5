"""Write a set of commuting Pauli rotations as Clifford+T gates.

Clifford gates first make every rotation diagonal. CNOTs, chosen greedily, then bring each parity
onto a wire for its phase gate. Last, the CNOTs and the change of basis are undone.
"""

import math

import numpy as np
from numpy.typing import NDArray

from netgen.logic.gf2 import additions_to_identity
from netgen.netlist import Gate, Kind
from netgen.netlist.arrays import Indices
from netgen.netlist.gates import flip, one_qubit, turn, undone
from netgen.optimiser.t_count.paulis import Bits, Paulis

Table = NDArray[np.float32]
"""Small whole numbers, held as floats because those multiply fastest. Sums stay exact."""


def as_gates(paulis: Paulis, eighths: Indices) -> list[Gate]:
    """Return gates for the rotations, exact up to a global phase. `paulis` is used up."""
    basis_change = _diagonalise(paulis)
    signed = np.where(paulis.phase % 4 == 0, eighths, -eighths)
    return [*basis_change, *_phase_polynomial(paulis.z, signed), *undone(basis_change)]


def _diagonalise(paulis: Paulis) -> list[Gate]:
    """Conjugate the products until none has an X, with the fewest Hadamards. Returns the gates."""
    gates: list[Gate] = []

    def apply(gate: Gate) -> None:
        paulis.conjugate(gate)
        gates.append(gate)

    while (weights := paulis.x.sum(axis=0)).any():
        lightest = np.where(weights > 0, weights, len(paulis.x) + 1).argmin()
        pivot, *others = np.flatnonzero(paulis.x[:, lightest]).tolist()
        for other in others:
            apply(flip(other, pivot))
        if paulis.z[pivot, lightest]:
            apply(one_qubit(Kind.S, pivot))
        apply(one_qubit(Kind.H, pivot))
    return gates


def _phase_polynomial(parities: Bits, eighths: Indices) -> list[Gate]:
    """`parities` has a row for each wire and a column for each rotation."""
    wires = np.flatnonzero(parities.any(axis=1)).tolist()
    table = parities[wires].astype(np.float32)
    held = np.eye(len(wires), dtype=np.float32)
    gates: list[Gate] = []
    steps: list[tuple[int, int]] = []
    while len(eighths):
        weights = table.sum(axis=0)
        lightest = weights.argmin()
        support = np.flatnonzero(table[:, lightest])
        while len(support) > 1:
            # A CNOT adds its target's row to its control's. Light parities count for more.
            rows = table[support]
            changed, added = _best_addition(rows, np.ceil(1024 / (weights * weights)))
            control, target = support[changed], support[added]
            table[control] = table[control] != table[target]
            held[target] = held[target] != held[control]
            steps.append((control, target))
            gates.append(flip(wires[target], wires[control]))
            support, weights = np.delete(support, changed), table.sum(axis=0)
        for column in np.flatnonzero(weights == 1):
            gates += turn(wires[table[:, column].argmax()], eighths[column] * math.pi / 4)
        table, eighths = table[:, weights > 1], eighths[weights > 1]
    undo = min(steps[::-1], additions_to_identity(held), key=len)
    return gates + [flip(wires[target], wires[control]) for control, target in undo]


def _best_addition(rows: Table, worth: Table) -> tuple[int, int]:
    """The row to change, and the row to add to it, that clear the most 1s by their `worth`."""
    weighted = rows * worth
    gains = 2 * weighted @ rows.T - weighted.sum(axis=1)
    np.fill_diagonal(gains, -np.inf)
    return divmod(int(gains.argmax()), len(rows))
