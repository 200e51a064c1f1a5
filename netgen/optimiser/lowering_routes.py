"""Lower Toffoli-level forms to CNOTs or to Clifford+T in several ways.

Every form takes the linear-time route, which also ranks them. The promising ones then take the
costly routes through relative-phase gates, best first, until the budget is spent.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from netgen.budget import Budget
from netgen.errors import NetgenError
from netgen.limits import MAX_WIRES
from netgen.lowering.gate_sets import lower_to_nots
from netgen.netlist import Netlist
from netgen.netlist.counts import count
from netgen.netlist.substitute import expand_composites
from netgen.optimiser.ancillas import with_fewest_ancillas
from netgen.optimiser.goal import T_SEARCH, Goal, quantum_cost_of
from netgen.optimiser.relative_phase.decompositions import Style
from netgen.optimiser.relative_phase.phase_cancellation import lower_with_shared_phases
from netgen.optimiser.relative_phase.truth_table_lowering import is_narrow, lower_by_truth_table
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.optimiser.stages import Lowered, Stage
from netgen.optimiser.t_count.reduction import stages_to_fewer_t
from netgen.optimiser.toffoli_level import REWRITTEN_UP_TO
from netgen.passes.pipeline import Optimized, clean_up, lower_in_pairs, lower_plainly, tidy

_SETTINGS = ((1.0, 1), (2.0, 1), (2.0, 2), (2.0, MAX_WIRES))
"""The CNOTs expected for each parity, and the fewest controls of a NOT that may join a group."""
# These three bound the time, to what docs/optimising.md promises for each effort.
_EVERY_SETTING_UP_TO = {"normal": 500, "high": 10_000}
_MOST_T_SEARCHED = {"normal": 3_000, "high": 100_000}
_MERGED_AGAIN_UP_TO = 500_000
_WORK_PER_OPERAND = 60
"""The microseconds that a costly route takes for each operand read and each gate written."""
_MOST_GAIN, _MOST_GAIN_IF_LOWERED = 3, 1.5
"""The costly routes seldom beat the linear one by more than these factors."""
_HOPELESS = 8
"""A form with this many times the least quantum cost is not lowered at all."""


def lowered_results(
    forms: list[Optimized], own: int, goal: Goal, budget: Budget
) -> list[Optimized]:
    """Return lowered circuits, given forms whose qubits after the first `own` are added ancillas.

    The first form is the input. Raises `NetgenError` if no form can be lowered.
    """

    def figure(result: Optimized) -> int:
        counts = count(result.netlist)
        return counts.cx if goal.gates == "cx" else counts.t

    ranked = sorted(_by_linear_route(forms, goal), key=lambda pair: figure(pair[1]))
    results = [linear for _, linear in ranked]
    best = figure(results[0])
    for place, (form, linear) in enumerate(ranked):
        is_lowered = goal.allows(form.netlist)
        if figure(linear) <= best * (_MOST_GAIN_IF_LOWERED if is_lowered else _MOST_GAIN):
            results += _costly_routes(form, goal, budget, is_due=is_lowered or not place)
            best = min(map(figure, results))
    if goal.gates == "clifford+t" and 0 < best <= _MOST_T_SEARCHED[goal.effort]:
        # The T search lowers a Toffoli-level circuit in ways of its own, so it gets the input.
        given, leader = forms[0], min(results, key=figure)
        is_input_near = any(
            form is given and figure(linear) <= best * _MOST_GAIN_IF_LOWERED
            for form, linear in ranked
        )
        if is_input_near:
            results.append(_with_fewer_t(Lowered.of(given, given.netlist), goal.effort))
        if not is_input_near or goal.effort == "high" or leader.form is not given.netlist:
            results.append(_with_fewer_t(leader, goal.effort))
    return [_without_idle_ancillas(result, own) for result in results]


def _by_linear_route(forms: list[Optimized], goal: Goal) -> list[tuple[Optimized, Lowered]]:
    """Return each form that is not hopeless, with its lowered circuit."""
    pairs = []
    refusal, least = None, None
    for form in sorted(forms, key=lambda form: quantum_cost_of(form.netlist)):
        cost = quantum_cost_of(form.netlist)
        if least is None or cost <= _HOPELESS * least or not form.netlist.is_classical:
            try:
                pairs.append((form, _finished(lower_in_pairs(form, goal.gates), form, goal)))
                least = cost if least is None else least
            except NetgenError as error:  # Another form may have the qubit that this one lacks.
                refusal = refusal or error
    if refusal and not pairs:
        raise refusal
    return pairs


def _costly_routes(form: Optimized, goal: Goal, budget: Budget, is_due: bool) -> Iterator[Lowered]:
    """With `is_due`, the routes are taken even if the budget is spent."""
    netlist, gates = form.netlist, goal.gates
    if len(netlist.gates) > REWRITTEN_UP_TO or not (is_due or budget):
        return
    nots = tidy(form.then("lower to NOTs", lambda n: expand_composites(lower_to_nots(n))))
    routes: list[tuple[str, Callable[[Netlist], Netlist]]] = []
    if gates == "cx" and nots.netlist.is_classical and is_narrow(nots.netlist):
        routes.append(("lower by truth table", lower_by_truth_table))
    is_small = len(netlist.gates) <= _EVERY_SETTING_UP_TO[goal.effort]
    for price, fewest in _SETTINGS if is_small else _SETTINGS[:1]:
        style = Style(netlist.qubits, gates == "cx", price)
        route = partial(lower_with_shared_phases, style=style, fewest_to_gather=fewest)
        routes.append(("share phase corrections", route))
    for named_route in routes:
        try:
            plain = lower_plainly(nots.then(*named_route), gates)
        except NetgenError:  # The linear route has lowered this form, so a result exists.
            continue
        yield (result := _finished(plain, form, goal))
        budget.spend(_WORK_PER_OPERAND * (len(netlist.gates.operands) + len(result.netlist.gates)))
        if not (is_due or budget):
            return


def _finished(plain: Optimized, form: Optimized, goal: Goal) -> Lowered:
    """Clean up, and in Clifford+T merge rotations for as long as that removes any."""
    result = clean_up(plain, goal.gates)
    if goal.gates != "clifford+t":
        return Lowered.of(result, form.netlist)
    while True:
        merged = result.then("merge rotations", merge_rotations)
        if merged.netlist is result.netlist or len(merged.netlist.gates) > _MERGED_AGAIN_UP_TO:
            return Lowered.of(merged, form.netlist, [Stage(plain.netlist)])
        result = clean_up(merged, goal.gates)


def _with_fewer_t(start: Lowered, effort: str) -> Lowered:
    *stages, last = stages_to_fewer_t(start.netlist, effort)
    result = start.then(T_SEARCH, lambda _: last.netlist)
    return Lowered.of(result, start.form, [*start.stages, *stages])


def _without_idle_ancillas(lowered: Lowered, own: int) -> Optimized:
    """Keep the form unless that renumbers a qubit that it uses, and the stages that still fit."""
    needed = np.arange(own, lowered.form.gates.wires().max(initial=-1) + 1)
    result: Optimized = lowered
    if result.netlist.qubits > own:
        result = result.then("drop idle ancillas", partial(with_fewest_ancillas, own=own))
    if not np.isin(needed, lowered.netlist.gates.wires()).all():
        return Optimized(result.netlist, result.records)
    wires = result.netlist.wires
    stages = [
        Stage(replace(netlist, wires=wires), hints)
        for netlist, hints in lowered.stages
        if netlist.gates.wires().max(initial=0) < len(wires)
    ]
    return Lowered.of(result, replace(lowered.form, wires=wires), stages)
