"""Undo the resynthesis of two-qubit blocks, as Qiskit's level 3 and pytket's peephole pass do it.

Those passes multiply out a run of gates on two qubits, and write the product with other CNOTs and
with angles that mean nothing alone. In a lowered Toffoli circuit such a product is nearly always
one controlled phase between one-qubit gates. This module recovers that form from the matrix, and
multiplies the one-qubit gates into their neighbours, which brings the simple angles back.
"""

import cmath
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.kinds import IS_UNITARY, Matrix, angles_of, target_matrix

_NOISE, _FLOAT_ERROR = 1e-9, 1e-15
_IDENTITY = np.eye(2, dtype=np.complex128)


class Rewritten(NamedTuple):
    """A netlist, the original gate that each gate stems from, and a bound on their distance."""

    netlist: Netlist
    origins: list[int]
    error: float


@dataclass(eq=False)
class _Block:
    """The gates from one two-qubit gate to the last on the same pair."""

    wires: tuple[int, ...]
    gates: list[tuple[int, Gate]] = field(default_factory=list)


def with_plain_blocks(netlist: Netlist) -> Rewritten | None:
    """Return the circuit with its resynthesised blocks as controlled phases, or None if none is."""
    output = _Output()
    blocks: dict[int, _Block] = {}
    waiting: dict[int, list[tuple[int, Gate]]] = {}

    def close(wire: int) -> None:
        if block := blocks.get(wire):
            output.add_block(block)
            for member in block.wires:
                del blocks[member]
                for entry in waiting.pop(member, ()):
                    output.add(*entry)

    for index, gate in enumerate(netlist.gates):
        wires = gate.wires
        is_plain = IS_UNITARY[gate.kind] and len(gate.targets) == 1 and max(wires) < netlist.qubits
        block = blocks.get(wires[0]) if is_plain else None
        if block and len(wires) == 1:
            waiting.setdefault(wires[0], []).append((index, gate))
        elif block and set(wires) == set(block.wires):
            block.gates += [*waiting.pop(wires[0], ()), *waiting.pop(wires[1], ()), (index, gate)]
        else:
            for wire in wires:
                close(wire)
            if is_plain and len(wires) == 2:
                blocks[wires[0]] = blocks[wires[1]] = _Block(wires, [(index, gate)])
            else:
                output.add(index, gate)
    for wire in list(blocks):
        close(wire)
    return output.result(netlist)


class _Output:
    """Collects gates. Only the one-qubit gates beside a rewritten block are multiplied together."""

    def __init__(self) -> None:
        self._gates: list[tuple[int, Gate]] = []
        self._runs: dict[int, list[tuple[int, Gate | Matrix]]] = {}
        self._error, self._has_changed = 0.0, False

    def add(self, index: int, gate: Gate) -> None:
        if len(gate.wires) == 1 and IS_UNITARY[gate.kind]:
            self._runs.setdefault(gate.targets[0], []).append((index, gate))
            return
        for wire in gate.wires:
            self._end_run(wire)
        self._gates.append((index, gate))

    def add_block(self, block: _Block) -> None:
        mixes = any(
            gate.kind is Kind.U and abs(np.sin(gate.angles[0])) > _NOISE for _, gate in block.gates
        )
        found = _as_controlled_phase(_matrix(block)) if mixes else None
        if found is None:
            for entry in block.gates:
                self.add(*entry)
            return
        before, angle, after, error = found
        index = block.gates[0][0]
        self._error += error + _FLOAT_ERROR * len(block.gates)
        self._has_changed = True
        for wire, matrix in zip(block.wires, before, strict=True):
            self._runs.setdefault(wire, []).append((index, matrix))
        if angle:
            self.add(index, Gate(Kind.U, block.wires[:1], block.wires[1:], (0.0, 0.0, angle)))
        for wire, matrix in zip(block.wires, after, strict=True):
            self._runs.setdefault(wire, []).append((index, matrix))

    def result(self, netlist: Netlist) -> Rewritten | None:
        if not self._has_changed:
            return None
        for wire in list(self._runs):
            self._end_run(wire)
        gates = Gates.of(gate for _, gate in self._gates)
        origins = [index for index, _ in self._gates]
        return Rewritten(replace(netlist, gates=gates, blocks=()), origins, self._error)

    def _end_run(self, wire: int) -> None:
        run = self._runs.pop(wire, [])
        plain = [(index, entry) for index, entry in run if isinstance(entry, Gate)]
        if len(plain) == len(run):
            self._gates += plain
            return
        product = _IDENTITY
        for _, entry in run:
            step = target_matrix(entry.kind, entry.angles) if isinstance(entry, Gate) else entry
            product = step @ product
        angles, phase = angles_of(product)
        made = cmath.exp(1j * phase) * target_matrix(Kind.U, angles)
        self._error += float(np.linalg.norm(made - product)) + _FLOAT_ERROR * len(run)
        self._gates.append((run[0][0], Gate(Kind.U, (), (wire,), angles)))


def _matrix(block: _Block) -> Matrix:
    """Return the block's matrix, with an axis for the output of each wire and one for the input."""
    tensor = np.eye(4, dtype=np.complex128).reshape(2, 2, 4)
    for _, gate in block.gates:
        view = tensor if gate.targets[0] == block.wires[1] else tensor.swapaxes(0, 1)
        for value in [int(gate.controls[0] >= 0)] if gate.controls else (0, 1):
            view[value] = target_matrix(gate.kind, gate.angles) @ view[value]
    return tensor.reshape(4, 4)


def _as_controlled_phase(matrix: Matrix) -> tuple[list[Matrix], float, list[Matrix], float] | None:
    """Return the gates before, the angle, the gates after and the error, if there is such a form.

    There is exactly if the matrix is a sum of two tensor products. The two operators on a qubit
    are then diagonal in the same bases, and those are the one-qubit gates.
    """
    left, weights, right = np.linalg.svd(matrix.reshape(2, 2, 2, 2).swapaxes(1, 2).reshape(4, 4))
    if weights[2] > _NOISE:
        return None
    sides = [left.T[:2].reshape(2, 2, 2), right[:2].reshape(2, 2, 2)]
    if weights[1] < _NOISE:
        before, after = [_IDENTITY, _IDENTITY], [side[0] * 2**0.5 for side in sides]
    else:
        before = [_common_basis(side).conj().T for side in sides]
        after = [_images(side, basis.conj().T) for side, basis in zip(sides, before, strict=True)]
    core = np.diag(np.kron(*after).conj().T @ matrix @ np.kron(*before).conj().T)
    if np.abs(core).min() < 0.5:
        return None
    core = core / np.abs(core)
    after = [after[0] * core[::2], after[1] * (core[:2] / core[0])]
    angle = cmath.phase(core[3] * core[0] / core[1] / core[2])
    angle = angle if abs(angle) > _NOISE else 0.0
    made = np.kron(*after) * [1, 1, 1, cmath.exp(1j * angle)] @ np.kron(*before)
    error = float(np.linalg.norm(made - matrix))
    return (before, angle, after, error) if error < _NOISE else None


def _common_basis(operators: Matrix) -> Matrix:
    products = [first.conj().T @ second for first in operators for second in operators]
    parts = [part + part.conj().T for each in products for part in (each, 1j * each)]
    widest = max(parts, key=lambda part: abs(part[0, 0] - part[1, 1]) + 2 * abs(part[0, 1]))
    return np.asarray(np.linalg.eigh(widest)[1], dtype=np.complex128)


def _images(operators: Matrix, basis: Matrix) -> Matrix:
    first = max(operators @ basis[:, 0], key=lambda image: float(np.linalg.norm(image)))
    upper, lower = (first / np.linalg.norm(first)).tolist()
    return np.array([[upper, -lower.conjugate()], [lower, upper.conjugate()]])
