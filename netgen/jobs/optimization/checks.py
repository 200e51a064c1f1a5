"""Compare the optimiser's results with its input, and check the ancillas that a user declares.

A lowered result is compared in two steps where that is stronger: with the Toffoli-level circuit
that it was lowered from, and that circuit with the input.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace

from netgen.errors import CheckFailed, NetgenWarning, Undecided
from netgen.netlist import Netlist
from netgen.optimiser.fewer_qubits.declared import with_clean_ancillas
from netgen.optimiser.goal import Goal
from netgen.optimiser.stages import Lowered
from netgen.passes.pipeline import Optimized
from netgen.verify.comparison import check_ancillas, compare
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_EXACTLY = Matching(strict=True, use_ancillas=False)
_PROOF_TRIED_UP_TO = {"low": 0, "normal": 40_000, "high": math.inf}
"""Gates in both circuits. For more, the comparison tries a proof only if that is immediate."""
_COMPARED_IN_ONE_STEP_UP_TO = 8
"""Qubits. So few can always be simulated on every input."""


def with_checked_ancillas(
    netlist: Netlist, names: str | Sequence[str | int], goal: Goal
) -> tuple[Netlist, list[Check]]:
    """Return the netlist with these qubits marked as ancillas, and the verdict on them, if any.

    Raises `CheckFailed` if some input leaves one of them changed.
    """
    if not names:
        return netlist, []
    netlist = with_clean_ancillas(netlist, names)
    check = check_ancillas(netlist, use_constants=goal.use_constants)
    if not check:
        raise CheckFailed(f"the declared ancillas are not clean: the circuit {check}")
    return netlist, [check]


def first_checked(
    results: list[Optimized], reference: Netlist, goal: Goal, name: str, by_label: bool = False
) -> tuple[Optimized, Check]:
    """Return the cheapest result on which the comparison reaches a verdict.

    With `by_label`, as for results on fewer qubits, the reference's ancillas start at 0.
    """
    reason = None
    for result in results:
        try:
            verdict = _compared(result, reference, goal, name, by_label)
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


def _compared(
    result: Optimized, reference: Netlist, goal: Goal, name: str, by_label: bool
) -> Check:

    def compared(circuit: Netlist, other: Netlist, matching: Matching) -> Check:
        quick = len(circuit.gates) + len(other.gates) > _PROOF_TRIED_UP_TO[goal.effort]
        return compare(circuit, other, matching, quick=quick).require(name)

    exactly = replace(_EXACTLY, use_ancillas=goal.measure or by_label)
    how = replace(exactly, use_constants=goal.use_constants, use_garbage=goal.use_garbage)
    how = replace(how, by_label=by_label)
    is_small = reference.qubits <= _COMPARED_IN_ONE_STEP_UP_TO and not goal.use_garbage
    if is_small or not isinstance(result, Lowered):
        return compared(result.netlist, reference, how)
    lowering = compared(result.netlist, result.form, exactly)
    return compared(result.form, reference, how).combined_with(lowering)
