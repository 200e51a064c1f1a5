"""The points of a file's sweep: checked circuits of many widths, each with its figures.

Every circuit is found at Toffoli level, and is then lowered as well. A figure is taken only from
circuits for which it means something: a circuit whose Toffolis have become T gates has none.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from operator import neg
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netgen.analysis.figures import stats
from netgen.errors import CheckFailed, NetgenError, Undecided
from netgen.jobs.batch import for_each
from netgen.jobs.optimization.checks import first_checked
from netgen.jobs.synthesis import synthesis_frontier
from netgen.limits import MAX_WIRES
from netgen.netlist import Kind, Netlist
from netgen.optimiser.fewer_qubits.narrowing import Narrowing
from netgen.optimiser.goal import Goal
from netgen.optimiser.linear_route import has_spanning_gate
from netgen.optimiser.optimizer import search
from netgen.optimiser.stages import Lowered, Stage
from netgen.passes.scheduling import reduce_depth
from netgen.verify.comparison import compare, compare_in_stages
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

AT_TOFFOLI_LEVEL = ("toffoli", "quantum_cost", "depth")
ONCE_LOWERED = ("t", "t_depth", "cx", "depth")

_MOST_BUDGETS, _MOST_AT_CLIFFS = 8, 4
"""Each budget takes a search of some seconds, so a sweep takes a minute or two."""
_CLIFF = 2
"""Where one budget costs this many times the next, the budget between them is tried too."""
_GATES_WORTH_PROCESSES = 100
"""A shorter circuit is searched in about the time that it takes to start the processes."""
_MOST_GATES_ALL_LOWERED = 5_000
"""Lowering and checking so many gates at Toffoli level takes about twenty seconds."""


class Point(NamedTuple):
    """A circuit, the verdict on it, and its figures by the names of the sweep's columns."""

    netlist: Netlist
    check: Check
    figures: dict[str, int]


def points_of_circuit(
    given: Netlist, goal: Goal, lowering: Goal, budgets: Sequence[int] | None
) -> list[Point]:
    """Return circuits within each budget, or within a spread of budgets if there are none.

    Raises `NetgenError` if a budget is too small for any circuit.
    """
    narrowing = Narrowing(given, goal)
    tried = sorted(set(budgets)) if budgets else _spread(narrowing.useful_budgets())
    narrowing.require_fit(tried[0])
    work = partial(_within, narrowing, goal, lowering)
    is_long = goal.effort != "low" and len(given.gates) > _GATES_WORTH_PROCESSES
    outcomes = for_each("sweeping", work, tried, neg, is_long)
    for _ in range(0 if budgets else _MOST_AT_CLIFFS):
        if (budget := _inside_steepest_cliff(_gathered(outcomes), tried)) is None:
            break
        tried = sorted([*tried, budget])
        outcomes += for_each("sweeping", work, [budget], neg)
    as_given = _at_toffoli_level(given)
    if lowering.allows(given):
        as_given |= _once_lowered(given, lowering)
    return [*_gathered(outcomes), Point(given, compare(given, given), as_given)]


def points_of_logic(
    source: Path, goal: Goal, lowering: Goal, budgets: Sequence[int]
) -> list[Point]:
    """Return a circuit for each width at which synthesis gains something.

    If they are long, only the widest within each budget is lowered, or a spread of them.
    """
    found = synthesis_frontier(source, effort=goal.effort, garbage=goal.use_garbage)
    starts = [(each.netlist, each.check) for each in found]
    points = [Point(netlist, check, _at_toffoli_level(netlist)) for netlist, check in starts]
    is_long = sum(len(netlist.gates) for netlist, _ in starts) > _MOST_GATES_ALL_LOWERED
    if is_long:
        widths = sorted({netlist.qubits for netlist, _ in starts})
        widest = (max((w for w in widths if w <= most), default=widths[0]) for most in budgets)
        chosen = set(widest) or set(_spread(widths))
        starts = [start for start in starts if start[0].qubits in chosen]
    work = partial(_forms_of, replace(goal, use_constants=True), lowering)
    is_slow = is_long or lowering.effort != "low"
    outcomes = for_each("lowering", work, starts, lambda start: len(start[0].gates), is_slow)
    return points + _gathered(outcomes)


def _spread(budgets: list[int]) -> list[int]:
    places = np.linspace(0, len(budgets) - 1, min(_MOST_BUDGETS, len(budgets)))
    return [budgets[place] for place in np.rint(places).astype(int)]


def _inside_steepest_cliff(points: list[Point], tried: list[int]) -> int | None:
    def cost(budget: int) -> float:
        fitting = (point for point in points if point.netlist.qubits <= budget)
        costs = (each.figures.get("toffoli", each.figures.get("lowered_t")) for each in fitting)
        return min((max(cost, 1) for cost in costs if cost is not None), default=np.inf)

    gaps = [(cost(low) / cost(high), (low + high) // 2) for low, high in pairwise(tried)]
    cliffs = [(ratio, middle) for ratio, middle in gaps if ratio >= _CLIFF and middle not in tried]
    return max(cliffs)[1] if cliffs else None


def _gathered(outcomes: list[list[Point] | NetgenError]) -> list[Point]:
    """A width at which the gates cannot be built or checked is left out, unless all are."""
    errors = [outcome for outcome in outcomes if isinstance(outcome, NetgenError)]
    for error in errors:
        if isinstance(error, CheckFailed) or len(errors) == len(outcomes):
            raise error
    return [point for each in outcomes if not isinstance(each, NetgenError) for point in each]


def _within(narrowing: Narrowing, goal: Goal, lowering: Goal, qubits: int) -> list[Point]:
    name = f"the circuit within {qubits:,} qubits"
    result, check = first_checked(narrowing.within(qubits), narrowing.given, goal, name, True)
    lowering = replace(lowering, ancillas=min(qubits, MAX_WIRES - 1) - result.netlist.qubits)
    return _forms_of(goal, lowering, (result.netlist, check))


def _forms_of(goal: Goal, lowering: Goal, start: tuple[Netlist, Check]) -> list[Point]:
    """Return the circuit itself and lowered, each also rearranged for depth."""
    netlist, check = start
    how = Matching(strict=True, use_constants=goal.use_constants)

    def checked(form: Netlist, via: Sequence[Stage] = ()) -> Iterator[tuple[Netlist, Check]]:
        with suppress(Undecided):
            step = compare_in_stages(form, netlist, how, via).require("a circuit of the sweep")
            yield form, check.combined_with(step)

    forms = [start, *(each for form in _shallower(netlist) for each in checked(form))]
    points = [Point(form, verdict, _at_toffoli_level(form)) for form, verdict in forms]
    if has_spanning_gate(netlist) and not lowering.ancillas:
        lowering = replace(lowering, ancillas=1)
    try:
        results = search(netlist, lowering)
    except NetgenError:  # Such as a rotation, which Clifford+T does not have.
        return points
    routes = ((each.netlist, each.via if isinstance(each, Lowered) else ()) for each in results)
    forms = list(islice((each for route in routes for each in checked(*route)), 1))
    if forms and not lowering.measure:  # A proof needs each measurement beside its correction.
        forms += [each for form in _shallower(forms[0][0]) for each in checked(form)]
    return points + [Point(form, verdict, _once_lowered(form, lowering)) for form, verdict in forms]


def _shallower(netlist: Netlist) -> list[Netlist]:
    shallower = reduce_depth(netlist)
    return [] if shallower is netlist else [shallower]


def _at_toffoli_level(netlist: Netlist) -> dict[str, int]:
    if np.isin(netlist.gates.kinds, (Kind.T, Kind.TDG, Kind.U, Kind.V, Kind.VDG)).any():
        return {}
    totals = stats(netlist).meaningful_totals()
    return {name: totals[name] for name in AT_TOFFOLI_LEVEL if name in totals}


def _once_lowered(netlist: Netlist, lowering: Goal) -> dict[str, int]:
    totals = stats(netlist).totals()
    names = ONCE_LOWERED if lowering.gates == "clifford+t" else ("cx", "depth")
    return {f"lowered_{name}": totals[name] for name in names}
