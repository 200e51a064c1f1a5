"""The table of methods, in the order in which the driver tries them.

Cheap methods come first, and a method may return later with more work. The list in
docs/checking.md is made from this table by `as_markdown`.
"""

import math
from collections.abc import Callable
from enum import Flag, auto
from typing import NamedTuple

from netgen.verify.measurements import is_unitary
from netgen.verify.methods import gate_lists, lifting, miter, reductions, simulation
from netgen.verify.methods.findings import Attempt, Finding
from netgen.verify.methods.in_step import in_step
from netgen.verify.methods.stages import stage_by_stage
from netgen.verify.question import Question
from netgen.verify.sides import Computed, Function, LogicSide

QUICK_GATES = 2_000
"""Up to this many gates, the proofs take too little time for a quick check to skip them."""


class Need(Flag):
    """When a method is tried."""

    ALWAYS = auto()
    THOROUGH = auto()
    """Unless the check is to be quick, and a circuit has more than `QUICK_GATES`."""
    QUICK = auto()
    """In place of the thorough ones."""
    VERDICT = auto()
    """If not even samples have been established so far."""
    PROOF = auto()
    """If the user asked for a proof."""


class Takes(NamedTuple):
    """A kind of question."""

    words: str
    test: Callable[[Question], bool]


class Method(NamedTuple):
    """One row of the table."""

    name: str
    run: Callable[[Question, Attempt], Finding | None]
    takes: Takes
    can: str
    seconds: float
    """Its budget, as the work that takes about so long. Infinity lasts until the time limit."""
    need: Need = Need.ALWAYS

    @property
    def simulates(self) -> bool:
        """Whether it runs the sides as they were given, so that its finding needs no follow-up."""
        return self.run in (simulation.every_input, simulation.samples)


def _is_pair(question: Question) -> bool:
    return len(question.netlists) == 2


def _is_quantum_pair(question: Question) -> bool:
    return _is_pair(question) and not question.is_classical


def _both_measure(question: Question) -> bool:
    return _is_pair(question) and not any(map(is_unitary, question.netlists))


def _is_lowered(question: Question) -> bool:
    reference = question.reference
    return isinstance(reference, Function) and reference.is_classical and not question.is_classical


def _is_logic(question: Question) -> bool:
    has_logic = any(isinstance(side, LogicSide) for side in (question.circuit, question.reference))
    return has_logic and question.is_classical and not isinstance(question.reference, Computed)


def _has_own_proof(question: Question) -> bool:
    reference = question.reference
    return isinstance(reference, Computed) and bool(reference.proof) and question.is_classical


def _own_proof(question: Question, attempt: Attempt) -> Finding | None:
    """Use the function's own proof, such as that of f."""
    assert isinstance(question.reference, Computed)
    return question.reference.proof(question, attempt) if question.reference.proof else None


_ANY = Takes("any", lambda question: True)
_EXPORT = Takes("an export", lambda question: question.rewritings is not None)
_OPTIMISED = Takes("an optimised circuit", lambda question: question.route is not None)
_PAIR = Takes("two circuits", _is_pair)
_QUANTUM = Takes("two circuits", _is_quantum_pair)
_MEASURED = Takes("two circuits", _both_measure)
_FUNCTION = Takes("a function", lambda question: isinstance(question.reference, Function))
_LOWERED = Takes("a function", _is_lowered)
_LOGIC = Takes("logic", _is_logic)
_HELD = Takes("logic", lambda question: question.stronger is not None)
_PROVABLE = Takes("a function", _has_own_proof)
_PROVE, _REFUTE, _BOTH = "prove", "refute", "both"
_LATE = Need.VERDICT | Need.PROOF

METHODS = (
    Method("Gate by gate", gate_lists.gate_by_gate, _EXPORT, _BOTH, 0),
    Method("Same gates", gate_lists.same_gates, _PAIR, _PROVE, 0),
    # Lifting is exact where simulation has a tolerance, so a proof starts with it.
    Method("Lift first", lifting.lift_first, _LOWERED, _BOTH, 600, Need.PROOF),
    Method("Every input", simulation.every_input, _ANY, _BOTH, 0.25),
    Method("Stage by stage", stage_by_stage, _OPTIMISED, _BOTH, 30),
    Method("Rotations", gate_lists.rotations, _QUANTUM, _PROVE, 4, Need.THOROUGH),
    Method("Lift both", lifting.lift_both, _PAIR, _BOTH, 3, Need.THOROUGH),
    Method("Lift both", lifting.lift_both, _PAIR, _BOTH, 0.3, Need.QUICK),
    Method("In step", in_step, _QUANTUM, _PROVE, 2, Need.THOROUGH),
    Method("Unmeasured", reductions.unmeasured, _MEASURED, _BOTH, 0),
    Method("Every input", simulation.every_input, _ANY, _BOTH, 2),
    Method("Lift first", lifting.lift_first, _LOWERED, _BOTH, 3, Need.THOROUGH),
    Method("Samples", simulation.samples, _ANY, _REFUTE, 2, _LATE),
    Method("Free ancillas", miter.stronger, _HELD, _PROVE, 8),
    Method("SAT sweeping", miter.sweeping, _LOGIC, _BOTH, 8),
    Method("Step by step", _own_proof, _PROVABLE, _BOTH, math.inf, Need.PROOF),
    Method("Every input", simulation.every_input, _FUNCTION, _BOTH, 30),
    Method("Every input", simulation.every_input, _PAIR, _BOTH, 10, Need.PROOF),
    Method("In step", in_step, _QUANTUM, _PROVE, 30, _LATE),
    Method("Final phases", reductions.final_phases, _MEASURED, _BOTH, 0, Need.VERDICT),
    Method("Lift both", lifting.lift_both, _PAIR, _BOTH, math.inf, Need.PROOF),
    Method("Lift first", lifting.lift_first, _LOWERED, _BOTH, math.inf, Need.PROOF),
    Method("SAT sweeping", miter.sweeping, _LOGIC, _BOTH, math.inf, Need.PROOF),
    Method("Every input", simulation.every_input, _ANY, _BOTH, math.inf, Need.PROOF),
)


def as_markdown() -> str:
    """Return the table as the manual shows it, with each method once, where it is first tried."""
    lines: dict[str, str] = {}
    for name, run, takes, can, _, _ in METHODS:
        summary = (run.__doc__ or "").splitlines()[0].rstrip(".")
        lines.setdefault(name, f"| {name} | {takes.words} | {can} | {summary} |")
    return "\n".join(["| Method | Takes | Can | How |", "|---|---|---|---|", *lines.values()])
