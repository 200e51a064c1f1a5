"""Measure how much a reference leaves unspecified, so that a verdict can say so."""

import random
from collections.abc import Sequence
from contextlib import suppress
from functools import reduce

from netgen.budget import SECOND, Budget
from netgen.errors import NetgenError, Undecided
from netgen.logic.graph import LogicGraph
from netgen.logic.sat import satisfy_any
from netgen.logic.structure import supports
from netgen.logic.truth_table import every_pattern

_MOST_INPUTS_COUNTED = 16
"""Counting then takes no longer than four times the samples do."""
_SAMPLES = 1 << 14
"""These estimate a share to within a percent."""


def left_out(graph: LogicGraph, dont_cares: Sequence[int]) -> tuple[list[str], list[int]]:
    """Return the assumption about these don't-cares, if any occur, and an input that matters.

    That input is given only where random ones would miss it. Raises `NetgenError` if every output
    is a don't-care on every input.
    """
    if not any(dont_cares):
        return [], []
    share, is_exact = _share(graph, dont_cares)
    cared = []
    if share == 1:
        pattern = satisfy_any(graph, [literal ^ 1 for literal in dont_cares], Budget(2 * SECOND))
        if pattern is None:
            raise NetgenError(
                "every output of the reference is a don't-care, so there is nothing to compare"
            )
        cared.append(pattern)
    if share == 0:
        with suppress(Undecided):
            if is_exact or satisfy_any(graph, dont_cares, Budget(SECOND)) is None:
                return [], []
    amount = f"{share:.0%}" if is_exact else f"about {share:.0%}"
    if not 0.01 <= share <= 0.99:
        amount = "under 1%" if share < 0.01 else "over 99%"
    return [f"don't-cares are not compared ({amount} of the output values)"], cared


def _share(graph: LogicGraph, literals: Sequence[int]) -> tuple[float, bool]:
    """Return how often the literals are true, and whether that was counted and not estimated."""
    masks, inputs = supports(graph), range(len(graph.inputs))
    mask = reduce(int.__or__, (masks[literal >> 1] for literal in literals))
    read = [index for index in inputs if mask >> index & 1]
    is_exact, generator = len(read) <= _MOST_INPUTS_COUNTED, random.Random(0)
    batches = [([generator.getrandbits(_SAMPLES) for _ in read], (1 << _SAMPLES) - 1)]
    count = total = 0
    for columns, ones in every_pattern(len(read)) if is_exact else batches:
        given = dict(zip(read, columns, strict=True))
        values = graph.evaluate([given.get(index, 0) for index in inputs], ones, literals)
        count += sum(value.bit_count() for value in values)
        total += len(literals) * ones.bit_count()
    return count / total, is_exact
