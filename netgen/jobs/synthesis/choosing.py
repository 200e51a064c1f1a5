"""Brings candidates into the gate set, and chooses the cheapest that fits the budget."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from netgen.analysis.depth import depth
from netgen.errors import NetgenError
from netgen.limits import MAX_WIRES
from netgen.logic.graph import LogicGraph
from netgen.netlist import Netlist
from netgen.netlist.counts import count
from netgen.optimiser.goal import Goal
from netgen.optimiser.linear_route import has_spanning_gate, within_library
from netgen.optimiser.rewriting.peres_gates import form_peres_gates
from netgen.passes.pipeline import Optimized, lower_cheaply
from netgen.synthesis.embeddings.computing import Embedding, with_outputs_last
from netgen.synthesis.methods import Candidate, unbeaten
from netgen.synthesis.phases import as_phase_oracle
from netgen.synthesis.ports import as_embedding, as_in_place, as_oracle
from netgen.synthesis.request import Form, Request
from netgen.textfile import counted

_MARGIN = 2.5
"""Dropping the clean-up or pairing Toffolis can halve a cost, so a costlier candidate may win."""
_MOST_COST_FINISHED = 400_000
"""The quantum cost of all the candidates that are lowered to compare them: a few seconds' work."""


class Finished(NamedTuple):
    """A circuit in the gate set, with the steps that led to it, which the check follows."""

    netlist: Netlist
    plain: Netlist
    """The circuit at Toffoli level, on the same qubits."""
    logic: LogicGraph


def chosen(form: Form, candidates: list[Candidate], request: Request, goal: Goal) -> Finished:
    """Return the best circuit within the budget. Raises `NetgenError` if there is none."""
    logic, narrowest = candidates[0].logic, min(each.qubits for each in candidates)
    own = len(logic.inputs) + (len(logic.outputs) if form in ("oracle", "xor oracle") else 0)
    own = narrowest if form == "embedding" else own
    most = max(own + (request.ancillas or 0), request.lines)
    if request.is_unlimited:
        most = max(narrowest, MAX_WIRES)
    if narrowest > most:
        raise NetgenError(
            f"the function does not fit in {counted(most - own, 'ancilla')}; "
            f"the least that works is --ancillas {narrowest - own}"
        )
    fitting = [each for each in candidates if each.qubits <= most]
    shortlist = list(_shortlist(fitting))
    if request.objective == "depth" and fitting[0] not in shortlist:
        shortlist.append(fitting[0])
    results = [finished(form, each, goal) for each in shortlist]
    within = [each for each in results if each.netlist.qubits <= most]
    if not within and request.ancillas is not None:
        raise NetgenError(
            f"one gate spans every qubit, and {'NCT' if goal.library else 'Clifford+T'} cannot "
            f"make it without another; the least that works is --ancillas {request.ancillas + 1}"
        )
    return min(within or results, key=lambda each: _rank(each, request, goal))


def finished(form: Form, candidate: Candidate, goal: Goal) -> Finished:
    """Name a candidate's qubits and lower it. It gets one more qubit if it must borrow one."""
    logic, circuit = candidate.logic, candidate.make()
    plain = _named(form, logic, circuit)
    try:
        return Finished(_in_gate_set(plain, goal), plain, logic)
    except NetgenError:
        if not has_spanning_gate(plain):
            raise
    plain = _named(form, logic, circuit._replace(qubits=circuit.qubits + 1))
    return Finished(_in_gate_set(plain, goal), plain, logic)


def _shortlist(candidates: list[Candidate]) -> Iterator[Candidate]:
    front = sorted(unbeaten(candidates), key=lambda each: each.cost)
    cost, toffolis = front[0].cost, min(each.toffolis for each in front)
    near = [e for e in front if e.cost <= _MARGIN * cost or e.toffolis <= _MARGIN * toffolis]
    for each, total in zip(near, accumulate(each.cost for each in near), strict=True):
        if total <= _MOST_COST_FINISHED or each.cost == cost or each.toffolis == toffolis:
            yield each


def _rank(circuit: Finished, request: Request, goal: Goal) -> tuple[int, ...]:
    cost = goal.cost(circuit.netlist)
    if request.objective == "toffoli" and goal.gates == "toffoli":
        return count(circuit.netlist).toffoli, *cost
    if request.objective == "depth":
        is_toffoli = circuit.plain.gates.control_counts() > 1
        return depth(circuit.plain, is_toffoli), depth(circuit.netlist), *cost
    return cost


def _named(form: Form, logic: LogicGraph, circuit: Embedding) -> Netlist:
    if form == "in place":
        return as_in_place(logic, circuit.gates, circuit.qubits)
    if form == "embedding":
        gates = with_outputs_last(circuit, len(logic.inputs)).gates
        return as_embedding(logic, gates, circuit.qubits)
    oracle = as_oracle(logic, circuit.gates, circuit.qubits, is_xor=form != "oracle")
    return as_phase_oracle(oracle, len(logic.inputs)) if form == "phase oracle" else oracle


def _in_gate_set(netlist: Netlist, goal: Goal) -> Netlist:
    if goal.gates != "toffoli":
        return lower_cheaply(Optimized(netlist), goal.gates, goal.measure).netlist
    if goal.library is None:
        return netlist
    forms = [within_library(Optimized(netlist), goal.library)]
    if goal.library.peres:
        forms.append(within_library(Optimized(form_peres_gates(forms[0].netlist)), goal.library))
    return goal.ranked(forms)[0].netlist
