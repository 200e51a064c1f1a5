"""Limits on a search or a check.

Work is counted, never timed, so results are reproducible. The clock matters only where the user
has set a time limit, which holds for everything that runs inside `time_limit`.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from netgen.errors import Undecided

SECOND = 1_000_000
"""The units of work that take about a second."""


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


class OutOfTime(Undecided):
    """The user's time limit has passed."""


class Deadline:
    """A time limit that starts when it is made."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self._end = seconds, time.monotonic() + seconds

    def seconds_left(self) -> float:
        """Return the time that remains, which is negative once it is up."""
        return self._end - time.monotonic()

    def check(self) -> None:
        """Raise `OutOfTime` if the time is up."""
        if time.monotonic() > self._end:
            raise OutOfTime(f"no verdict within {self.seconds:g} s; raise --timeout")


_NEVER = Deadline(math.inf)
_deadline = ContextVar("deadline", default=_NEVER)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Make `check_time` raise after so many seconds in the body. Infinity lifts any limit."""
    token = _deadline.set(Deadline(seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def current_deadline() -> Deadline:
    """Return the limit of the innermost `time_limit`, or one that never passes."""
    return _deadline.get()


def check_time() -> None:
    """Raise `OutOfTime` if the time is up. Long loops call this a few times a second."""
    _deadline.get().check()
