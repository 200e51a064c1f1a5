"""Boolean functions that may also depend on which of a list of cases holds.

A function of the case alone is held as its table, so a table lookup makes no ANDs, and lookups of
equal tables give the very same function however their gates differ.
"""

from collections.abc import Iterable, Sequence

from netgen.logic.symbolic import FIRST_ATOM_BIT, TRUE, Deadline, Logic


class CaseLogic(Logic):
    """Each case but the first has an atom, which is true in that case alone.

    The samples of its functions mean nothing.
    """

    def __init__(self, deadline: Deadline, cases: int) -> None:
        super().__init__(deadline)
        self._cases, self._all = cases, (1 << cases) - 1
        self._limit = 1 << FIRST_ATOM_BIT + cases - 1
        self._atoms += [(1 << FIRST_ATOM_BIT + index, ()) for index in range(cases - 1)]
        # The solver's first variables select the case.
        self._clauses.add([self._clauses.new_variable() for _ in range(cases)])

    def word(self, numbers: Sequence[int], width: int) -> list[int]:
        """Return the bits, lowest first, of a number that is given for each case."""
        rows = [format(number % (1 << width), f"0{width}b") for number in reversed(numbers)]
        columns = zip(*rows, strict=True) if width else ()
        return [self._function(int("".join(column), 2)) for column in columns][::-1]

    def all_of(self, functions: Iterable[int]) -> int:
        """Return the AND of the functions."""
        table, others = self._all, []
        for function in functions:
            if function < self._limit:
                table &= self._table(function)
            else:
                others.append(function)
        return super().all_of([self._function(table), *others])

    def _table(self, function: int) -> int:
        return function >> FIRST_ATOM_BIT << 1 ^ self._all * (function & TRUE)

    def _function(self, table: int) -> int:
        return (table ^ self._all * (table & 1)) >> 1 << FIRST_ATOM_BIT | table & 1

    def _parts(self, function: int, opened: set[int]) -> tuple[int, ...]:
        return () if function < self._limit else super()._parts(function, opened)

    def _define(self, function: int, variable: int, parts: list[int]) -> None:
        if function >= self._limit:
            super()._define(function, variable, parts)
            return
        table = self._table(function)
        for case in range(self._cases):
            self._clauses.add([-1 - case, variable if table >> case & 1 else -variable])
