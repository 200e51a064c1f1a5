"""A SAT solver that is given gates, in Tseitin's encoding. No other file speaks to PySAT.

A literal here is the solver's: a variable's number, which is negative if it is negated.
"""

from collections.abc import Sequence
from typing import Any


class Clauses:
    """A formula that may grow between questions. `solver` names one of PySAT's solvers."""

    def __init__(self, solver: str = "Glucose4") -> None:
        from pysat import solvers  # Most commands never need it.

        self._solver: Any = getattr(solvers, solver)()
        self.add = self._solver.add_clause
        self.variables = 0

    def new_variable(self) -> int:
        """Return a variable that no clause mentions yet."""
        self.variables += 1
        return self.variables

    def require_and(self, result: int, factors: Sequence[int]) -> None:
        """Make `result` the AND of the factors."""
        for factor in factors:
            self.add((-result, factor))
        self.add([result, *(-factor for factor in factors)])

    def require_xor(self, result: int, first: int, second: int) -> None:
        """Make `result` the XOR of two literals."""
        self.add((-result, first, second))
        self.add((-result, -first, -second))
        self.add((result, -first, second))
        self.add((result, first, -second))

    def solve(
        self, assumptions: Sequence[int], conflicts: int, propagations: int | None = None
    ) -> bool | None:
        """Return whether the assumptions can all be true, or None if a limit is reached first."""
        self._solver.conf_budget(conflicts)
        if propagations is not None:
            self._solver.prop_budget(propagations)
        # With this flag PySAT releases the GIL, and leaves Ctrl-C to Python's own handler.
        answer: bool | None = self._solver.solve_limited(assumptions, expect_interrupt=True)
        return answer

    def values(self, literals: Sequence[int]) -> list[bool]:
        """Return the literals' values in the solution just found. An unused variable is false."""
        model = self._solver.get_model()
        return [
            model[abs(literal) - 1] == literal if abs(literal) <= len(model) else literal < 0
            for literal in literals
        ]

    def propagations(self) -> int:
        """Return how many the solver has made so far, which measures its work."""
        return int(self._solver.accum_stats()["propagations"])

    def close(self) -> None:
        """Free the solver's memory."""
        self._solver.delete()
