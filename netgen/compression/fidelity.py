"""The exact fidelity of discarding qubits, padding with zeros and decoding.

Let s(d, k) be the string whose code has discarded bits d and kept bits k. When d is discarded, a
message m comes back with overlap sum over k of conj(m[s(0, k)]) m[s(d, k)]. The mean of its square
is a sum of fourth moments of m, and each of those is a product over the qubits. So the cost is
2^(n + keep), however many states the source has.
"""

from functools import reduce

import numpy as np
from numpy.typing import NDArray

from netgen.netlist.kinds import Matrix
from netgen.schumacher.reference import sorted_strings

_LARGEST_N, _MOST_BITS = 20, 26
_QUBITS_PER_TABLE = 4
_TERMS_AT_ONCE = 1 << 18


def is_affordable(n: int, keep: int) -> bool:
    """Return whether the exact fidelity takes at most a few seconds."""
    return n <= _LARGEST_N and n + keep <= _MOST_BITS


def exact_fidelity(states: Matrix, chances: NDArray[np.float64], n: int, keep: int) -> float:
    """Return the mean fidelity. The states must be in the basis that diagonalises the source."""
    pairs = np.einsum("sa,sb->sab", states.conj(), states).reshape(-1, 4)
    moments = (pairs.T * chances) @ pairs.conj()
    strings = sorted_strings(n).astype(np.int64).reshape(-1, 1 << keep)
    factors = []
    for start in range(0, n, _QUBITS_PER_TABLE):
        bits = range(start, min(start + _QUBITS_PER_TABLE, n))
        digits = [(2 * (strings[0] >> j & 1) + (strings >> j & 1)) << 2 * (j - start) for j in bits]
        factors.append((reduce(np.kron, [moments] * len(bits)), np.sum(digits, axis=0)))

    total, rows = 0.0, max(_TERMS_AT_ONCE >> keep, 1)
    for start in range(0, 1 << n, rows):
        discarded, kept = np.divmod(np.arange(start, min(start + rows, 1 << n)), 1 << keep)
        terms = (table[codes[discarded, kept, None], codes[discarded]] for table, codes in factors)
        total += reduce(np.multiply, terms).sum().real
    return min(float(total), 1.0)
