"""The row of geometric means.

A mean says nothing once one of its figures is 0, so it is taken over the files where the figure is
above 0. The columns of one figure before and after use the same files, so that they compare.
"""

import math
import sys
from collections.abc import Mapping, Sequence
from decimal import Decimal

from netgen.cli.tables.options import stem_of

_WITHOUT_MEAN = ("constants", "garbage", "ancillas", "peak_ancillas")
"""These are 0 in so many circuits that a mean of the others would mislead."""


def geometric_means(
    rows: Sequence[Mapping[str, object]], columns: Sequence[str]
) -> dict[str, tuple[float, int]]:
    """Return the mean of each column that has one, and the number of rows that it covers."""
    means = {}
    for column in columns:
        if stem_of(column) in _WITHOUT_MEAN:
            continue
        related = [other for other in columns if stem_of(other) == stem_of(column)]
        logarithms = [
            math.log(value)
            for row in rows
            if isinstance(value := row.get(column), int | float)
            and all(row.get(other) for other in related)
        ]
        if logarithms:
            means[column] = _exp(math.fsum(logarithms) / len(logarithms)), len(logarithms)
    return means


def _exp(logarithm: float) -> float:
    """A quantum cost can be past the largest float."""
    if logarithm < math.log(sys.float_info.max):
        return math.exp(logarithm)
    return int(Decimal(logarithm).exp())
