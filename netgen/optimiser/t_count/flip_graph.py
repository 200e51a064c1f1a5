"""A random walk among the ways to write a cubic form as a sum of products of three parities.

A flip takes two products with a common factor, and keeps their sum: abc + ade = a(b + d)c +
ad(e + c). If a factor becomes 0, the sum has one product fewer (Kauers and Moosbauer,
arXiv:2212.01175). A split adds a product, which lets the walk leave a dead end.

A sum is an array with a row for each of the three factors, and a column for each product.
"""

import numpy as np

from netgen.jit import kernel, kernel_with_work
from netgen.optimiser.t_count.todd_kernels import Words

_FLIPS_BETWEEN_SPLITS, _MOST_EXTRA_PRODUCTS = 100, 2
"""On GF(2^8) multipliers, rarer splits or a third extra product end one or two products higher."""


@kernel_with_work(lambda best, flips, seed: flips * best.shape[1] / 10)
def walk(best: Words, flips: int, seed: int) -> int:
    """Replace a sum by the shortest that the walk meets, and return how many products that has."""
    count = fewest = best.shape[1]
    factors = np.zeros((3, count + _MOST_EXTRA_PRODUCTS), np.int64)
    factors[:, :count] = best
    # Each row of `pairs` is a factor's row, and two products that agree in it.
    pairs = np.empty((2 * factors.shape[1] ** 2, 3), np.int64)
    pair_count = _find_pairs(factors, count, pairs)
    state, next_split = np.int64(seed), _FLIPS_BETWEEN_SPLITS
    for step in range(flips):
        state = state * 6364136223846793005 + 1442695040888963407  # Knuth's generator.
        choice = int(state >> 24 & 0xFFFFFFFFFF)
        may_grow = 1 < count < fewest + _MOST_EXTRA_PRODUCTS
        if may_grow and (pair_count == 0 or step >= next_split):
            _split(factors, count, choice)
            count, next_split = count + 1, step + _FLIPS_BETWEEN_SPLITS
        elif pair_count == 0:
            break
        else:
            pair = (choice >> 2) * pair_count >> 38
            common, one, other = pairs[pair, 0], pairs[pair, 1], pairs[pair, 2]
            if choice & 1:
                one, other = other, one
            first = (common + 1 + (choice >> 1 & 1)) % 3
            second = 3 - common - first
            factors[first, one] ^= factors[first, other]
            factors[second, other] ^= factors[second, one]
            if factors[first, one] != 0 and factors[second, other] != 0:
                pair_count = _renew_pairs(factors, count, first, one, pairs, pair_count)
                pair_count = _renew_pairs(factors, count, second, other, pairs, pair_count)
                continue
        count = _drop_zeros(factors, count)
        pair_count = _find_pairs(factors, count, pairs)
        if count <= fewest:
            fewest = count
            best[:, :count] = factors[:, :count]
    return int(fewest)


@kernel
def _split(factors: Words, count: int, choice: int) -> None:
    """Write two random products as three: abc + def = (a + d)bc + d(b + e)f + db(c + f)."""
    one = (choice >> 28) % count
    other = (one + 1 + (choice >> 16 & 0xFFF) % (count - 1)) % count
    first = (choice >> 8 & 0xFF) % 3
    second, third = (first + 1) % 3, (first + 2) % 3
    factors[first, count] = factors[first, other]
    factors[second, count] = factors[second, one]
    factors[third, count] = factors[third, one] ^ factors[third, other]
    factors[first, one] ^= factors[first, other]
    factors[second, other] ^= factors[second, one]


@kernel
def _drop_zeros(factors: Words, count: int) -> int:
    kept = 0
    for product in range(count):
        if factors[0, product] != 0 and factors[1, product] != 0 and factors[2, product] != 0:
            for row in range(3):
                factors[row, kept] = factors[row, product]
            kept += 1
    return kept


@kernel
def _find_pairs(factors: Words, count: int, pairs: Words) -> int:
    found = 0
    for row in range(3):
        for one in range(count):
            for other in range(one):
                if factors[row, one] == factors[row, other]:
                    pairs[found, 0], pairs[found, 1], pairs[found, 2] = row, one, other
                    found += 1
    return found


@kernel
def _renew_pairs(factors: Words, count: int, row: int, one: int, pairs: Words, found: int) -> int:
    """Bring the first `found` pairs up to date after one factor has changed."""
    for pair in range(found - 1, -1, -1):
        if pairs[pair, 0] == row and (pairs[pair, 1] == one or pairs[pair, 2] == one):
            found -= 1
            for column in range(3):
                pairs[pair, column] = pairs[found, column]
    for other in range(count):
        if other != one and factors[row, other] == factors[row, one]:
            pairs[found, 0], pairs[found, 1], pairs[found, 2] = row, one, other
            found += 1
    return found
