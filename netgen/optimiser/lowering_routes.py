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
from netgen.optimiser.goal import T_SEARCH, Goal, Lowered, quantum_cost_of
from netgen.optimiser.relative_phase.decompositions import Style
from netgen.optimiser.relative_phase.phase_cancellation import lower_with_shared_phases
from netgen.optimiser.relative_phase.truth_table_lowering import is_narrow, lower_by_truth_table
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.optimiser.t_count import reduce_t_count
from netgen.optimiser.toffoli_level import REWRITTEN_UP_TO
from netgen.passes.pipeline import Optimized, clean_up, lower_cheaply, lower_plainly, tidy

_SETTINGS = ((1.0, 1), (2.0, 1), (2.0, 2), (2.0, MAX_WIRES))
"""The CNOTs expected for each parity, and the fewest controls of a NOT that may join a group."""
_EVERY_SETTING_UP_TO = {"normal": 500, "high": 10_000}
_WORK_PER_OPERAND = 60
_MOST_GAIN, _MOST_GAIN_IF_LOWERED = 3, 1.5
"""The costly routes seldom beat the linear one by more than these factors."""
_MOST_T_SEARCHED = {"normal": 3_000, "high": 100_000}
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

    ranked: list[tuple[Optimized, Optimized]] = []
    refusal, least = None, None
    for form in sorted(forms, key=lambda form: quantum_cost_of(form.netlist)):
        cost = quantum_cost_of(form.netlist)
        if least is None or cost <= _HOPELESS * least or not form.netlist.is_classical:
            try:
                ranked.append((form, _finished(lower_cheaply(form, goal.gates), goal)))
                least = cost if least is None else least
            except NetgenError as error:  # Another form may have the qubit that this one lacks.
                refusal = refusal or error
    if refusal and not ranked:
        raise refusal
    ranked.sort(key=lambda pair: figure(pair[1]))
    results, best = list(ranked), figure(ranked[0][1])
    for place, (form, linear) in enumerate(ranked):
        is_lowered = goal.allows(form.netlist)
        if figure(linear) <= best * (_MOST_GAIN_IF_LOWERED if is_lowered else _MOST_GAIN):
            for result in _costly_routes(form, goal, budget, is_due=is_lowered or not place):
                results.append((form, result))
                best = min(best, figure(result))
    if goal.gates == "clifford+t" and 0 < best <= _MOST_T_SEARCHED[goal.effort]:
        # The T search lowers a Toffoli-level circuit in ways of its own, so it gets the input.
        leader = min(results, key=lambda pair: figure(pair[1]))
        is_input_near = any(
            f is forms[0] and figure(r) <= best * _MOST_GAIN_IF_LOWERED for f, r in ranked
        )
        starts = [(forms[0], forms[0])] * is_input_near
        starts += [leader] * (not starts or goal.effort == "high" or leader[0] is not forms[0])
        fewer_t = partial(reduce_t_count, effort=goal.effort)
        results += [(form, start.then(T_SEARCH, fewer_t)) for form, start in starts]
    return [_with_its_form(result, form.netlist, own) for form, result in results]


def _with_its_form(result: Optimized, form: Netlist, own: int) -> Optimized:
    """Drop idle ancillas, and attach the form unless that renumbered a qubit that it uses."""
    needed = np.arange(own, form.gates.wires().max(initial=-1) + 1)
    keeps_numbers = np.isin(needed, result.netlist.gates.wires()).all()
    if result.netlist.qubits > own:
        result = result.then("drop idle ancillas", partial(with_fewest_ancillas, own=own))
    netlist = result.netlist
    if not keeps_numbers:
        return result
    return Lowered(netlist, result.records, form=replace(form, wires=netlist.wires))


def _costly_routes(
    form: Optimized, goal: Goal, budget: Budget, is_due: bool
) -> Iterator[Optimized]:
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
            result = clean_up(lower_plainly(nots.then(*named_route), gates), gates)
        except NetgenError:  # The linear route has lowered this form, so a result exists.
            continue
        budget.spend(_WORK_PER_OPERAND * (len(netlist.gates.operands) + len(result.netlist.gates)))
        yield _finished(result, goal)
        if not (is_due or budget):
            return


def _finished(result: Optimized, goal: Goal) -> Optimized:
    """In Clifford+T, merge rotations for as long as that removes any."""
    while goal.gates == "clifford+t":
        merged = result.then("merge rotations", merge_rotations)
        if merged.netlist is result.netlist or len(merged.netlist.gates) > 10 * REWRITTEN_UP_TO:
            return merged
        result = clean_up(merged, goal.gates)
    return result
