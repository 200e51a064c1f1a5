"""Shorten a phase polynomial with TOHPE and FastTODD, whose moves `todd_kernels` describes.

The search takes the best move until none saves a T gate. It then goes on with moves that save
nothing, because they often lead to a list on which the saving starts again.
"""

import random
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from netgen.budget import Budget
from netgen.optimiser.t_count.todd_kernels import NO_MOVE, Words, best_move, eliminate
from netgen.progress import Step

MOST_VARIABLES = 56
"""A parity is one word, and a system of more equations would outgrow the 64-bit hashes."""
FEWEST_PARITIES = 8
"""Two lists for one polynomial differ in at least 15 parities, so a shorter list is optimal."""
_MOST_IDLE_KICKS, _SPACES_TRIED = 20, 10
"""Tuned on the GF(2^4) multiplier, where one run in 14 then ends at the record of 39 T gates."""
_DIFFERENCES_PER_CALL = 20_000
"""A call of the kernel then takes well under a second, so that Ctrl-C is seen."""


@dataclass(frozen=True)
class Search:
    """The state of a search. It is true until its budget is spent."""

    budget: Budget
    shown: Step
    rng: random.Random
    patience: int
    """How many moves in a row may save nothing."""

    def __bool__(self) -> bool:
        return bool(self.budget)

    def spend(self, nanoseconds: int) -> None:
        """Count some work, and show it as progress. The callers' figures were fitted to timings."""
        self.budget.spend(nanoseconds / 1000)
        self.shown.done = min(self.shown.done + nanoseconds // 1000, self.shown.total or 0)

    def share(self, parts: int) -> "Search":
        """Return the same search, limited to one of so many parts of the work that is left."""
        return replace(self, budget=self.budget.share(1 / parts))


def shorten(parities: Words, width: int, search: Search) -> Words:
    """Return distinct parities, as few as were found, with the same T gates up to Cliffords."""
    best = current = _without_pairs(parities)
    idle = 0
    while len(current) >= FEWEST_PARITIES and idle <= search.patience and search:
        moved = _move(current, width, search)
        if moved is None:
            break
        current, idle = moved, idle + 1
        if len(current) < len(best):
            best, idle = current, 0
    return best


def shorten_with_kicks(parities: Words, width: int, search: Search) -> Words:
    """Shorten a list, and then again and again from a longer one that is near the best so far."""
    best, idle = shorten(parities, width, search), 0
    while idle < _MOST_IDLE_KICKS and len(best) >= FEWEST_PARITIES and search:
        found = shorten(_kicked(_kicked(best, search.rng), search.rng), width, search)
        idle = 0 if len(found) < len(best) else idle + 1
        if len(found) <= len(best):
            best = found
    return best


def _kicked(parities: Words, rng: random.Random) -> Words:
    """Add the 16 parities of an affine space, whose T gates amount to a Clifford operator.

    Each space tried goes through five of the parities, and the one that cancels most is taken.
    """
    points = parities.tolist()
    spaces = []
    for _ in range(_SPACES_TRIED):
        origin, *others = rng.sample(points, min(5, len(points)))
        space = [origin]
        for other in others:
            space += [point ^ origin ^ other for point in space]
        spaces.append(space)
    best = max(spaces, key=lambda space: len(set(space).intersection(points)))
    return _without_pairs(np.append(parities, best)) if len(best) == 16 else parities


def as_bits(parities: Words, width: int) -> NDArray[np.int64]:
    """Return a row of 0s and 1s for each parity."""
    return parities[:, None] >> np.arange(width) & 1


def _move(parities: Words, width: int, search: Search) -> Words | None:
    points = np.append(parities, 0)
    pairs, bounds = _pairs_by_difference(points)
    tables = eliminate(points, width)
    search.spend(150_000 + 150 * len(pairs) + 3 * len(points) * width**2)
    best = NO_MOVE, 0, points
    for use_todd in (False, True) if len(tables[0]) else (True,):
        for start in range(0, len(bounds), _DIFFERENCES_PER_CALL):
            part = bounds[start : start + _DIFFERENCES_PER_CALL]
            move = best_move(pairs, part, *tables, use_todd, search.rng.getrandbits(32))
            solving = width**2 if use_todd else 0
            search.spend(len(part) * (100 + solving + 30 * min(len(tables[0]), 24)))
            best = max(move, best, key=lambda each: each[0])
            if best[0] > 0 or not search:
                break
        if best[0] > 0:
            break
    saving, pair, subset = best
    if saving == NO_MOVE:
        return None
    chosen = np.flatnonzero(as_bits(subset, 64).ravel())
    shift = points[pairs[pair, 0]] ^ points[pairs[pair, 1]]
    if not _is_valid(points[chosen], shift, width):  # Only a collision of hashes leads here.
        return None
    points[chosen] ^= shift
    return _without_pairs(points)


def _pairs_by_difference(points: Words) -> tuple[Words, Words]:
    """All pairs of indices, sorted by their XOR, and each XOR's range; the most common first."""
    first, second = np.triu_indices(len(points), 1)
    differences = points[first] ^ points[second]
    order = np.argsort(differences, kind="stable")
    starts = np.flatnonzero(np.diff(differences[order], prepend=-1))
    bounds = np.column_stack([starts, np.append(starts[1:], len(order))])
    by_size = np.argsort((bounds[:, 0] - bounds[:, 1]).astype(np.int16), kind="stable")
    return np.column_stack([first[order], second[order]]), bounds[by_size]


def _is_valid(chosen: Words, shift: np.int64, width: int) -> bool:
    quotient = as_bits(np.where(chosen & shift & -shift, chosen ^ shift, chosen), width)
    return len(chosen) % 2 == 0 and not (quotient.T @ quotient % 2).any()


def _without_pairs(parities: Words) -> Words:
    distinct, counts = np.unique(parities, return_counts=True)
    odd: Words = distinct[(counts % 2 == 1) & (distinct != 0)]
    return odd
