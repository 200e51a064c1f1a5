"""Express a function with few ANDs in terms of others that already exist, called divisors.

The search builds a decision list. Each step finds a condition on which the function is an XOR of
divisors, or a constant, and spends one AND to set those inputs aside. The rest of the list may
then treat them as don't-cares. Gaussian elimination finds the XORs.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from netgen.logic.gf2 import Span
from netgen.logic.graph import AND, FALSE, TRUE, XOR
from netgen.logic.optimisation.network import Expression, negated, xor_of
from netgen.logic.tables import set_bits

Divisor = tuple[int, int]
"""A literal and its table."""

_PAIRED_DIVISORS = 14
_PAIRED_STEPS = 12
_FIRST_STEPS = 2


class _Step(NamedTuple):
    """Where `condition` holds, the function equals `value`."""

    score: float
    condition: Expression
    condition_table: int
    value: Expression
    value_table: int
    ands: int = 1


class Resynthesis:
    """A search over `divisors`, the most promising first, whose tables have the bits of `ones`.

    Long XORs are sought among `basis` only, and multiplexers among the nodes in `selectors`.
    """

    def __init__(
        self,
        divisors: Sequence[Divisor],
        basis: Sequence[Divisor],
        selectors: Sequence[Divisor],
        ones: int,
    ) -> None:
        self._divisors, self._selectors, self._ones = divisors, selectors, ones
        self._basis = [(TRUE, ones), *basis]
        self.work = 0

    def solve(
        self, table: int, care: int, ands: int, tries: int = _FIRST_STEPS
    ) -> Expression | None:
        """Return an expression of at most `ands` ANDs that equals `table` on `care`, or None."""
        found = self._without_ands(table, care)
        if found is not None or ands <= 0:
            return found
        steps = self._constant_steps(table, care)
        if (found := self._two_steps(steps, table, care)) is not None:
            return found
        steps += self._multiplexer_steps(table, care)
        if ands > 2:
            steps += self._paired_steps(table, care)
        for step in sorted(steps, key=_by_score)[:tries]:
            rest_table, rest_care = table ^ step.value_table, care & ~step.condition_table
            rest = self.solve(rest_table, rest_care, ands - step.ands, 1)
            if rest is not None:
                found = (AND, negated(step.condition), rest)
                return found if step.value == FALSE else (XOR, found, step.value)
        return None

    def _without_ands(self, table: int, care: int) -> Expression | None:
        table &= care
        if table in (0, care):
            return TRUE if table else FALSE
        self.work += len(self._divisors) // 2
        by_table = {values & care: literal for literal, values in reversed(self._divisors)}
        wanted = (table, table ^ care)
        for negate, each in enumerate(wanted):
            if each in by_table:
                return by_table[each] ^ negate
        for negate, each in enumerate(wanted):
            for values, literal in by_table.items():
                if values ^ each in by_table:
                    return XOR, literal ^ negate, by_table[values ^ each]
        terms = self._in_span(table, care)
        return None if terms is None else xor_of(literal for literal, _ in terms)

    def _in_span(self, table: int, care: int) -> list[Divisor] | None:
        self.work += 3 + len(self._basis) ** 2 // 16
        vectors = [values & care for _, values in self._basis]
        span = Span(vectors)
        rest, used = span.reduce(table & care)
        if rest:
            return None
        return [self._basis[vectors.index(span.members[k])] for k in set_bits(used)]

    def _constant_steps(self, table: int, care: int) -> list[_Step]:
        """Return the literals that imply a value, scored by the share of that value they cover."""
        self.work += len(self._divisors) // 2
        on, ones = table & care, self._ones
        steps = []
        for value, covered, avoided in ((FALSE, care ^ on, on), (TRUE, on, care ^ on)):
            total = covered.bit_count()
            for literal, values in self._divisors:
                overlap = values & avoided
                if not overlap or overlap == avoided:
                    condition = values ^ ones if overlap else values
                    if count := (condition & covered).bit_count():
                        found = literal ^ bool(overlap)
                        steps.append(_Step(count / total, found, condition, value, ones * value))
        self.work += len(steps)
        return steps

    def _two_steps(self, steps: list[_Step], table: int, care: int) -> Expression | None:
        """Return an AND or OR of two literals, if two steps cover all of one value."""
        for value, covered in ((FALSE, care & ~table), (TRUE, care & table)):
            best = sorted((step for step in steps if step.value == value), key=_by_score)
            for index, first in enumerate(best[:_PAIRED_STEPS]):
                missed = covered & ~first.condition_table
                for second in best[index + 1 :]:
                    if first.score + second.score < 0.999:
                        break
                    if missed & second.condition_table == missed:
                        neither = (AND, negated(first.condition), negated(second.condition))
                        return negated(neither, value)
        return None

    def _multiplexer_steps(self, table: int, care: int) -> Iterator[_Step]:
        total = care.bit_count()
        for literal, values in self._selectors:
            sides = []
            for negate, condition in enumerate((values, values ^ self._ones)):
                count = (condition & care).bit_count()
                terms = self._in_span(table, condition & care) if 0 < count < total else None
                if terms is not None:
                    value_table = 0
                    for _, term_table in terms:
                        value_table ^= term_table
                    value = self._without_ands(value_table, self._ones)
                    assert value is not None
                    sides.append(
                        _Step(count / total, literal ^ negate, condition, value, value_table)
                    )
            if len(sides) == 2:  # Both sides are XORs, so one AND completes the function.
                yield sides[0]._replace(score=2)
                return
            yield from sides

    def _paired_steps(self, table: int, care: int) -> Iterator[_Step]:
        """Yield steps whose condition is the AND or the XOR of two literals."""
        on, ones = table & care, self._ones
        off = care ^ on
        near = self._divisors[:_PAIRED_DIVISORS]
        self.work += len(near) ** 2
        for (first, left), (second, right) in combinations(near, 2):
            both, differ = left & right, left ^ right
            for operation, negate_first, negate_second, condition in (
                (AND, 0, 0, both),
                (AND, 0, 1, left ^ both),
                (AND, 1, 0, right ^ both),
                (AND, 1, 1, ones ^ differ ^ both),
                (XOR, 0, 0, differ),
                (XOR, 0, 1, differ ^ ones),
            ):
                value = TRUE if condition & on else FALSE
                if bool(condition & off) != value:
                    covered, ands = on if value else off, 1 + (operation == AND)
                    share = (condition & covered).bit_count() / covered.bit_count()
                    pair = (operation, first ^ negate_first, second ^ negate_second)
                    yield _Step(0.99 * share / ands, pair, condition, value, ones * value, ands)


def _by_score(step: _Step) -> float:
    return -step.score
