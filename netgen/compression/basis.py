"""The change of basis that each qubit takes before it is encoded, exact or in Clifford+T.

It need not be accurate, because the decoder undoes the same gates. An error only makes a 1 a little
likelier. So the Clifford+T circuits are found by trying every one with few T gates.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from netgen.compression.source import Source, letters_of
from netgen.errors import CheckFailed
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Block, Gate, Gates, Kind, Netlist
from netgen.netlist.gates import one_qubit, turn
from netgen.netlist.kinds import KINDS, Matrix, angles_of, target_matrix

MOST_T_GATES = 20
"""These raise the chance of a 1 by about 1e-7, and are searched in a tenth of a second."""

_STEP = "change basis"
_ROUNDING = 1e-12
_PAULIS = np.array([KINDS[kind].matrix for kind in (Kind.X, Kind.Y, Kind.Z)])
_SYLLABLES = ((Kind.H, Kind.T), (Kind.S, Kind.H, Kind.T), (Kind.T,))
"""Matsumoto and Amano's normal form is a word in the first two, which the third may precede."""
_TO_THE_POLE = ((Kind.H,), (Kind.SDG, Kind.H), ())
"""Clifford gates that take the x, y and z axes of the Bloch sphere to |0>."""


@dataclass(frozen=True)
class Basis:
    """The gates of a change of basis, on qubit 0."""

    gates: tuple[Gate, ...]

    @cached_property
    def matrix(self) -> Matrix:
        """The product of the gates."""
        product = np.eye(2, dtype=np.complex128)
        for gate in self.gates:
            product = target_matrix(gate.kind, gate.angles) @ product
        return product

    @property
    def t_count(self) -> int:
        """The number of T gates."""
        return sum(KINDS[gate.kind].t_count for gate in self.gates)

    def layer(self, qubits: Sequence[int]) -> Gates:
        """Return the gates on each of the qubits in turn."""
        gates = Gates.of(self.gates).repeated(len(qubits))
        return replace(gates, operands=np.repeat(np.array(qubits, np.int32), len(self.gates)))


def eigenbasis(source: Source, aligned: bool = False) -> Basis:
    """Return the rotation into the source's eigenbasis, as one gate or none.

    That leaves the phase of |1> free. If `aligned`, it makes the states as nearly real as they can
    be, which suits circuits whose phases are signs.
    """
    rotation = source.rotation
    if aligned:
        rotation = np.diag([1, cmath.exp(1j * _misalignment(source, rotation))]) @ rotation
    angles, _ = angles_of(rotation)
    # The gate's own matrix is checked, so that a wrong angle cannot reach a file.
    matrix = target_matrix(Kind.U, angles)
    diagonal = np.diag([1 - source.small_eigenvalue, source.small_eigenvalue])
    if not np.allclose(matrix @ source.density_matrix @ matrix.conj().T, diagonal, atol=1e-9):
        raise CheckFailed("the rotation does not diagonalise the source; nothing was written")
    return Basis((Gate(Kind.U, (), (0,), angles),) if any(angles) else ())


@lru_cache(maxsize=2)
def clifford_t_bases(source: Source, aligned: bool = False) -> list[Basis]:
    """Return bases with ever more T gates, each nearer the eigenbasis than any with fewer.

    If `aligned`, each ends in the quarter turn that comes nearest to making the states real, and
    is followed by one with a further T gate if an eighth of a turn comes nearer.
    """
    bases = []
    for word in _nearest_words(source):
        gates = [one_qubit(kind, 0) for kind in word]
        angle = _misalignment(source, Basis(tuple(gates)).matrix) if aligned else 0
        for step in (math.pi / 2, math.pi / 4):
            bases.append(Basis((*gates, *turn(0, step * round(angle / step)))))
    return sorted(dict.fromkeys(bases), key=lambda basis: basis.t_count)


def _nearest_words(source: Source) -> Iterator[tuple[Kind, ...]]:
    """Follow the source's Bloch vector through every word, and note those that near an axis."""
    vectors = np.einsum("pab,ba->p", _PAULIS, source.density_matrix).real[:, None]
    length, nearest = float(np.linalg.norm(vectors)), -1.0
    turns = [_on_the_sphere(syllable) for syllable in _SYLLABLES]
    for t_count in range(MOST_T_GATES + 1):
        if t_count:
            vectors = np.hstack([each @ vectors for each in turns[: 3 if t_count == 1 else 2]])
        sizes = np.abs(vectors[::-1]).round(12)  # From z to x, so that a tie takes fewer gates.
        row, index = map(int, np.unravel_index(sizes.argmax(), sizes.shape))
        if sizes[row, index] > nearest + _ROUNDING:
            nearest, axis = sizes[row, index], 2 - row
            upright = (Kind.X,) if vectors[axis, index] < -_ROUNDING else ()
            yield (*_word_at(index, t_count), *_TO_THE_POLE[axis], *upright)
        if nearest > length - _ROUNDING:
            return


def _word_at(index: int, t_count: int) -> list[Kind]:
    """The first syllable is the index's lowest digit, in base 3, and the others are bits."""
    word: list[Kind] = []
    for place in range(t_count):
        index, digit = divmod(index, 2 if place else 3)
        word += _SYLLABLES[digit]
    return word


def _on_the_sphere(word: Sequence[Kind]) -> NDArray[np.float64]:
    matrix = Basis(tuple(one_qubit(kind, 0) for kind in word)).matrix
    turned = matrix @ _PAULIS @ matrix.conj().T
    return np.asarray(np.einsum("pab,qba->pq", _PAULIS, turned).real / 2)


def _misalignment(source: Source, rotation: Matrix) -> float:
    """Return the phase to give |1>, after `rotation`, to make the states most nearly real."""
    moments = letters_of(source, rotation).moments
    # The mean square of conj(m[0]) m[1] fixes it up to half a turn, and a third moment does that.
    square, third = moments[1, 2], moments[1, 3]
    if abs(square) < _ROUNDING:
        return -cmath.phase(third) if abs(third) > _ROUNDING else 0.0
    angle = -cmath.phase(square) / 2
    return angle + math.pi if (third * cmath.exp(1j * angle)).real < -_ROUNDING else angle


def with_change_of_basis(core: Netlist, layer: Gates, inverse: bool) -> Netlist:
    """Return the encoder, which has `layer` before `core`, or the decoder, which undoes it last."""
    core = positive_controls(core)  # Now, or the writer would mix its NOTs in with the rotations.
    if inverse:
        blocks = (*core.blocks, Block((_STEP,), len(core.gates), len(core.gates) + len(layer)))
        return replace(core, gates=Gates.join([core.gates, layer.inverse()]), blocks=blocks)
    later = (Block(b.path, b.start + len(layer), b.stop + len(layer)) for b in core.blocks)
    blocks = (Block((_STEP,), 0, len(layer)), *later)
    return replace(core, gates=Gates.join([layer, core.gates]), blocks=blocks)


def without_change_of_basis(circuit: Netlist, layer: Gates, inverse: bool) -> tuple[Netlist, Gates]:
    """Return the core of an encoder or decoder, and the encoder's layer as the circuit has it.

    The rotations are cut off if they stand where netgen puts them, and are otherwise undone.
    """
    gates, size = circuit.gates, min(len(layer), len(circuit.gates))
    start, stop = (0, len(gates) - size) if inverse else (size, len(gates))
    found = gates.slice(stop, len(gates)) if inverse else gates.slice(0, start)
    found = found.take(np.argsort(found.last_operands(), kind="stable"))
    expected = layer.inverse() if inverse else layer
    if found.is_close_to(expected.take(np.argsort(expected.operands, kind="stable"))):
        kept = np.arange(start, stop)
        found = found.inverse() if inverse else found
        in_order = found.take(np.argsort(found.operands, kind="stable"))
        return circuit.rewritten(gates.take(kept), kept), in_order
    undone = [gates, layer] if inverse else [layer.inverse(), gates]
    return replace(circuit, gates=Gates.join(undone), blocks=()), layer
