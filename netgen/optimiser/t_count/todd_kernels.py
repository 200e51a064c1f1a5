"""The inner loops of TOHPE and FastTODD (Vandaele, arXiv:2407.08695).

A phase polynomial is a list of parities, here bit masks, that each take one T gate. The list ends
with the parity 0, which costs nothing. A move adds one parity z to a subset y of the list. It keeps
the polynomial, up to Clifford gates, if every monomial of degree at most 2 sums to 0 over y once z
is quotiented out. Two parities that differ by z, of which only one is in y, then cancel.

TOHPE takes the subsets whose monomials sum to 0 outright, which suit every z. FastTODD finds the
rest from the same Gaussian elimination, with one small system for each z. Subsets are bit sets.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel, kernel_with_work

Words = NDArray[np.int64]

NO_MOVE = -(1 << 20)
_MOST_SHARED_SUBSETS = 24
"""Each move tries so many of TOHPE's subsets, which bounds its time."""
_SPREAD = 0x2545F4914F6CDD1D


@kernel_with_work(lambda parities, width: len(parities) * (len(parities) + width**2) / 10)
def eliminate(parities: Words, width: int) -> tuple[Words, Words, Words]:
    """Return a basis of TOHPE's subsets, and the two tables that `best_move` needs for FastTODD.

    Entry (j, a) of each table describes the quadratic form that pairs parity j with variable a:
    the subset that accounts for as much of it as possible, and a linear hash of what is left.
    """
    count, monomials = len(parities), width * (width + 1) // 2 + 1
    head, tail = (monomials + 63) // 64, (count + 63) // 64
    rows, row_of = np.zeros((count, head + tail), np.int64), np.full(monomials, -1, np.int64)
    for row in range(count):
        _toggle(rows[row], monomials - 1)
        _toggle(rows[row], 64 * head + row)
        for a in range(width):
            for b in range(a + 1 if parities[row] >> a & 1 else 0):
                if parities[row] >> b & 1:
                    _toggle(rows[row], a * (a + 1) // 2 + b)
    is_dependent = np.ones(count, np.bool_)
    for row in range(count):
        pivot = 0
        while pivot < monomials and not _bit(rows[row], pivot):
            pivot += 1 if rows[row, pivot >> 6] else 64
        if pivot < monomials:
            row_of[pivot], is_dependent[row] = row, False
            for other in range(count):
                if other != row and rows[other, pivot >> 6] >> (pivot & 63) & 1:
                    for word in range(head + tail):
                        rows[other, word] ^= rows[row, word]

    hashes = np.empty(monomials, np.int64)
    for monomial in range(monomials):
        hashes[monomial] = _scatter(monomial)
    remainders = np.zeros((count, width), np.int64)
    subsets = np.zeros((count, width, tail), np.int64)
    for a in range(width):
        for b in range(a):
            row, remainder = row_of[a * (a + 1) // 2 + b], hashes[a * (a + 1) // 2 + b]
            for monomial in range(monomials if row >= 0 else 0):
                remainder ^= hashes[monomial] * (rows[row, monomial >> 6] >> (monomial & 63) & 1)
            for index in range(count):
                for one, two in ((a, b), (b, a)):
                    if parities[index] >> one & 1:
                        remainders[index, two] ^= remainder
                        for word in range(tail if row >= 0 else 0):
                            subsets[index, two, word] ^= rows[row, head + word]
    shared = np.empty((is_dependent.sum(), tail), np.int64)
    for place, dependent in enumerate(np.flatnonzero(is_dependent)):
        for word in range(tail):
            shared[place, word] = rows[dependent, head + word]
    return shared, remainders, subsets


@kernel_with_work(lambda pairs, bounds, shared, remainders, *_: len(bounds) * remainders.shape[1])
def best_move(
    pairs: Words,
    bounds: Words,
    shared: Words,
    remainders: Words,
    subsets: Words,
    use_todd: bool,
    seed: int,
) -> tuple[int, int, Words]:
    """Return the T gates that the best move found saves, its row of `pairs`, and its subset.

    Each row of `bounds` is the start and stop of the `pairs` of indices that differ by one z.
    Ties are broken by `seed`. The saving may be 0 or -1, and is `NO_MOVE` if nothing can change.
    """
    count, width, words = subsets.shape
    basis = np.zeros((_MOST_SHARED_SUBSETS + width, words), np.int64)
    common = min(len(shared), _MOST_SHARED_SUBSETS)
    skipped = (_scatter(seed) & 0xFFFFFF) % max(len(shared), 1)
    for place in range(common):
        for word in range(words):
            basis[place, word] = shared[(place + skipped) % len(shared), word]
    rest, sums = np.empty(width, np.int64), np.empty(width, np.int64)
    subset, best_subset = np.zeros(words, np.int64), np.zeros(words, np.int64)
    best, best_noise, best_pair = NO_MOVE, 0, 0
    for group in range(len(bounds)):
        start, stop, size = bounds[group, 0], bounds[group, 1], common
        first, second = pairs[start, 0], pairs[start, 1]
        for a in range(width if use_todd else 0):
            rest[a], sums[a] = remainders[first, a] ^ remainders[second, a], 1 << a
        for a in range(width if use_todd else 0):
            vector, terms = rest[a], sums[a]
            if vector != 0:
                lowest, later, later_sums = vector & -vector, rest[a + 1 :], sums[a + 1 :]
                for b in range(len(later)):
                    mask = -np.int64(later[b] & lowest != 0)
                    later[b] ^= vector & mask
                    later_sums[b] ^= terms & mask
                continue
            is_empty = True
            for word in range(words):
                total = np.int64(0)
                for b in range(a + 1):
                    total ^= (subsets[first, b, word] ^ subsets[second, b, word]) * (terms >> b & 1)
                basis[size, word], is_empty = total, is_empty and total == 0
            size += not is_empty
        if size > 0:
            noise = _scatter(_scatter(seed) + start)
            saving = _climb(basis[:size], pairs[start:stop], count - 1, noise, subset)
            if saving > best or (saving == best and noise > best_noise):
                best, best_noise, best_pair = saving, noise, start
                for word in range(words):
                    best_subset[word] = subset[word]
    return best, best_pair, best_subset


@kernel
def _climb(basis: Words, pairs: Words, zero: int, noise: int, subset: Words) -> int:
    """Improve a random sum of the basis, a term at a time. Leaves it in `subset`."""
    words = len(subset)
    for word in range(words):
        subset[word] = 0
        for place in range(len(basis)):
            subset[word] ^= basis[place, word] * (noise >> (place & 63) & 1)
    best = _saving(subset, pairs, zero)
    for place in range(len(basis)):
        for word in range(words):
            subset[word] ^= basis[place, word]
        saving = _saving(subset, pairs, zero)
        for word in range(words if saving <= best else 0):
            subset[word] ^= basis[place, word]
        best = max(best, saving)
    if best != 0:
        return best
    # A subset made of whole pairs only swaps them.
    swapped = 0
    for pair in range(len(pairs)):
        swapped += 2 * _bit(subset, pairs[pair, 0])
    for word in range(words):
        left = subset[word]
        while left != 0 and swapped >= 0:
            left, swapped = left & (left - 1), swapped - 1
    return 0 if swapped < 0 else NO_MOVE


@kernel
def _saving(subset: Words, pairs: Words, zero: int) -> int:
    saving, cost = 0, _bit(subset, zero)  # If the parity 0 moves to a new z, that takes a T.
    for pair in range(len(pairs)):
        is_split = _bit(subset, pairs[pair, 0]) ^ _bit(subset, pairs[pair, 1])
        saving += 2 * is_split
        if pairs[pair, 1] == zero:
            cost = is_split
    return saving - cost


@kernel
def _bit(bits: Words, index: int) -> int:
    return int(bits[index >> 6] >> (index & 63) & 1)


@kernel
def _toggle(bits: Words, index: int) -> None:
    bits[index >> 6] ^= np.int64(1) << (index & 63)


@kernel
def _scatter(value: int) -> int:
    spread = (np.int64(value) + 1) * _SPREAD
    spread = (spread ^ (spread >> 29)) * _SPREAD
    return int(spread ^ (spread >> 32))
