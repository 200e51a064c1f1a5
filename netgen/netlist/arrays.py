"""Index arithmetic on numpy arrays.

A list of rows of unequal length, such as the operands of gates, is kept as one flat array and the
offset of each row. These functions build, select and compare rows without a loop in Python.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel

Indices = NDArray[np.int64]

_WORTH_A_KERNEL = 100_000
"""Numpy gathers fewer rows in milliseconds, which is not worth loading numba for."""


def offsets_of(sizes: Indices) -> Indices:
    """Return where each of several consecutive runs starts, and then where the last one ends."""
    offsets = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def ranges(starts: Indices, sizes: Indices) -> Indices:
    """Return `range(start, start + size)` for each pair, joined into one array."""
    offsets = offsets_of(sizes)
    indices: Indices = np.repeat(starts - offsets[:-1], sizes)
    indices += np.arange(offsets[-1])
    return indices


def stretches(marks: NDArray[np.bool_]) -> list[list[int]]:
    """Return the start and stop of each run of true values."""
    edges: list[list[int]] = (
        np.flatnonzero(np.diff(marks, prepend=False, append=False)).reshape(-1, 2).tolist()
    )
    return edges


def gathered(
    offsets: Indices, values: NDArray[np.int32], indices: Indices
) -> tuple[Indices, NDArray[np.int32]]:
    """Return the offsets and values of the chosen runs. Run i starts at `offsets[i]`."""
    if len(indices) < _WORTH_A_KERNEL:
        starts = offsets[indices]
        sizes = offsets[1:][indices] - starts
        return offsets_of(sizes), values[ranges(starts, sizes)]
    new_offsets = np.zeros(len(indices) + 1, dtype=np.int64)
    _gather(offsets, values, indices, new_offsets, values[:0].copy())
    new_values = np.empty(new_offsets[-1], dtype=np.int32)
    _gather(offsets, values, indices, new_offsets, new_values)
    return new_offsets, new_values


def distinct_rows(rows: NDArray[np.float64] | NDArray[np.uint64]) -> tuple[Indices, Indices]:
    """Return the first of each set of identical rows, and each row's set. Takes linear time."""
    if not len(rows):
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
    return _number_rows(np.ascontiguousarray(rows).view(np.int64))


@kernel
def _gather(
    offsets: Indices,
    values: NDArray[np.int32],
    indices: Indices,
    new_offsets: Indices,
    new_values: NDArray[np.int32],
) -> None:
    """Fill in the new offsets, and the new values unless there is no room for them yet."""
    filled = 0
    for run in range(len(indices)):
        start, stop = offsets[indices[run]], offsets[indices[run] + 1]
        for place in range(start, stop if len(new_values) else start):
            new_values[filled + place - start] = values[place]
        filled += stop - start
        new_offsets[run + 1] = filled


@kernel
def _number_rows(rows: Indices) -> tuple[Indices, Indices]:
    size = 16
    while size < 2 * len(rows):
        size *= 2
    table = np.zeros(size, np.int32)
    examples, numbers = np.empty(len(rows), np.int64), np.empty(len(rows), np.int64)
    count = 0
    for row in range(len(rows)):
        place = 0
        for column in range(rows.shape[1]):
            place = (place ^ rows[row, column]) * 0x2545F4914F6CDD1D
            place ^= place >> 32
        while True:
            place = (place + 1) & (size - 1)
            if table[place] == 0:
                examples[count] = row
                count = table[place] = count + 1
            is_equal = True
            for column in range(rows.shape[1]):
                is_equal &= rows[examples[table[place] - 1], column] == rows[row, column]
            if is_equal:
                numbers[row] = table[place] - 1
                break
    return examples[:count], numbers
