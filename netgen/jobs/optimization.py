"""The `optimize` job: make a circuit cheaper, and write it only once it has been checked.

The result is compared with the input, and the file is then read back and checked against the
result gate by gate. A lowered result is compared in two steps where that is stronger: with the
Toffoli-level circuit that it was lowered from, and that circuit with the input.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netgen.errors import FileError, NetgenError, NetgenWarning, Undecided
from netgen.formats.registry import as_written, format_of, read
from netgen.jobs.checked_export import write_unchecked, write_verified
from netgen.jobs.conversion import FilePath, fitted_to_format
from netgen.netlist import Kind, Netlist
from netgen.netlist.kinds import IS_CLASSICAL
from netgen.optimiser.goal import Goal, Lowered
from netgen.optimiser.optimizer import search
from netgen.passes.pipeline import Optimized, share_ancillas
from netgen.staging import staged_file
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_EXACTLY = Matching(strict=True, use_ancillas=False)
_PROOF_TRIED_UP_TO = {"low": 0, "normal": 40_000, "high": math.inf}
"""Gates in both circuits. For more, the comparison tries a proof only if that is immediate."""
_COMPARED_IN_ONE_STEP_UP_TO = 8
"""Qubits. So few can always be simulated on every input."""


class Rewritten(NamedTuple):
    """What `optimize_file` read, what it wrote, and how the two were compared."""

    before: Netlist
    after: Netlist
    """As read back from the file."""
    optimized: Optimized
    check: Check | None
    """None only if the check was turned off."""


def optimize_file(
    source: FilePath,
    target: FilePath,
    gates: str = "toffoli",
    ancillas: int = 0,
    *,
    use_constants: bool = False,
    use_garbage: bool = False,
    reuse_ancillas: bool = False,
    effort: str = "normal",
    objective: str | None = None,
    check: bool = True,
) -> Rewritten:
    """Optimise a circuit file, check the result against it, and write the result.

    The new file never costs more than the source would in the same format and gate set. If the
    cheapest circuit found cannot be checked, a costlier one that can is written, with a warning.

    Args:
        source: The circuit file to read.
        target: The file to write, whose extension picks the format.
        gates: "toffoli", "cx" or "clifford+t", as for `optimize`.
        ancillas: How many clean qubits may be added, if they help.
        use_constants: Let the result be right only when the constant inputs have their values.
        use_garbage: Let the result differ on the outputs that are marked as garbage.
        reuse_ancillas: Let the source's marked ancillas share qubits.
        effort: "low", "normal" or "high".
        objective: "depth" to minimise the depth before anything else.
        check: False writes the result without comparing it with the source, and with a comment
            that says so.

    Returns:
        Both circuits, the passes that were run, and the verdict.

    Raises:
        CheckFailed: The result differs from the source, so nothing was written.
        Undecided: The two could not be compared, so nothing was written.
        NetgenError: An option is invalid, or a file cannot be read or written.
    """
    options = gates, ancillas, effort, objective, use_constants, use_garbage
    Goal(*options)  # Refuses a bad option before the file is read.
    if not format_of(target).holds_phases and gates != "toffoli":
        raise FileError(target, None, f"cannot hold {gates} gates; write .qasm instead")
    with staged_file(target) as scratch:
        original = read(source)
        if use_garbage:
            _warn_if_garbage_is_reversed(original, source)
        start = Optimized(fitted_to_format(original, target))
        if reuse_ancillas:
            start = share_ancillas(_with_ancillas_last(start))
        goal = Goal(*options, _writer(start.netlist, target))
        results, verdict = search(start.netlist, goal), None
        if check:
            reference = start.netlist if reuse_ancillas else original
            result, verdict = _first_checked(results, reference, goal, Path(target).name)
            if reuse_ancillas:
                sharing = compare(start.netlist, original, Matching(strict=True))
                verdict = verdict.combined_with(sharing.require(Path(target).name))
            reading, of_file = write_verified(result.netlist, scratch)
            verdict = verdict.combined_with(of_file)
        else:
            result = results[0]
            reading = write_unchecked(result.netlist, scratch)
    whole = Optimized(result.netlist, start.records + result.records)
    return Rewritten(original, reading, whole, verdict)


def _first_checked(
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

    how = replace(_EXACTLY, use_constants=goal.use_constants, use_garbage=goal.use_garbage)
    is_small = reference.qubits <= _COMPARED_IN_ONE_STEP_UP_TO and not goal.use_garbage
    if is_small or not isinstance(result, Lowered):
        return compared(result.netlist, reference, how)
    lowering = compared(result.netlist, result.form, _EXACTLY)
    return compared(result.form, reference, how).combined_with(lowering)


def _warn_if_garbage_is_reversed(netlist: Netlist, source: FilePath) -> None:
    """Many RevLib files that compute onto constant lines list their garbage marks backwards."""
    marks = [wire.garbage for wire in netlist.wires]
    if marks != marks[::-1] == [wire.constant is None for wire in netlist.wires]:
        warnings.warn(
            f"{source}: the garbage marks seem to be in reverse order, so real outputs may be "
            "dropped; check its .garbage line, or leave out --use-garbage",
            NetgenWarning,
            stacklevel=3,
        )


def _writer(start: Netlist, target: FilePath) -> Callable[[Netlist], Netlist]:
    """Return a function that gives a netlist as the file would hold it, or refuses it."""
    is_allowed = IS_CLASSICAL | format_of(target).holds_phases
    is_allowed[Kind.U] = format_of(target).holds_bits
    is_allowed[np.unique(start.gates.kinds)] = True
    return partial(_as_written, target=target, kinds=np.flatnonzero(is_allowed).tolist())


def _as_written(netlist: Netlist, target: FilePath, kinds: list[int]) -> Netlist:
    if not np.isin(netlist.gates.kinds, kinds).all():
        raise FileError(target, None, "cannot hold the new gates")
    return as_written(netlist, target)


def _with_ancillas_last(start: Optimized) -> Optimized:
    netlist = start.netlist
    if netlist.ancillas != tuple(range(netlist.qubits - len(netlist.ancillas), netlist.qubits)):
        raise NetgenError("--reuse-ancillas needs the ancillas to be the last qubits; leave it out")
    return start
