"""Gates, singly as tuples and in bulk as numpy arrays.

A gate's operands are its controls and then its targets, each the index of a wire. A control that
fires on 0 is written `~wire`. `Gates` holds a whole circuit in four arrays, so that a pass can
work on millions of gates without a Python object for each.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.errors import NetgenError
from netgen.netlist.arrays import Indices, distinct_rows, gathered, offsets_of
from netgen.netlist.kinds import (
    AXES,
    INVERSES,
    IS_UNITARY,
    KINDS,
    NEGLIGIBLE,
    TARGET_COUNTS,
    Z_AXIS,
    Angles,
    Kind,
    Matrix,
    target_matrix,
)

NO_ANGLES: Angles = (0.0, 0.0, 0.0)

_KIND_BY_CODE = tuple(Kind)
_INVERSE_BY_CODE = tuple(map(Kind, INVERSES.tolist()))
_ITERATION_CHUNK = 1 << 16
"""So many gates are turned into Python's lists at once, which keeps those to a few megabytes."""
_TURNS = {info.eighths: [kind] for kind, info in KINDS.items() if info.eighths} | {
    0: [],
    3: [Kind.S, Kind.T],
    5: [Kind.SDG, Kind.TDG],
}


def wire_of(operand: int) -> int:
    """Return an operand's wire, whatever its polarity."""
    return operand if operand >= 0 else ~operand


class Gate(NamedTuple):
    """One gate. `Gate(Kind.X, (0, ~1), (2,))` flips wire 2 if wire 0 is 1 and wire 1 is 0."""

    kind: Kind
    controls: tuple[int, ...]
    targets: tuple[int, ...]
    angles: Angles = NO_ANGLES

    @property
    def wires(self) -> tuple[int, ...]:
        """The wires of the controls and then of the targets, without their polarity."""
        return (*map(wire_of, self.controls), *self.targets)

    def inverse(self) -> Gate:
        """Return the gate that undoes this one, which must be unitary."""
        kind = _INVERSE_BY_CODE[self.kind]
        if kind is self.kind and kind is not Kind.U:
            return self
        theta, phi, lam = self.angles
        return Gate(kind, self.controls, self.targets, (0.0 - theta, 0.0 - lam, 0.0 - phi))


def one_qubit(kind: Kind, wire: int) -> Gate:
    """Return a gate of this kind on one wire, with no controls."""
    return Gate(kind, (), (wire,))


def flip(target: int, *controls: int) -> Gate:
    """Return a NOT on `target` with these controls."""
    return Gate(Kind.X, controls, (target,))


def turn(wire: int, angle: float) -> list[Gate]:
    """Return gates that multiply |1> by e^(i angle): named ones for a multiple of pi/4, or a U."""
    eighths = round(angle / (math.pi / 4))
    if abs(angle - eighths * math.pi / 4) > NEGLIGIBLE:
        return [Gate(Kind.U, (), (wire,), (0.0, 0.0, math.remainder(angle, math.tau)))]
    return [one_qubit(kind, wire) for kind in _TURNS[eighths % 8]]


def undone(gates: Sequence[Gate]) -> list[Gate]:
    """Return the inverses of unitary gates, in reverse order."""
    return [gate.inverse() for gate in reversed(gates)]


@dataclass(frozen=True, eq=False)
class Gates:
    """Gate i has kind `kinds[i]` and operands `operands[offsets[i]:offsets[i + 1]]`.

    `angles` has a row for each gate, or none if no gate needs one. Never change the arrays.
    """

    kinds: NDArray[np.uint8]
    offsets: Indices
    operands: NDArray[np.int32]
    angles: NDArray[np.float64] = field(default_factory=lambda: np.zeros((0, 3)))

    @staticmethod
    def of(gates: Iterable[Gate]) -> Gates:
        """Return the gates as arrays. They are not checked; `Netlist.of` does that."""
        buffer = GateBuffer()
        for gate in gates:
            buffer.add(gate.kind, gate.controls + gate.targets, gate.angles)
        return buffer.finish()

    @staticmethod
    def join(runs: Sequence[Gates]) -> Gates:
        """Return the runs of gates, one after another."""
        if not runs:
            return Gates.of(())
        angles = np.zeros((0, 3))
        if any(len(run.angles) for run in runs):
            angles = np.concatenate([run.all_angles() for run in runs])
        kinds = np.concatenate([run.kinds for run in runs])
        offsets, start = np.zeros(len(kinds) + 1, dtype=np.int64), 0
        for run in runs:
            np.add(run.offsets[1:], offsets[start], out=offsets[start + 1 : start + 1 + len(run)])
            start += len(run)
        return Gates(kinds, offsets, np.concatenate([run.operands for run in runs]), angles)

    def __len__(self) -> int:
        return len(self.kinds)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Gates)
            and np.array_equal(self.kinds, other.kinds)
            and np.array_equal(self.offsets, other.offsets)
            and np.array_equal(self.operands, other.operands)
            and (
                len(self.angles) + len(other.angles) == 0
                or np.array_equal(self.all_angles(), other.all_angles())
            )
        )

    def __iter__(self) -> Iterator[Gate]:
        target_counts = TARGET_COUNTS.tolist()
        for start in range(0, len(self), _ITERATION_CHUNK):
            run = self.slice(start, min(start + _ITERATION_CHUNK, len(self)))
            offsets, operands = run.offsets.tolist(), tuple(run.operands.tolist())
            angles = run.angles.tolist()
            for index, code in enumerate(run.kinds.tolist()):
                stop = offsets[index + 1]
                split = stop - target_counts[code]
                yield Gate(
                    _KIND_BY_CODE[code],
                    operands[offsets[index] : split],
                    operands[split:stop],
                    tuple(angles[index]) if angles else NO_ANGLES,
                )

    def __getitem__(self, index: int) -> Gate:
        index = range(len(self))[index]
        return next(iter(self.slice(index, index + 1)))

    def is_close_to(self, other: Gates) -> bool:
        """Return whether the gates are equal, apart from rounding in their angles."""
        return Gates(self.kinds, self.offsets, self.operands) == Gates(
            other.kinds, other.offsets, other.operands
        ) and (
            len(self.angles) + len(other.angles) == 0
            or np.allclose(self.all_angles(), other.all_angles(), rtol=0, atol=NEGLIGIBLE)
        )

    def sizes(self) -> Indices:
        """Return each gate's number of operands."""
        return self.offsets[1:] - self.offsets[:-1]

    def owners(self) -> Indices:
        """Return for each operand the index of its gate."""
        return np.repeat(np.arange(len(self)), self.sizes())

    def control_counts(self) -> Indices:
        """Return each gate's number of controls, classical conditions included."""
        counts = self.sizes()
        counts -= TARGET_COUNTS.astype(np.uint8)[self.kinds]
        return counts

    def wires(self) -> NDArray[np.int32]:
        """Return the operands without their polarity."""
        return self.operands ^ (self.operands >> 31)

    def axes(self) -> NDArray[np.uint8]:
        """Return the Pauli that each gate commutes with on its target, as in `kinds.AXES`."""
        axes: NDArray[np.uint8] = AXES[self.kinds]
        if len(self.angles):
            axes[(self.kinds == Kind.U) & (self.angles[:, 0] == 0)] = Z_AXIS
        return axes

    def last_operands(self) -> NDArray[np.int32]:
        """Return each gate's target, or its last target if it has several."""
        return self.operands[self.offsets[1:] - 1]

    def all_angles(self) -> NDArray[np.float64]:
        """Return a row of three angles for every gate, even if no gate needs one."""
        return self.angles if len(self.angles) else np.zeros((len(self), 3))

    def distinct_angles(self) -> tuple[list[Angles], Indices]:
        """Return the distinct angles of U gates, and each gate's index among them, or -1."""
        rotations = np.flatnonzero(self.kinds == Kind.U)
        angles = self.angles[rotations]
        examples, angles_of_rotation = distinct_rows(angles)
        choices = np.full(len(self), -1, dtype=np.int64)
        choices[rotations] = angles_of_rotation
        return list(map(tuple, angles[examples].tolist())), choices

    def matrices(self) -> tuple[Matrix, Indices]:
        """Return a table of 2 by 2 matrices, and each gate's row in it.

        A gate with several targets gets the identity.
        """
        angles, choices = self.distinct_angles()
        table = [target_matrix(kind) if KINDS[kind].matrix else np.eye(2) for kind in Kind]
        table += [target_matrix(Kind.U, each) for each in angles]
        rows = np.where(choices < 0, self.kinds, len(Kind) + choices) if angles else self.kinds
        return np.array(table, dtype=np.complex128), rows.astype(np.int64, copy=False)

    def slice(self, start: int, stop: int) -> Gates:
        """Return the gates from `start` up to but not including `stop`."""
        first, last = self.offsets[start], self.offsets[stop]
        return Gates(
            self.kinds[start:stop],
            self.offsets[start : stop + 1] - first,
            self.operands[first:last],
            self.angles[start:stop],
        )

    def take(self, indices: Indices) -> Gates:
        """Return the gates at `indices`, in that order."""
        return Gates(
            self.kinds[indices],
            *gathered(self.offsets, self.operands, indices),
            self.angles[indices] if len(self.angles) else self.angles,
        )

    def repeated(self, times: int) -> Gates:
        """Return the whole run of gates, `times` times over."""
        return self.take(np.tile(np.arange(len(self)), times))

    def on_wires(self, new_wires: Sequence[int] | NDArray[np.int32] | Indices) -> Gates:
        """Return the same gates with wire w moved to `new_wires[w]`."""
        moved = np.asarray(new_wires, dtype=np.int32)[self.wires()] ^ (self.operands >> 31)
        return Gates(self.kinds, self.offsets, moved, self.angles)

    def with_controls(self, controls: Sequence[int]) -> Gates:
        """Return the same gates, each with `controls` in front of its own."""
        if not len(controls):
            return self
        places = np.repeat(self.offsets[:-1], len(controls))
        operands = np.insert(self.operands, places, np.tile(controls, len(self)))
        return Gates(self.kinds, offsets_of(self.sizes() + len(controls)), operands, self.angles)

    def inverse(self) -> Gates:
        """Return the gates that undo these. Raises `NetgenError` for a measurement or reset."""
        if not IS_UNITARY[self.kinds].all():
            raise NetgenError(
                "a measurement or reset has no inverse; invert the circuit without it"
            )
        backwards = self.take(np.arange(len(self) - 1, -1, -1, dtype=np.int64))
        angles = np.ascontiguousarray(0.0 - backwards.angles[:, [0, 2, 1]])
        return Gates(INVERSES[backwards.kinds], backwards.offsets, backwards.operands, angles)


class GateBuffer:
    """Collects gates one at a time, without an object for each."""

    def __init__(self) -> None:
        self._kinds = bytearray()
        self._offsets = array("q", [0])
        self._operands = array("i")
        self._angles: dict[int, Angles] = {}

    def __len__(self) -> int:
        return len(self._kinds)

    def add(self, kind: Kind, operands: Iterable[int], angles: Angles = NO_ANGLES) -> None:
        """Add one gate, given its controls and then its targets."""
        if angles != NO_ANGLES:
            self._angles[len(self._kinds)] = angles
        self._kinds.append(kind)
        self._operands.extend(operands)
        self._offsets.append(len(self._operands))

    def finish(self) -> Gates:
        """Return the gates that have been added."""
        kinds = np.array(self._kinds, dtype=np.uint8)
        angles = np.zeros((len(kinds) if Kind.U in self._kinds else 0, 3))
        if self._angles and len(angles):
            angles[list(self._angles)] = list(self._angles.values())
        offsets = np.array(self._offsets, dtype=np.int64)
        return Gates(kinds, offsets, np.array(self._operands, dtype=np.int32), angles)
