"""Prove an optimised circuit by way of the circuits that the optimiser passed through.

Each differs from the one before by one kind of change, which one prover can follow. The stages are
not trusted: a wrong one only costs the proof.
"""

from contextlib import suppress
from typing import TYPE_CHECKING

from netgen.budget import Budget
from netgen.errors import Undecided
from netgen.netlist import Netlist
from netgen.verify.methods.findings import Attempt, Equal, Finding, loosened
from netgen.verify.methods.gate_lists import same_gates
from netgen.verify.methods.lifting import lift_both
from netgen.verify.question import Question
from netgen.verify.rotations import rotations_cancel

if TYPE_CHECKING:  # The optimiser is slow to load.
    from netgen.optimiser.stages import Stage


def stage_by_stage(question: Question, attempt: Attempt) -> Finding | None:
    """Prove each circuit on the optimiser's way equal to the next."""
    assert question.route is not None
    stages, result, held, about_first = question.route
    tolerance, following = 0.0, [*(stage.netlist for stage in stages[1:]), result]
    for stage, later in zip(stages, following, strict=True):
        link = _proved(stage, later, held, attempt._replace(budget=Budget(attempt.budget.left)))
        if not isinstance(link, Equal):
            return None
        tolerance += link.tolerance
    return loosened(attempt.settle(about_first), tolerance)


def _proved(
    earlier: "Stage", later: Netlist, held: dict[int, int], attempt: Attempt
) -> Finding | None:
    link = Question(later, earlier.netlist, held, list(range(later.qubits)))
    if same := same_gates(link, attempt):
        return same
    if not earlier.netlist.is_classical and rotations_cancel(
        earlier.netlist, later, attempt.budget.share(1 / 2), earlier.hints
    ):
        return Equal()
    with suppress(Undecided):
        return lift_both(link, attempt)
    return None
