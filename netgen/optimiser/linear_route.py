"""The route of low effort: each linear-time pass once, with no search."""

from functools import partial

from netgen.lowering.libraries import Library, into_library
from netgen.netlist import Netlist
from netgen.optimiser.ancillas import with_ancillas
from netgen.optimiser.goal import Goal
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.optimiser.stages import Lowered, Stage
from netgen.passes.cancellation import cancel
from netgen.passes.constants_and_garbage import drop_garbage, propagate_constants
from netgen.passes.pipeline import Optimized, clean_up, lower_cheaply, lower_in_pairs, tidy

_STAGED_UP_TO = 200_000
"""Gates. No check would prove more in reasonable time, so no stage is kept in memory for it."""


def linear_route(netlist: Netlist, goal: Goal) -> Optimized:
    """Return the tidied and lowered netlist. Raises `NetgenError` if it cannot be lowered."""
    result = tidied(Optimized(netlist), goal)
    splits_wide_gates = goal.gates != "toffoli" or (goal.library and not goal.library.wide)
    if splits_wide_gates and goal.ancillas and has_spanning_gate(result.netlist):
        result = result.then("add ancillas", partial(with_ancillas, amount=1))
    if goal.gates == "toffoli":
        return within_library(result, goal.library) if goal.library else result
    if goal.gates == "cx":
        return lower_cheaply(result, goal.gates)
    form, result = result.netlist, lower_in_pairs(result, goal.gates)
    is_provable = len(result.netlist.gates) <= _STAGED_UP_TO and form.qubits == len(form.wires)
    stages = [Stage(result.netlist)] if is_provable else []
    result = clean_up(result, goal.gates).then("merge rotations", merge_rotations)
    return Lowered.of(result, form, stages) if stages else result


def tidied(start: Optimized, goal: Goal) -> Optimized:
    """Cancel inverse gates, and drop those that the goal's constants and garbage make needless."""
    if goal.use_constants:
        start = start.then("propagate constants", propagate_constants)
    if goal.use_garbage:
        start = start.then("drop garbage", drop_garbage)
    return tidy(start)


def within_library(start: Optimized, library: Library) -> Optimized:
    """Rewrite the gates that a library lacks. Raises `NetgenError` if that cannot be done."""
    result = start.then(f"rewrite in {library.name}", partial(into_library, library=library))
    return result.then("cancel inverses", cancel)


def has_spanning_gate(netlist: Netlist) -> bool:
    """Return whether a gate on four or more qubits leaves no qubit to borrow."""
    gates = netlist.gates
    widths = gates.sizes() - gates.control_counts() + netlist.quantum_controls()
    return bool(widths.max(initial=0) >= max(netlist.qubits, 4))
