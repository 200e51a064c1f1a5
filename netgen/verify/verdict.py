"""Verdicts: what a check established, how strongly, and under which assumptions.

The driver makes every verdict, and it is put into words and into JSON here. Other code can only
weaken one, by adding assumptions or by combining it with another.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, get_args

from netgen.errors import CheckFailed, Undecided

Strength = Literal["proved", "all inputs", "samples"]
"""From the strongest to the weakest."""

TOLERANCE = 1e-6
"""Simulated states are called equal if the Euclidean distance between them is at most this."""
OUTCOMES_SAMPLED = "measurement outcomes were sampled"
PHASES_IGNORED = "phases are not compared"
ANCILLAS_ASSUMED = "the ancillas are taken to return to 0"
ANCILLAS_SAMPLED = "that the ancillas return to 0 was only sampled"
_MOST_NAMES_SHOWN = 6


@dataclass(frozen=True)
class Counterexample:
    """An input and its two results, as the command line writes them: bit strings, wire 0 last."""

    input: str
    expected: str
    actual: str

    def __str__(self) -> str:
        return f"input {self.input}: expected {self.expected}, actual {self.actual}"


@dataclass(frozen=True)
class Check:
    """The verdict of a check. It is true if no difference was found, and prints as a sentence.

    Attributes:
        strength: "proved", "all inputs" (every input and every measurement outcome was
            simulated) or "samples" (which is not a proof).
        cases: The number of inputs simulated, or 0 for a proof.
        phases: Whether amplitudes were compared. Classical gates have none to get wrong.
        counterexample: The difference that was found, if any.
        assumptions: What the verdict takes for granted or leaves out, each as a short clause.
        tolerance: A bound on the distance between the two output states of any input that was
            covered, or 0 if they are exactly equal.
        hints: Advice that goes with a difference, such as an option under which there is none.
    """

    strength: Strength
    cases: int
    phases: bool = False
    counterexample: Counterexample | None = None
    assumptions: tuple[str, ...] = ()
    tolerance: float = 0.0
    hints: tuple[str, ...] = ()

    @staticmethod
    def proved(*, phases: bool = False, tolerance: float = 0.0) -> Check:
        """Return the verdict of an argument that covers every input and measurement outcome."""
        return Check("proved", 0, bool(phases), tolerance=float(tolerance))

    @staticmethod
    def simulated(
        cases: int, *, exhaustive: bool, phases: bool = False, tolerance: float = 0.0
    ) -> Check:
        """Return the verdict of a simulation of `cases` inputs that found no difference.

        It is `exhaustive` only if it covered every input and every measurement outcome.
        """
        strength: Strength = "all inputs" if exhaustive else "samples"
        return Check(strength, operator.index(cases), bool(phases), tolerance=float(tolerance))

    def refuted_by(self, counterexample: Counterexample | None) -> Check:
        """Return this verdict with the difference that its check found, if it found one."""
        return replace(self, counterexample=self.counterexample or counterexample)

    def assuming(self, *assumptions: str) -> Check:
        """Return this verdict with more assumptions, each a clause like "c is held at 0"."""
        return replace(self, assumptions=_distinct(self.assumptions, assumptions))

    def with_hints(self, *hints: str) -> Check:
        """Return this verdict with more advice for the user."""
        return replace(self, hints=_distinct(self.hints, hints))

    def combined_with(self, other: Check) -> Check:
        """Return the verdict on a chain of two checks, such as A against B and B against C.

        A difference wins, and otherwise the weaker strength. Assumptions are joined, and
        tolerances add up. Phases count only if neither check left them out.
        """
        weaker = max(self, other, key=_weakness)
        assumptions = _distinct(self.assumptions, other.assumptions)
        skips_phases = any(each.endswith(PHASES_IGNORED) for each in assumptions)
        return replace(
            weaker,
            phases=(self.phases or other.phases) and not skips_phases,
            assumptions=assumptions,
            tolerance=self.tolerance + other.tolerance,
        )

    def as_proof(self) -> Check:
        """Return the answer to a request for a proof: simulating every input is one.

        Raises `Undecided` if only samples were tried and they showed no difference.
        """
        if self.passed and self.strength == "samples":
            raise Undecided(f"no proof was found, but the two are {self}")
        return replace(self, strength="proved", cases=0) if self.passed else self

    def require(self, subject: str) -> Check:
        """Return this verdict if it passed. Otherwise raise `CheckFailed`, naming `subject`."""
        if not self.passed:
            raise CheckFailed(f"{subject} {self}; nothing was written")
        return self

    @property
    def passed(self) -> bool:
        """Whether no difference was found."""
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return "; ".join([self._finding(), *self.assumptions, *self.hints])

    def to_json(self) -> dict[str, Any]:
        """Return the verdict as JSON data. `from_json` reads it back."""
        data: dict[str, Any] = {
            "passed": self.passed,
            "strength": self.strength,
            "cases": self.cases,
            "phases": self.phases,
            "tolerance": self.tolerance,
            "assumptions": list(self.assumptions),
        }
        if self.counterexample:
            data |= {"counterexample": asdict(self.counterexample), "hints": list(self.hints)}
        return data

    @staticmethod
    def from_json(data: Mapping[str, Any]) -> Check:
        """Return the verdict that `to_json` or an earlier release stored.

        Raises `ValueError` if `data` is not a verdict.
        """
        try:
            found = data.get("counterexample")
            check = Check(
                data["strength"],
                operator.index(data["cases"]),
                bool(data["phases"]),
                Counterexample(**found) if found else None,
                tuple(map(str, data.get("assumptions", ()))),
                float(data.get("tolerance", 0.0)),
                tuple(map(str, data.get("hints", ()))),
            )
            if check.strength in get_args(Strength) and data["passed"] is check.passed:
                return check
        except (LookupError, TypeError, AttributeError, OverflowError):
            pass
        raise ValueError("the data is not a verdict")

    def _finding(self) -> str:
        if self.counterexample:
            return f"differs on {self.counterexample}"
        text = {
            "proved": "proved equal on all inputs",
            "all inputs": f"equal on all {self.cases:,} inputs",
            "samples": f"equal on {self.cases:,} samples",
        }[self.strength]
        if self.cases == 1:
            text = "equal on 1 sample" if self.strength == "samples" else "equal on the one input"
        text += ", with phases" if self.phases else ""
        text += f", to within {_rounded_up(self.tolerance)}" if self.tolerance else ""
        return text + (" (not a proof)" if self.strength == "samples" else "")


def bit_string(state: int, width: int, data_width: int | None = None) -> str:
    """Write a basis state of `width` wires. Those past `data_width` are shown only if at 1."""
    if data_width is None:
        return f"0b{state:0{width}b}"
    data, others = state % (1 << data_width), state >> data_width
    text = f"0b{data:0{data_width}b}"
    stray = [str(wire) for wire in range(data_width, width) if state >> wire & 1]
    return f"{text} with wire {', '.join(stray)} left at 1" if others else text


def name_list(names: Sequence[str]) -> str:
    """Join names for an assumption. A long list is shortened to its ends and its length."""
    if len(names) <= _MOST_NAMES_SHOWN:
        return ", ".join(names)
    return f"{names[0]}, {names[1]}, ..., {names[-1]} ({len(names):,} in all)"


def clause(before: str, names: Sequence[str], one: str, many: str, mark: str = "") -> str:
    """Return an assumption about some wires, which ends in `one` or `many` by their number."""
    return f"{before} {name_list(names)}{mark} {one if len(names) == 1 else many}".lstrip()


def held_clauses(held: Sequence[tuple[str, int]], whose: str = "") -> list[str]:
    """Return the assumptions for some named wires that start at constants."""
    said = []
    for value in (0, 1):
        if names := [name for name, constant in held if constant == value]:
            said.append(whose + clause("", names, f"is held at {value}", f"are held at {value}"))
    return said


def _weakness(check: Check) -> tuple[bool, int, int]:
    return not check.passed, get_args(Strength).index(check.strength), -check.cases


def _distinct(first: Iterable[str], second: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*first, *second]))


def _rounded_up(bound: float) -> str:
    """A printed bound must not be smaller than the bound itself."""
    text = f"{bound:.2g}"
    return text if float(text) >= bound * (1 - 1e-9) else f"{bound * 1.06:.2g}"
