"""The gate table: everything about a kind of gate, stated once.

A unitary kind takes any number of controls: a Toffoli is X with two, and a Fredkin is SWAP with
one. A control on a classical wire is a condition. MEASURE and RESET take only conditions.
"""

import cmath
import math
from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.complex128]
Angles = tuple[float, float, float]
NEGLIGIBLE = 1e-13
"""Angles and amplitudes below this are rounding error."""


class Kind(IntEnum):
    """The kinds of gate. V is the square root of NOT, and a name that ends in DG is an inverse."""

    X = 0
    Y = 1
    Z = 2
    H = 3
    S = 4
    SDG = 5
    T = 6
    TDG = 7
    V = 8
    VDG = 9
    U = 10
    SWAP = 11
    PERES = 12
    PERES_DG = 13
    RCCX = 14
    MEASURE = 15
    RESET = 16


@dataclass(frozen=True)
class KindInfo:
    """A kind's entry in the gate table."""

    name: str
    inverse: Kind | None
    matrix: tuple[tuple[complex, ...], ...] | None = None
    """The action of a fixed one-target kind, exact in phase, so that it holds under controls."""
    targets: int = 1
    definition: tuple[tuple[Kind, tuple[int, ...]], ...] = ()
    """The action of a many-target kind: one-target gates on its targets, controls first."""
    classical: bool = False
    """Whether it permutes basis states and adds no phase."""
    axis: Literal["x", "z"] | None = None
    """The Pauli it commutes with on its target. A control commutes with Z."""
    eighths: int | None = None
    """For a phase gate, the turn it gives |1> in eighths of a circle."""

    @property
    def t_count(self) -> int:
        """The number of T gates in the gate without controls."""
        return (self.eighths or 0) % 2


def _phase(name: str, inverse: Kind, eighths: int) -> KindInfo:
    turn = 1j ** (eighths // 2) * (cmath.exp(0.25j * math.pi) if eighths % 2 else 1)
    return KindInfo(name, inverse, ((1, 0), (0, turn)), axis="z", eighths=eighths)


_ROOT_HALF = math.sqrt(0.5)
_UP, _DOWN = (1 + 1j) / 2, (1 - 1j) / 2

KINDS: dict[Kind, KindInfo] = {
    Kind.X: KindInfo("x", Kind.X, ((0, 1), (1, 0)), classical=True, axis="x"),
    Kind.Y: KindInfo("y", Kind.Y, ((0, -1j), (1j, 0))),
    Kind.Z: _phase("z", Kind.Z, 4),
    Kind.H: KindInfo("h", Kind.H, ((_ROOT_HALF, _ROOT_HALF), (_ROOT_HALF, -_ROOT_HALF))),
    Kind.S: _phase("s", Kind.SDG, 2),
    Kind.SDG: _phase("sdg", Kind.S, 6),
    Kind.T: _phase("t", Kind.TDG, 1),
    Kind.TDG: _phase("tdg", Kind.T, 7),
    Kind.V: KindInfo("v", Kind.VDG, ((_UP, _DOWN), (_DOWN, _UP)), axis="x"),
    Kind.VDG: KindInfo("vdg", Kind.V, ((_DOWN, _UP), (_UP, _DOWN)), axis="x"),
    Kind.U: KindInfo("u", Kind.U),
    Kind.SWAP: KindInfo(
        "swap",
        Kind.SWAP,
        targets=2,
        definition=((Kind.X, (1, 0)), (Kind.X, (0, 1)), (Kind.X, (1, 0))),
        classical=True,
    ),
    Kind.PERES: KindInfo(
        "peres",
        Kind.PERES_DG,
        targets=3,
        definition=((Kind.X, (0, 1, 2)), (Kind.X, (0, 1))),
        classical=True,
    ),
    Kind.PERES_DG: KindInfo(
        "peresdg",
        Kind.PERES,
        targets=3,
        definition=((Kind.X, (0, 1)), (Kind.X, (0, 1, 2))),
        classical=True,
    ),
    # A Toffoli up to relative phase: with the first wire at 1, Z or Y as the second is 0 or 1.
    Kind.RCCX: KindInfo(
        "rccx",
        Kind.RCCX,
        targets=3,
        definition=(
            (Kind.H, (2,)),
            (Kind.T, (2,)),
            (Kind.X, (1, 2)),
            (Kind.TDG, (2,)),
            (Kind.X, (0, 2)),
            (Kind.T, (2,)),
            (Kind.X, (1, 2)),
            (Kind.TDG, (2,)),
            (Kind.H, (2,)),
        ),
    ),
    # Its targets are the qubit and the classical wire that receives the outcome.
    Kind.MEASURE: KindInfo("measure", None, targets=2),
    Kind.RESET: KindInfo("reset", None),
}

TARGET_COUNTS = np.array([KINDS[kind].targets for kind in Kind], dtype=np.int64)
IS_UNITARY = np.array([KINDS[kind].inverse is not None for kind in Kind])
IS_CLASSICAL = np.array([KINDS[kind].classical for kind in Kind])
NO_AXIS, X_AXIS, Z_AXIS = range(3)
AXES = np.array([(None, "x", "z").index(KINDS[kind].axis) for kind in Kind], dtype=np.uint8)
INVERSES = np.array(
    [kind if (inverse := KINDS[kind].inverse) is None else inverse for kind in Kind], dtype=np.uint8
)


def target_matrix(kind: Kind, angles: Angles = (0.0, 0.0, 0.0)) -> Matrix:
    """Return the matrix of a one-target kind. U is OpenQASM's u3."""
    if kind is not Kind.U:
        return np.array(KINDS[kind].matrix, dtype=np.complex128).reshape(2, 2)
    theta, phi, lam = angles
    cos, sin = math.cos(theta / 2), math.sin(theta / 2)
    return np.array(
        [
            [cos, -cmath.exp(1j * lam) * sin],
            [cmath.exp(1j * phi) * sin, cmath.exp(1j * (phi + lam)) * cos],
        ]
    )


def angles_of(matrix: Matrix) -> tuple[Angles, float]:
    """Return the angles and the phase for which `matrix` is e^(i phase) U(angles)."""
    (a, b), (c, d) = matrix.tolist()
    theta = 2 * math.atan2(abs(c), abs(a))
    if abs(c) < NEGLIGIBLE:
        return (0.0, 0.0, cmath.phase(d / a)), cmath.phase(a)
    phase = cmath.phase(a if abs(a) > NEGLIGIBLE else c)
    phi = cmath.phase(c) - phase
    # Take the last angle from the larger entry, where rounding matters least.
    lam = cmath.phase(d) - phase - phi if abs(d) > abs(b) else cmath.phase(-b) - phase
    return (theta, math.remainder(phi, math.tau), math.remainder(lam, math.tau)), phase


def toffoli_weight(kind: Kind, controls: int) -> int:
    """Return how many Toffolis a gate counts as.

    A NOT or Z with k controls counts as 2k - 3, and a gate that is defined by NOTs counts as those.
    """
    if kind in (Kind.X, Kind.Z):
        return max(2 * controls - 3, 0)
    if kind is Kind.SWAP:
        return toffoli_weight(Kind.X, controls + 1)
    if kind is Kind.RCCX:
        return toffoli_weight(Kind.X, controls + 2)
    return sum(toffoli_weight(step, controls + len(on) - 1) for step, on in KINDS[kind].definition)


_COST_WITH_ONE_IDLE_LINE = {5: 52, 6: 80, 7: 100, 8: 128, 9: 152}
"""By number of controls, from RevLib's table of costs, as are the formulas below."""


def quantum_cost(kind: Kind, controls: int, lines: int) -> int:
    """Return RevLib's cost of a gate in a circuit of `lines` qubits.

    A kind that RevLib does not price costs as much as a NOT with the same controls.
    """
    if kind is Kind.SWAP:
        return quantum_cost(Kind.X, controls + 1, lines) + 2
    if kind in (Kind.PERES, Kind.PERES_DG, Kind.RCCX):
        if controls == 0:
            return 4
        return quantum_cost(Kind.X, controls + 2, lines) + quantum_cost(Kind.X, controls + 1, lines)
    idle = lines - controls - 1
    if controls < 2:
        return 1
    if controls >= 4 and idle >= controls - 2:
        return 12 * controls - 22
    if controls >= 5 and idle >= 1:
        return _COST_WITH_ONE_IDLE_LINE.get(controls, 24 * controls - 64)
    return (1 << (controls + 1)) - 3
