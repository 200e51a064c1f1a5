"""What a method is given, and what it may return.

A method returns `Equal` or a `Witness`. It gives up by returning None, or by raising `Undecided`
with the reason. Running out of work is always giving up.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from netgen.budget import SECOND, Budget, current_deadline
from netgen.verify.question import Question
from netgen.verify.verdict import Strength

WORK_PER_SECOND = 100_000_000
"""Simulators count work in finer steps than a budget: one term of a state through one gate."""
QUICK_WORK = WORK_PER_SECOND // 4
USUAL_WORK = 2 * WORK_PER_SECOND
"""The first is a wait that nobody notices, and the second one that nobody minds."""
MOST_WORK = 30 * WORK_PER_SECOND
"""What a simulation may spend when there would otherwise be no verdict."""
EXHAUSTIVE_BITS = 20
"""A classical circuit with this many free qubits is run on every input, however long it is."""
MOST_GATES_LIFTED = 200_000
"""Lifting takes seconds at this size, so a check that is not a proof does without it past here."""


class Equal(NamedTuple):
    """No difference was found. By default that is a proof, and an exact one."""

    strength: Strength = "proved"
    inputs: int = 0
    """How many were simulated."""
    tolerance: float = 0.0
    assumptions: tuple[str, ...] = ()


class Witness(NamedTuple):
    """Inputs that should show a difference: one for a wrong value, and more for a wrong phase."""

    inputs: tuple[int, ...]
    seed: int | None = None
    """Picks the measurement outcomes, if only some were followed."""
    shown_on: Question | None = None
    """The question to replay it on, if that is another, whose difference implies one here."""
    hints: tuple[str, ...] = ()


Finding = Equal | Witness


class Attempt(NamedTuple):
    """What one method may use."""

    budget: Budget
    settle: Callable[[Question], Finding]
    """Puts a simpler question through the table. Raises `Undecided` if nothing is found."""
    prove: bool = False
    """Whether the user asked for a proof."""
    most_lifted: int = MOST_GATES_LIFTED
    """The longest circuit that may be lifted along the way."""
    sampled: Equal | None = None
    """What earlier methods have established."""

    @property
    def is_patient(self) -> bool:
        """Whether to go on until the user's time limit."""
        return self.budget.left == math.inf

    @property
    def work(self) -> float:
        """The budget in the simulators' steps. For a patient attempt, the time left stands in."""
        seconds = (
            current_deadline().seconds_left() if self.is_patient else self.budget.left / SECOND
        )
        return seconds * WORK_PER_SECOND


def loosened(finding: Finding, tolerance: float) -> Finding:
    """Carry a finding over to circuits that are up to `tolerance` away from those it is about."""
    if isinstance(finding, Witness):
        return finding
    return finding._replace(tolerance=finding.tolerance + tolerance)
