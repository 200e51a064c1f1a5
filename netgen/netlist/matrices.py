"""Dense matrices of small circuits, and small circuits for dense matrices.

Wire 0 is the least significant bit of a row's index, as in Qiskit.
"""

import cmath
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from netgen.netlist.gates import Gate, flip, wire_of
from netgen.netlist.kinds import KINDS, NEGLIGIBLE, Kind, Matrix, angles_of, target_matrix
from netgen.netlist.wires import matching

_SAME_MATRIX = 1e-12
"""Ten times `NEGLIGIBLE`, since a product of matrices gathers rounding errors."""


def applied(gates: Iterable[Gate], qubits: int, states: Matrix) -> Matrix:
    """Return what unitary gates make of a state vector, or of each column of a matrix."""
    tensor = states.astype(np.complex128).reshape((2,) * qubits + (-1,))
    for gate in one_target_gates(gates):
        where: list[int | slice] = [slice(None)] * qubits
        for control in gate.controls:
            where[-1 - wire_of(control)] = int(control >= 0)
        where[-1 - gate.targets[0]] = 0
        zero = tensor[tuple(where)]
        where[-1 - gate.targets[0]] = 1
        one = tensor[tuple(where)]
        (a, b), (c, d) = target_matrix(gate.kind, gate.angles).tolist()
        if b or c:
            zero[...], one[...] = a * zero + b * one, c * zero + d * one
        else:
            zero *= a
            one *= d
    return tensor.reshape(states.shape)


def matrix_of(gates: Iterable[Gate], qubits: int) -> Matrix:
    """Return the matrix of unitary gates on a few qubits."""
    return applied(gates, qubits, np.eye(1 << qubits, dtype=np.complex128))


def one_target_gates(gates: Iterable[Gate]) -> Iterator[Gate]:
    """Yield the gates, with each that has several targets replaced by its definition."""
    for gate in gates:
        definition = KINDS[gate.kind].definition
        if not definition:
            yield gate
        for kind, slots in definition:
            *controls, target = (gate.targets[slot] for slot in slots)
            yield Gate(kind, (*gate.controls, *controls), (target,))


def controlled_phase_gates(controls: Sequence[int], angle: float) -> list[Gate]:
    """Return gates that multiply a state by e^(i angle) if all of one or more controls fire."""
    *others, last = controls
    negate = [flip(~last)] if last < 0 else []
    return [*negate, Gate(Kind.U, tuple(others), (wire_of(last),), (0.0, 0.0, angle)), *negate]


def gates_of_one_target(
    matrix: Matrix, controls: tuple[int, ...], target: int
) -> tuple[list[Gate], float]:
    """Return gates that apply a 2 by 2 unitary under controls, and the global phase left over."""
    for kind, info in KINDS.items():
        if info.matrix and np.abs(matrix - target_matrix(kind)).max() < _SAME_MATRIX:
            return [Gate(kind, controls, (target,))], 0.0
    angles, phase = angles_of(matrix)
    gates = [Gate(Kind.U, controls, (target,), angles)] if max(map(abs, angles)) else []
    if not controls:
        return gates, phase
    return gates + (controlled_phase_gates(controls, phase) if abs(phase) > NEGLIGIBLE else []), 0.0


def gates_of_matrix(matrix: Matrix, wires: Sequence[int]) -> tuple[list[Gate], float]:
    """Return gates on `wires` that make a unitary matrix, and the global phase left over.

    Givens rotations between rows that are neighbours in the Gray code clear the matrix entry by
    entry. Each is a one-qubit gate controlled by all the other wires. This is exact, not cheap.
    """
    if len(wires) == 1:
        return gates_of_one_target(matrix, (), wires[0])
    rest, steps = matrix.astype(np.complex128), []
    order = [index ^ index >> 1 for index in range(len(matrix))]
    for done, column in enumerate(order):
        for place in range(len(order) - 1, done, -1):
            rows = [order[place - 1], order[place]]
            upper, lower = rest[rows, column].tolist()
            if abs(lower) > NEGLIGIBLE:
                rotation = np.array([[upper.conjugate(), lower.conjugate()], [-lower, upper]])
                rotation /= np.hypot(abs(upper), abs(lower))
                rest[rows] = rotation @ rest[rows]
                steps.append((rows, rotation.conj().T))
    gates, phase = [], cmath.phase(rest[0, 0])
    for row in range(1, len(rest)):
        if abs(angle := cmath.phase(rest[row, row] / rest[0, 0])) > NEGLIGIBLE:
            gates += controlled_phase_gates(sorted(matching(wires, row)), angle)
    for (first, second), rotation in reversed(steps):
        controls = matching(wires, first)
        target = wire_of(controls.pop((first ^ second).bit_length() - 1))
        in_order = rotation if first < second else rotation[::-1, ::-1]
        gates += gates_of_one_target(in_order, tuple(controls), target)[0]
    return gates, phase
