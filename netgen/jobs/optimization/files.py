"""Optimise one file into another.

The result is compared with the input, and the file is then read back and checked against the
result gate by gate.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import NamedTuple

from netgen.errors import FileError, NetgenWarning
from netgen.formats.registry import as_written, format_of, read
from netgen.jobs.checked_export import write_unchecked, write_verified
from netgen.jobs.conversion import FilePath
from netgen.jobs.fitting import fitted_to_format
from netgen.jobs.optimization.checks import first_checked, with_checked_ancillas
from netgen.lowering.libraries import Library
from netgen.netlist import Kind, Netlist
from netgen.optimiser.fewer_qubits.narrowing import search_narrower
from netgen.optimiser.fewer_qubits.width import Width
from netgen.optimiser.goal import Goal
from netgen.optimiser.optimizer import search
from netgen.passes.pipeline import Optimized
from netgen.staging import protect_inputs, staged_file
from netgen.verify.verdict import Check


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
    library: str | None = None,
    measure: bool = False,
    max_qubits: int | None = None,
    clean_ancillas: str | Sequence[str | int] = (),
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
        objective: "depth" or "qubits", to minimise that before anything else.
        check: False writes the result without comparing it with the source, and with a comment
            that says so.
        library: As for `optimize`.
        measure: As for `optimize`.
        max_qubits: The most qubits of the result.
        clean_ancillas: Qubits or registers that start and end at 0. They are checked, and reused.

    Returns:
        Both circuits, the passes that were run, and the verdict.

    Raises:
        CheckFailed: The result differs from the source, so nothing was written.
        Undecided: The two could not be compared, so nothing was written.
        NetgenError: An option is invalid, or a file cannot be read or written.
    """
    allowed = None if library is None else Library.named(library)
    width = Width(max_qubits, objective == "qubits", reuse_ancillas or bool(clean_ancillas))
    options = gates, ancillas, effort, None if width.fewest else objective
    goal = Goal(*options, use_constants, use_garbage, library=allowed, measure=measure)
    width.require_suits(goal)
    _require_format_holds(goal, target)
    if use_constants or use_garbage or width.may_change or measure or not check:
        protect_inputs([source], [target])
    with staged_file(target) as scratch:
        original = read(source)
        reference, clean = with_checked_ancillas(original, clean_ancillas, goal)
        start = fitted_to_format(reference, target)
        goal = replace(goal, written=partial(_as_written, target=target, start=start))
        results = search_narrower(start, goal, width) if width.may_change else search(start, goal)
        if check:
            name = Path(target).name
            result, compared = first_checked(results, reference, goal, name, width.may_change)
            reading, of_file = write_verified(result.netlist, scratch)
            verdict = reduce(Check.combined_with, [compared, *clean, of_file])
        else:
            result, verdict = results[0], None
            reading = write_unchecked(result.netlist, scratch)
        if allowed and not allowed.holds(reading):
            problem = f"cannot hold the gates of {allowed.name} as they are; write .real instead"
            raise FileError(target, None, problem)
    if measure and _measurements(result.netlist) <= _measurements(original):
        warnings.warn(
            f"{source}: --measure found no AND to erase; it needs ancillas that return to 0, so "
            "allow some with --ancillas, or name the circuit's own with --clean-ancillas",
            NetgenWarning,
            stacklevel=2,
        )
    return Rewritten(original, reading, Optimized(result.netlist, result.records), verdict)


def _measurements(netlist: Netlist) -> int:
    return int((netlist.gates.kinds == Kind.MEASURE).sum())


def _require_format_holds(goal: Goal, target: FilePath) -> None:
    if not format_of(target).holds_phases and goal.gates != "toffoli":
        raise FileError(target, None, f"cannot hold {goal.gates} gates; write .qasm instead")
    if goal.measure and not format_of(target).holds_bits:
        raise FileError(target, None, "cannot hold measurements; write .qasm instead")


def _as_written(netlist: Netlist, target: FilePath, start: Netlist) -> Netlist:
    """Return a netlist as the file would hold it, or refuse gates that the file cannot take."""
    if not format_of(target).can_hold(netlist) and format_of(target).can_hold(start):
        raise FileError(target, None, "cannot hold the new gates")
    return as_written(netlist, target)
