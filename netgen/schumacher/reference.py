"""Schumacher's function f on integers, which is what every circuit is checked against.

f(x) is the number of strings with fewer ones than x, plus the rank of x among those with as many.
The rank is a sum of binomial coefficients, as in the combinatorial number system.
"""

from bisect import bisect_right
from functools import lru_cache
from itertools import accumulate
from math import comb

import numpy as np
from numpy.typing import NDArray

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError


def f(x: int, n: int) -> int:
    """Return the position of x among the n-bit strings, sorted by number of ones, then by value.

    Args:
        x: The string, as a number from 0 to 2^n - 1.
        n: Its length in bits.

    Raises:
        NetgenError: If x is not a string of n bits.
    """
    x, n = _string_and_length(x, n)
    rank = ones = 0
    with_as_many_ones = 1  # C(j, ones), kept up to date because comb is slow at large n
    for j in range(n):
        if x >> j & 1:
            rank += with_as_many_ones * (j - ones) // (ones + 1)
            ones += 1
            with_as_many_ones = with_as_many_ones * (j + 1) // ones
        else:
            with_as_many_ones = with_as_many_ones * (j + 1) // (j + 1 - ones)
    return offsets(n)[ones] + rank


def f_inverse(y: int, n: int) -> int:
    """Return the n-bit string at position y in the order of f. It raises as `f` does."""
    y, n = _string_and_length(y, n)
    ones = bisect_right(offsets(n), y) - 1
    rank, x = y - offsets(n)[ones], 0
    candidates = offsets(n)[ones + 1] - offsets(n)[ones]  # C(j + 1, ones), kept up to date
    for j in reversed(range(n)):
        starting_with_one = candidates * ones // (j + 1)
        starting_with_zero = candidates - starting_with_one
        if rank >= starting_with_zero:
            x, rank, ones = x | 1 << j, rank - starting_with_zero, ones - 1
            candidates = starting_with_one
        else:
            candidates = starting_with_zero
    return x


@lru_cache(maxsize=8)
def offsets(n: int) -> tuple[int, ...]:
    """Entry m counts the n-bit strings with fewer than m ones, for m from 0 to n + 1."""
    counts = accumulate(range(n), lambda count, m: count * (n - m) // (m + 1), initial=1)
    return tuple(accumulate(counts, initial=0))


def binomial(n: int, m: int) -> int:
    """Return C(n, m), which is 0 unless m is from 0 to n."""
    return comb(n, m) if 0 <= m <= n else 0


def sorted_strings(n: int) -> NDArray[np.uint64]:
    """Return every n-bit string in order, straight from the definition: entry y is f_inverse(y)."""
    weights = np.zeros(1, dtype=np.uint8)
    for _ in range(n):
        weights = np.concatenate([weights, weights + 1])
    return np.argsort(weights, kind="stable").astype(np.uint64)


def _string_and_length(value: int, n: int) -> tuple[int, int]:
    value, n = whole_number(value, "a string of bits"), whole_number(n, "n")
    if n < 1 or not 0 <= value < 1 << n:
        raise NetgenError(
            f"{value} is not a string of n = {n} bits; give 0 to 2^n - 1, with n >= 1"
        )
    return value, n
