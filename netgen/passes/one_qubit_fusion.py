"""Merge each run of one-qubit gates on a qubit into a single gate.

The matrices of a run are multiplied. Angles are then found once for each distinct product, since a
lowered circuit has few of those.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel
from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.arrays import Indices, distinct_rows
from netgen.netlist.gates import one_qubit
from netgen.netlist.kinds import IS_UNITARY, KINDS, Matrix, angles_of, target_matrix

_NAMED = [kind for kind in Kind if KINDS[kind].matrix and kind not in (Kind.V, Kind.VDG)]
_NAMED_ANGLES = np.array([angles_of(target_matrix(kind))[0] for kind in _NAMED])
_TOLERANCE = 1e-12
"""The rounding error that a long product of matrices may gather."""


def fuse_one_qubit_gates(netlist: Netlist) -> Netlist:
    """Return an equal netlist, up to a global phase. Each run becomes one gate, or none."""
    gates = netlist.gates
    table, matrix_of = gates.matrices()
    is_fusible = (gates.sizes() == 1) & IS_UNITARY[gates.kinds]
    most = np.count_nonzero(is_fusible)
    run_ends, products = np.empty(most, np.int64), np.empty((most, 2, 2), np.complex128)
    circuit = gates.offsets, gates.wires(), is_fusible, matrix_of
    runs = _multiply_runs(*circuit, table, len(netlist.wires), run_ends, products)
    run_ends, products = run_ends[:runs], products[:runs]
    examples, product_of = distinct_rows(products.reshape(-1, 4).view(np.float64))
    merged = [_as_gate(products[example]) for example in examples.tolist()]
    is_identity = np.array([gate is None for gate in merged], dtype=bool)
    single = Gates.of(gate or one_qubit(Kind.X, 0) for gate in merged)

    keep = ~is_fusible
    keep[run_ends] = ~is_identity[product_of]
    kinds = gates.kinds.copy()
    kinds[run_ends] = single.kinds[product_of]
    kept = np.flatnonzero(keep)
    result = Gates(kinds, gates.offsets, gates.operands, gates.angles).take(kept)
    angles = result.all_angles()
    survives = keep[run_ends]
    angles[(np.cumsum(keep) - 1)[run_ends[survives]]] = single.all_angles()[product_of[survives]]
    return netlist.rewritten(Gates(result.kinds, result.offsets, result.operands, angles), kept)


def _as_gate(matrix: Matrix) -> Gate | None:
    angles, _ = angles_of(matrix)
    if max(map(abs, angles)) < _TOLERANCE:
        return None
    apart = np.abs(np.exp(1j * _NAMED_ANGLES) - np.exp(1j * np.array(angles))).max(axis=1)
    if apart.min() < _TOLERANCE:
        return one_qubit(_NAMED[apart.argmin()], 0)
    return Gate(Kind.U, (), (0,), angles)


@kernel
def _multiply_runs(
    offsets: Indices,
    wires: NDArray[np.int32],
    is_fusible: NDArray[np.bool_],
    matrix_of: Indices,
    table: Matrix,
    wire_count: int,
    run_ends: Indices,
    products: Matrix,
) -> int:
    """Fill in each run's last gate and its product, and return the number of runs."""
    open_run = np.full(wire_count, -1, np.int64)
    runs = 0
    for gate in range(len(is_fusible)):
        if not is_fusible[gate]:
            for slot in range(offsets[gate], offsets[gate + 1]):
                open_run[wires[slot]] = -1
            continue
        wire, m = wires[offsets[gate]], matrix_of[gate]
        run = open_run[wire]
        if run < 0:
            run = open_run[wire] = runs
            runs += 1
            products[run, 0, 0] = products[run, 1, 1] = 1
            products[run, 0, 1] = products[run, 1, 0] = 0
        run_ends[run] = gate
        for column in range(2):
            upper, lower = products[run, 0, column], products[run, 1, column]
            products[run, 0, column] = table[m, 0, 0] * upper + table[m, 0, 1] * lower
            products[run, 1, column] = table[m, 1, 0] * upper + table[m, 1, 1] * lower
    return runs
