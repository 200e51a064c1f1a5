"""Try several routes through the passes, and keep the cheapest result.

The input itself is always a candidate, and so is the result of each lower effort. No effort can
therefore return something costlier than either. The searches are imported only when they run, so
that low effort starts quickly.
"""

import re
from contextlib import suppress
from dataclasses import replace

from netgen.effort import EFFORTS
from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.netlist.classical_bits import without_unused_bits
from netgen.optimiser.ancillas import with_bits_of
from netgen.optimiser.goal import T_SEARCH, Goal
from netgen.optimiser.linear_route import linear_route, tidied, within_library
from netgen.optimiser.measured_route import measured_results
from netgen.optimiser.stages import Lowered, Stage, with_last_stage
from netgen.passes.pipeline import Optimized

_MOST_RESCHEDULED = 4
"""Only the shallowest results are reordered, since each takes about as long as low effort."""
_OF_THE_INPUT = "Before netgen optimised it: "
_FIGURE = r"(gates?|costs?|size|depth|count|lines|qubits)"
_FIGURES = re.compile(rf"\b{_FIGURE}\W{{1,3}}[0-9]|[0-9]\s+{_FIGURE}\b", re.IGNORECASE)


def search(netlist: Netlist, goal: Goal) -> list[Optimized]:
    """Look for a cheaper circuit that has all the qubits of this one.

    Returns the cheapest result, and then costlier ones for a caller that cannot check it: the
    best of each effort, with and without the search for fewer T gates.
    """
    goal.require_room(netlist)
    netlist = replace(netlist, comments=tuple(map(_marked_if_figures, netlist.comments)))
    bare = without_unused_bits(netlist)
    start = bare if bare.qubits == len(bare.wires) else netlist
    results = [Optimized(start)] if goal.allows(start) else []
    if goal.library:
        with suppress(NetgenError):  # The routes below give the reason, if they fail too.
            results.append(within_library(Optimized(start), goal.library))
    leaders: list[Optimized] = []
    refusal = None
    for effort in EFFORTS[: EFFORTS.index(goal.effort) + 1]:
        try:
            results += _results_at(start, replace(goal, effort=effort))
        except NetgenError as error:  # More effort may remove the gate that could not be lowered.
            refusal = refusal or error
        ranked = goal.ranked(results)
        plain = [each for each in ranked if all(r.name != T_SEARCH for r in each.records)]
        results = plain[:1] + [each for each in ranked[:1] if not plain or each is not plain[0]]
        leaders += [each for each in results if all(each is not kept for kept in leaders)]
    if not leaders:
        assert refusal
        raise refusal
    return [_with_bits(each, start, netlist) for each in goal.ranked(leaders)]


def _marked_if_figures(comment: str) -> str:
    """A file's header may state its gates and cost, which would be false of the result."""
    if _FIGURES.search(comment) and not comment.startswith(_OF_THE_INPUT):
        return _OF_THE_INPUT + comment
    return comment


def _with_bits(result: Optimized, start: Netlist, original: Netlist) -> Optimized:
    if len(start.wires) == len(original.wires):
        return result
    if isinstance(result, Lowered):
        stages = tuple(Stage(with_bits_of(step, original), hints) for step, hints in result.stages)
        result = replace(result, form=with_bits_of(result.form, original), stages=stages)
    return replace(result, netlist=with_bits_of(result.netlist, original))


def _results_at(netlist: Netlist, goal: Goal) -> list[Optimized]:
    if goal.effort == "low":
        results = [linear_route(netlist, goal)]
        if goal.measure:
            results += measured_results([tidied(Optimized(netlist), goal)], netlist.qubits, goal)
    else:
        from netgen.optimiser.unitary_parts import search_unitary_parts

        results = search_unitary_parts(netlist, goal)
    if goal.objective == "depth":
        from netgen.passes.scheduling import reduce_depth

        results += [Optimized(netlist)] if goal.allows(netlist) else []
        shallowest = goal.ranked(results)[:_MOST_RESCHEDULED]
        results += [with_last_stage(each, "reduce depth", reduce_depth) for each in shallowest]
    return results
