"""A limit on the work of a search. Work is counted, never timed, so results are reproducible."""

from dataclasses import dataclass


@dataclass
class Budget:
    """The work that is left, in units of about a microsecond of Python. It is true until spent."""

    left: float
    parent: "Budget | None" = None

    def __bool__(self) -> bool:
        return bool(self.left > 0)

    def spend(self, work: float) -> None:
        """Count work that has been done, here and in the budget that this is a share of."""
        self.left -= work
        if self.parent is not None:
            self.parent.spend(work)

    def affords(self, work: float) -> bool:
        """Spend `work` and return True if that much is left."""
        if work > self.left:
            return False
        self.spend(work)
        return True

    def share(self, fraction: float) -> "Budget":
        """Return a budget for part of what is left. What it does not spend stays here."""
        return Budget(self.left * fraction, self)
