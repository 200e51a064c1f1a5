"""What a user asks of a result's number of qubits."""

from dataclasses import dataclass
from numbers import Real

from netgen.errors import NetgenError
from netgen.optimiser.goal import Goal


@dataclass(frozen=True)
class Width:
    """Raises `NetgenError` if the budget is not a whole number above 0."""

    most: int | None = None
    fewest: bool = False
    """Whether to minimise the qubits before anything else."""
    shares_ancillas: bool = False
    """Without either of those, whether to take as many qubits as the given gates need."""

    def __post_init__(self) -> None:
        if self.most is not None:
            object.__setattr__(self, "most", require_qubit_budget(self.most))

    @property
    def may_change(self) -> bool:
        """Whether the result may have other lines than the input."""
        return self.most is not None or self.fewest or self.shares_ancillas

    def require_suits(self, goal: Goal) -> None:
        """Raise `NetgenError` if the goal has a budget of its own."""
        if self.most is not None and goal.ancillas:
            raise NetgenError("--max-qubits counts the ancillas too; leave out --ancillas")


def require_qubit_budget(budget: object) -> int:
    """Return the budget as an int. Raises `NetgenError` unless it is a whole number above 0."""
    if not (isinstance(budget, Real) and not budget < 1 and budget % 1 == 0):
        raise NetgenError("--max-qubits must be a whole number of 1 or more")
    return int(float(budget))
