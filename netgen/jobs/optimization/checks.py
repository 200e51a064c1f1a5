"""Compare the optimiser's results with its input.

A lowered result is compared in two steps where that is stronger: with the Toffoli-level circuit
that it was lowered from, and that circuit with the input.
"""

import math
import warnings
from dataclasses import replace

from netgen.errors import NetgenWarning, Undecided
from netgen.netlist import Netlist
from netgen.optimiser.goal import Goal, Lowered
from netgen.passes.pipeline import Optimized
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_EXACTLY = Matching(strict=True, use_ancillas=False)
_PROOF_TRIED_UP_TO = {"low": 0, "normal": 40_000, "high": math.inf}
"""Gates in both circuits. For more, the comparison tries a proof only if that is immediate."""
_COMPARED_IN_ONE_STEP_UP_TO = 8
"""Qubits. So few can always be simulated on every input."""


def first_checked(
    results: list[Optimized], reference: Netlist, goal: Goal, name: str
) -> tuple[Optimized, Check]:
    """Return the cheapest result on which the comparison reaches a verdict."""
    reason = None
    for result in results:
        try:
            verdict = _compared(result, reference, goal, name)
        except Undecided as error:
            reason = reason or error
            continue
        if reason:
            warnings.warn(
                f"a cheaper circuit for {name} was found but cannot be checked: {reason}. "
                "--no-check writes that one, unchecked",
                NetgenWarning,
                stacklevel=3,
            )
        return result, verdict
    raise Undecided(
        f"{name} cannot be checked: {reason}. Nothing was written; --no-check writes it unchecked"
    )


def _compared(result: Optimized, reference: Netlist, goal: Goal, name: str) -> Check:

    def compared(circuit: Netlist, other: Netlist, matching: Matching) -> Check:
        quick = len(circuit.gates) + len(other.gates) > _PROOF_TRIED_UP_TO[goal.effort]
        return compare(circuit, other, matching, quick=quick).require(name)

    exactly = replace(_EXACTLY, use_ancillas=goal.measure)
    how = replace(exactly, use_constants=goal.use_constants, use_garbage=goal.use_garbage)
    is_small = reference.qubits <= _COMPARED_IN_ONE_STEP_UP_TO and not goal.use_garbage
    if is_small or not isinstance(result, Lowered):
        return compared(result.netlist, reference, how)
    lowering = compared(result.netlist, result.form, exactly)
    return compared(result.form, reference, how).combined_with(lowering)
