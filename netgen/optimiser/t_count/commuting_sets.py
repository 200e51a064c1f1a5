"""Find sets of Pauli rotations that can be brought together, and shorten each with TODD.

Rotations that commute with one another form a phase polynomial in some basis, whatever Hadamards
stood between their gates. A sweep stops before each rotation that blocks an earlier one, and
gathers from both sides all that can move to that point. These sets contain the Hadamard-free
stretches that minimising the circuit's Hadamards would leave with the rotations in this order.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from netgen.logic.gf2 import Span
from netgen.netlist.arrays import Indices
from netgen.optimiser.stages import Replacement, Rotation
from netgen.optimiser.t_count.paulis import Paulis
from netgen.optimiser.t_count.todd import (
    FEWEST_PARITIES,
    MOST_VARIABLES,
    Search,
    as_bits,
    shorten,
)

ORIGINAL = -1

Shortener = Callable[[Indices, int, Search], Indices]
"""Takes parities in the order of their gates, and their width. Returns no more of them."""


@dataclass(frozen=True)
class Rotations:
    """Rotation j multiplies the -1 eigenspace of its Pauli by exp(i pi eighths[j] / 4)."""

    paulis: Paulis
    eighths: Indices
    places: Indices
    """The index of the T gate in whose place it is to be written."""
    batches: Indices
    """A number shared by the commuting rotations that were made together, or `ORIGINAL`."""
    conflicts: NDArray[np.bool_]
    """Which pairs anticommute."""
    wires: list[int]
    """The qubit of the circuit that each wire of the Paulis is."""
    is_reversed: bool = False
    history: tuple[Replacement, ...] = ()
    """How they came from the T gates, with all indices counted in the order of the circuit."""

    @property
    def t_count(self) -> int:
        """The number of rotations that take a T gate."""
        return int(np.count_nonzero(self.eighths % 2))

    @cached_property
    def blockers(self) -> tuple[Indices, Indices]:
        """For each rotation, the nearest that it cannot pass on the left and on the right."""
        count = len(self.eighths)
        later = self.conflicts & ~np.tri(count, dtype=np.bool_)
        earlier = (self.conflicts ^ later)[:, ::-1]
        left = np.where(earlier.any(axis=1), count - 1 - earlier.argmax(axis=1), -1)
        return left, np.where(later.any(axis=1), later.argmax(axis=1), count)

    def take(self, order: Indices) -> "Rotations":
        """Return the rotations at these indices."""
        columns = self.eighths[order], self.places[order], self.batches[order]
        paulis, conflicts = self.paulis.take(order), self.conflicts[order].take(order, 1)
        return Rotations(paulis, *columns, conflicts, self.wires, self.is_reversed, self.history)


def shorten_sets(rotations: Rotations, search: Search) -> Rotations:
    """Return rotations with the same product, after sweeps both ways until neither saves a T."""
    failures: set[bytes] = set()
    idle_sweeps = 0
    should_reverse = search.rng.random() < 0.5
    while idle_sweeps < 2 and search:
        if should_reverse:
            rotations = _reversed(rotations)
        swept = sweep(rotations, search, failures, shorten)
        idle_sweeps = idle_sweeps + 1 if swept is rotations else 0
        rotations, should_reverse = swept, True
    return _reversed(rotations) if rotations.is_reversed else rotations


def _reversed(rotations: Rotations) -> Rotations:
    backwards = rotations.take(np.arange(len(rotations.eighths))[::-1])
    return replace(backwards, is_reversed=not rotations.is_reversed)


def sweep(
    rotations: Rotations, search: Search, failures: set[bytes], shortener: Shortener
) -> Rotations:
    """Shorten each set from left to right, apart from those that are among the `failures`."""
    point = 0
    while point < len(rotations.eighths) and search:
        right = rotations.blockers[1]
        point = int(right[right > point].min())
        members = _movable_to(point, rotations)
        search.spend(50_000)
        if np.count_nonzero(rotations.eighths[members] % 2) < FEWEST_PARITIES:
            continue
        search.spend(200_000 + 10_000 * len(members))
        if found := _shortened(rotations, members, search, failures, shortener):
            rotations, point = _replaced(rotations, point, *found)
            search.spend(500_000 + 5 * rotations.conflicts.size)
    return rotations


def _movable_to(point: int, rotations: Rotations) -> Indices:
    """A commuting set that can move to just before rotation `point`, the nearest first."""
    left, right = rotations.blockers
    before = np.flatnonzero(right[:point] >= point)
    after = point + np.flatnonzero(left[point:] < point)
    after = after[~rotations.conflicts[after][:, before].any(axis=1)]
    return np.concatenate([before[::-1], after])


def _shortened(
    rotations: Rotations,
    members: Indices,
    search: Search,
    failures: set[bytes],
    shortener: Shortener,
) -> tuple[Indices, Paulis, Indices] | None:
    """The members to take out, and the Paulis and angles to put in, if that saves a T gate."""
    kept, independent, parities = _coordinates(rotations.paulis.take(members))
    basis, width = rotations.paulis.take(members[independent]), len(independent)
    members = members[kept]
    in_order = np.argsort(members)
    odd = parities[in_order[rotations.eighths[members[in_order]] % 2 == 1]]
    if (key := np.sort(odd).tobytes()) in failures:
        return None
    shorter = shortener(odd, width, search)
    failures.add(shorter.tobytes())
    if len(shorter) == len(odd):
        failures.add(key)
        return None
    old, new = as_bits(parities, width), as_bits(shorter, width)
    is_negated = (basis.products(old).phase - rotations.paulis.phase[members]) % 4 != 0
    eighths = np.where(is_negated, -1, 1) * rotations.eighths[members]
    fixes, fix_eighths = _clifford_rotations(old.T * eighths @ old - new.T @ new)
    angles = np.concatenate([np.ones(len(new), dtype=np.int64), fix_eighths])
    return members, basis.products(np.vstack([new, fixes])), angles


def _coordinates(paulis: Paulis) -> tuple[list[int], list[int], Indices]:
    """Write as many Paulis as `MOST_VARIABLES` allows as products of independent ones.

    Returns their indices, the indices of the independent ones, and each product as a bit mask.
    """
    span, kept, independent, parities = Span(), [], list[int](), []
    for index, bits in enumerate(paulis.as_integers()):
        rest, parity = span.reduce(bits)
        if rest:
            if len(independent) == MOST_VARIABLES:
                continue
            parity = span.add(bits)
            independent.append(index)
        kept.append(index)
        parities.append(parity)
    return kept, independent, np.array(parities, dtype=np.int64)


def _clifford_rotations(difference: Indices) -> tuple[Indices, Indices]:
    """The parities and even angles that make up a Clifford difference between two polynomials.

    `difference` is the sum of eighths times p p^T over parities p. Its diagonal matters modulo 8
    and the rest modulo 4, where an S on one parity clears a whole row.
    """
    width, parities = len(difference), []
    for variable in range(width):
        parity = difference[variable] // 2 % 2
        parity[variable] = 1
        if parity.sum() > 1:
            difference = difference - 2 * np.outer(parity, parity)
            parities.append(parity)
    eighths = np.concatenate([np.full(len(parities), 2), difference.diagonal() % 8])
    return np.vstack([*parities, np.eye(width, dtype=np.int64)])[eighths > 0], eighths[eighths > 0]


def _replaced(
    rotations: Rotations, point: int, members: Indices, paulis: Paulis, eighths: Indices
) -> tuple[Rotations, int]:
    """Put new rotations at `point` in place of `members`. Also returns where the point now is."""
    count, added = len(rotations.eighths), len(eighths)
    conflicts = np.zeros((count + added, count + added), dtype=np.bool_)
    conflicts[:count, :count] = rotations.conflicts
    conflicts[count:, :count] = paulis.anticommutes(rotations.paulis)
    conflicts[:count, count:] = conflicts[count:, :count].T
    both = Rotations(
        rotations.paulis.followed_by(paulis),
        np.concatenate([rotations.eighths, eighths]),
        np.append(rotations.places, np.full(added, rotations.places[point - 1])),
        np.append(rotations.batches, np.full(added, rotations.batches.max() + 1)),
        conflicts,
        rotations.wires,
        rotations.is_reversed,
        (*rotations.history, _as_replacement(rotations, point, members, paulis, eighths)),
    )
    others = np.setdiff1d(np.arange(count), members)
    split = int(np.searchsorted(others, point))
    order = np.concatenate([others[:split], np.arange(count, count + added), others[split:]])
    return both.take(order), split + added


def _as_replacement(
    rotations: Rotations, point: int, members: Indices, paulis: Paulis, eighths: Indices
) -> Replacement:
    bits = np.array([1 << wire for wire in rotations.wires], dtype=object)
    columns = bits @ paulis.x, bits @ paulis.z, paulis.phase % 4, eighths
    added = list(map(Rotation, *(column.tolist() for column in columns)))
    if not rotations.is_reversed:
        return Replacement(members.tolist(), point, added)
    count = len(rotations.eighths)
    return Replacement((count - 1 - members).tolist(), count - point, added[::-1])
