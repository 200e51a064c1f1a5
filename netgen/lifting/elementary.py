"""Write any one-target gate as NOTs, phases and Hadamards, using only its matrix.

The lowering has rules of its own for the same job. None is used here, so that a mistake in one of
them cannot hide from the proof. Angles become whole numbers, so that their sums are exact, and
the distance between each matrix and its rewritten form is measured and returned with it.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from netgen.netlist.kinds import Angles, Kind, Matrix, target_matrix

TURN = 1 << 52
"""A full circle, in the unit in which angles are held."""
HALF, QUARTER = TURN // 2, TURN // 4
NOISE_RADIANS = 1e-9
"""Differences below this are taken for rounding error, and are added to the tolerance."""
NOISE = int(NOISE_RADIANS / math.tau * TURN)
NOT, HADAMARD = -1, -2

Steps = tuple[int, ...]
"""One-qubit gates in the order of time: NOT, HADAMARD, or an angle that is given to |1>."""

_COARSE_GRID, _FINE_GRID = TURN >> 22, TURN >> 46
"""Angles snap to the coarse grid if they are within noise of it, and else to the fine one."""
_FLOAT_ERROR = 1e-15
_SIMPLE_GRID = math.tau / (1 << 18)
"""An angle on this grid is taken to come from a decomposition, and not from chance."""


class Decomposition(NamedTuple):
    """`before`, then the controlled part, then `after`. The controlled part is a phase for each
    value of the target, followed by a NOT if `flips`."""

    before: Steps
    phases: tuple[int, int]
    flips: bool
    after: Steps
    error: float


def radians(angle: int) -> float:
    """Return an angle in radians, from -pi to pi."""
    return ((angle + HALF) % TURN - HALF) / TURN * math.tau


@lru_cache(maxsize=1 << 14)
def decompose(kind: Kind, angles: Angles, is_controlled: bool) -> Decomposition:
    """Rewrite a one-target gate, which may lose a global phase only if it has no controls."""
    matrix = target_matrix(kind, angles)
    if is_controlled:
        is_monomial = min(abs(matrix[0, 0]), abs(matrix[1, 0])) < NOISE_RADIANS
        before = () if is_monomial else _steps(_eigenvectors(matrix).conj().T)
        change = _product(before)
        core = change @ matrix @ change.conj().T
        flips = int(abs(core[1, 0]) > abs(core[0, 0]))
        phases = (_rounded(cmath.phase(core[flips, 0])), _rounded(cmath.phase(core[1 - flips, 1])))
        turn = (phases[1] - phases[0]) % TURN
        made = cmath.exp(1j * radians(phases[0])) * _product((turn, NOT) if flips else (turn,))
        after = tuple(step if step < 0 else -step % TURN for step in reversed(before))
        result = Decomposition(before, phases, bool(flips), after, _distance(core, made))
    else:
        steps = _steps(matrix)
        made = _product(steps)
        overlap = np.vdot(made, matrix)
        error = _distance(matrix, made * overlap / abs(overlap))
        result = Decomposition(steps, (0, 0), False, (), error)
    # The table's fixed gates are made of eighths of a circle, so their floats alone are inexact.
    is_exact = kind is not Kind.U and result.error < 100 * _FLOAT_ERROR
    return result._replace(error=0.0 if is_exact else result.error + _FLOAT_ERROR)


def _steps(matrix: Matrix) -> Steps:
    """Write a matrix with few Hadamards, and if possible with simple angles between them.

    Other tools merge runs of one-qubit gates, and move rotations about X through the target of a
    CNOT. So a matrix is also tried with a Hadamard split off at either end.
    """
    hadamard = target_matrix(Kind.H)
    frames: list[tuple[Steps, Matrix, Steps]] = [
        ((), matrix, ()),
        ((HADAMARD,), matrix @ hadamard, ()),
        ((), hadamard @ matrix, (HADAMARD,)),
        ((HADAMARD,), hadamard @ matrix @ hadamard, (HADAMARD,)),
    ]
    if not _is_simple(_tilt(matrix)):
        choices = [
            (*before, *_euler_steps(inner), *after)
            for before, inner, after in frames
            if _is_simple(_tilt(inner))
        ]
        if choices:
            return min(choices, key=lambda steps: steps.count(HADAMARD))
    return _euler_steps(matrix)


def _euler_steps(matrix: Matrix) -> Steps:
    (a, b), (c, d) = matrix.tolist()
    if abs(c) < NOISE_RADIANS:
        steps: Steps = (_rounded(cmath.phase(d / a)),)
    elif abs(a) < NOISE_RADIANS:
        steps = (_rounded(cmath.phase(b / c)), NOT)
    elif abs(abs(a) - abs(c)) < NOISE_RADIANS:
        steps = _between_phases((HADAMARD,), matrix)
    else:
        steps = _between_phases((HADAMARD, _rounded(_tilt(matrix)), HADAMARD), matrix)
    return tuple(step for step in steps if step)


def _between_phases(word: Steps, matrix: Matrix) -> Steps:
    """Complete a word that tilts the Z axis as far as the matrix does."""
    (a, b), (c, _) = (matrix / _product(word)).tolist()
    steps = (_rounded(cmath.phase(b / a)), *word, _rounded(cmath.phase(c / a)))
    return tuple(step for step in steps if step)


def _tilt(matrix: Matrix) -> float:
    """Return the angle by which a gate moves the Z axis of the Bloch sphere."""
    return 2 * math.atan2(abs(matrix[1, 0]), abs(matrix[0, 0]))


def _is_simple(angle: float) -> bool:
    return abs(math.remainder(angle, _SIMPLE_GRID)) < NOISE_RADIANS


def _eigenvectors(matrix: Matrix) -> Matrix:
    """Return an eigenbasis, as columns, of a unitary that is not diagonal."""
    upper, lower = np.linalg.eig(matrix)[1][:, 0].tolist()
    return np.array([[upper, lower.conjugate()], [lower, -upper.conjugate()]])


def _rounded(angle: float) -> int:
    units = angle / math.tau * TURN
    coarse = round(units / _COARSE_GRID) * _COARSE_GRID
    is_tiny = abs(units) <= NOISE  # Wide gates are built from very small angles, which must stay.
    if abs(units - coarse) <= NOISE and not is_tiny:
        return coarse % TURN
    return round(units / _FINE_GRID) * _FINE_GRID % TURN


def _product(steps: Steps) -> Matrix:
    result = np.eye(2, dtype=np.complex128)
    for step in steps:
        if step < 0:
            result = target_matrix(Kind.X if step == NOT else Kind.H) @ result
        else:
            result[1] *= cmath.exp(1j * radians(step))
    return result


def _distance(first: Matrix, second: Matrix) -> float:
    return float(np.linalg.norm(first - second))
