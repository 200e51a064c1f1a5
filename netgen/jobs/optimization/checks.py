"""Compare the optimiser's results with its input, and check the ancillas that a user declares.

A lowered result is proved stage by stage, if the optimiser recorded its stages. Any other is
compared with the Toffoli-level circuit that it came from, and that circuit with the input.
"""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from netgen.errors import CheckFailed, NetgenWarning, Undecided
from netgen.netlist import Netlist, Wire
from netgen.optimiser.fewer_qubits.declared import with_clean_ancillas
from netgen.optimiser.goal import Goal
from netgen.optimiser.stages import Lowered
from netgen.passes.pipeline import Optimized
from netgen.verify.comparison import check_ancillas, compare, compare_in_stages
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_EXACTLY = Matching(strict=True, use_ancillas=False)
_PROOF_TRIED_UP_TO = {"low": 0, "normal": 40_000, "high": math.inf}
"""Gates in both circuits. For more, the comparison tries a proof only if that is immediate."""
_STAGED_AT_LOW_UP_TO = 2_000
"""Gates. Low effort is meant to be quick, and proves no longer result stage by stage."""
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
    results: list[Optimized], reference: Netlist, goal: Goal, name: str, is_narrowed: bool = False
) -> tuple[Optimized, Check]:
    """Return the cheapest result on which the comparison reaches a verdict.

    If the results are narrowed, they may rely on the reference's ancillas and have other lines.
    """
    reason = None
    for result in results:
        try:
            verdict = _compared(result, reference, goal, name, is_narrowed)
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
    result: Optimized, reference: Netlist, goal: Goal, name: str, is_narrowed: bool
) -> Check:

    def compared(circuit: Netlist, other: Netlist, matching: Matching) -> Check:
        quick = len(circuit.gates) + len(other.gates) > _PROOF_TRIED_UP_TO[goal.effort]
        return compare(circuit, other, matching, quick=quick).require(name)

    netlist, exactly = result.netlist, replace(_EXACTLY, use_ancillas=goal.measure or is_narrowed)
    how = replace(
        exactly,
        use_constants=goal.use_constants,
        use_garbage=goal.use_garbage,
        by_label=is_narrowed and not _has_same_lines(netlist, reference),
    )
    is_small = reference.qubits <= _COMPARED_IN_ONE_STEP_UP_TO and not goal.use_garbage
    if is_small or not isinstance(result, Lowered):
        return compared(netlist, reference, how)
    if result.stages and all(each.qubits == len(each.wires) for each in (netlist, reference)):
        is_low = goal.effort == "low"
        via = () if is_low and len(netlist.gates) > _STAGED_AT_LOW_UP_TO else result.via
        return compare_in_stages(netlist, reference, how, via, is_low).require(name)
    lowering = compared(netlist, result.form, exactly)
    return compared(result.form, reference, how).combined_with(lowering)


def _has_same_lines(circuit: Netlist, reference: Netlist) -> bool:
    """Return whether the two differ only in how many ancillas follow their other qubits."""
    qubits = (each.wires[: each.qubits] for each in (circuit, reference))
    pairs = zip_longest(*qubits, fillvalue=Wire.clean(""))
    return all(ours == theirs or (ours.ancilla and theirs.ancilla) for ours, theirs in pairs)
