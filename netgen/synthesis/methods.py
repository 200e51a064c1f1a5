"""Lists the circuits that could answer a request: in place, as oracles, or with garbage."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from netgen import progress
from netgen.budget import Budget
from netgen.errors import NetgenError, TooLarge
from netgen.logic.graph import LogicGraph
from netgen.logic.optimisation import minimise_ands
from netgen.logic.optimisation.depth import shallowest
from netgen.logic.tables import all_ones, output_tables, values_of_tables
from netgen.synthesis.cubes.search import price_of
from netgen.synthesis.embeddings.computing import Embedding, without_uncomputing
from netgen.synthesis.embeddings.search import from_oracle, from_table
from netgen.synthesis.inverse_pairs import in_place_plans
from netgen.synthesis.oracles.layered import layered_circuit
from netgen.synthesis.oracles.pebbling import function_plans, oracle_plans, plain_plan
from netgen.synthesis.oracles.plans import Plan, plan_of, toffolis_in
from netgen.synthesis.oracles.uncomputing import without_adjacent_pairs
from netgen.synthesis.permutations.images import Images
from netgen.synthesis.permutations.search import MOST_BITS, synthesize_permutation
from netgen.synthesis.permutations.single_target import by_planned_gates
from netgen.synthesis.phases import is_read
from netgen.synthesis.request import Form, Request

_MOST_NODES_RETRIED = 15_000
"""The graph as given is planned too, up to the size at which that takes seconds."""
_BITS_FOR_PLANNED_GATES = range(5, 10)
"""Factored single-target gates won on hwb and random permutations of 6 to 8 bits, but not 10."""
_WORK_FOR_PLANNED_GATES = {"normal": 3_000_000, "high": 30_000_000}
"""At normal effort, about 0.2 s for each single-target gate of 8 bits."""
_MOST_COST_INSPECTED = 50_000
"""A costlier plan is taken to need a qubit for its phase, since making it to see is slow."""


class Candidate(NamedTuple):
    """A circuit of controlled NOTs, which is made only when it is wanted."""

    qubits: int
    toffolis: int
    cost: int
    """The quantum cost. With garbage this and `toffolis` are upper bounds."""
    logic: LogicGraph
    """The graph that the circuit is made from, which is usually one with fewer ANDs."""
    make: Callable[[], Embedding]


def candidates_for(graph: LogicGraph, request: Request) -> tuple[Form, list[Candidate]]:
    """Return the form of the circuit, and unchecked candidates, which may be past the budget.

    A larger budget only adds candidates, and one that is built for depth comes first. Raises
    `NetgenError` if the form cannot be had.
    """
    if request.inverse is not None:
        wanted = 1 if request.is_unlimited and request.objective == "depth" else None
        plans = in_place_plans(graph, request.inverse, lambda each: _plans(each, request)[:wanted])
        outputs = range(len(graph.inputs))
        return "in place", [_planned(graph, plan, outputs) for plan in plans]
    images = None if request.in_place is False else permutation_of(graph)
    if images is not None:
        return "in place", list(in_place_candidates(graph, images, request.effort))
    if request.in_place:
        _refuse_in_place(graph)
    if request.garbage:
        return "embedding", list(_embeddings(graph, request))
    outputs = range(len(graph.inputs), len(graph.inputs) + len(graph.outputs))
    found = [_planned(logic, plan, outputs) for logic, plan in _plans(graph, request)]
    if request.oracle == "phase":
        return "phase oracle", [_less_the_output(each, request.is_unlimited) for each in found]
    return "xor oracle" if request.oracle else "oracle", found


def unbeaten(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Return, narrowest first, those that beat all before them in quantum cost or in Toffolis."""
    kept: list[Candidate] = []
    cost = toffolis = float("inf")
    for each in sorted(candidates, key=lambda each: (each.qubits, each.cost, each.toffolis)):
        if each.cost < cost or each.toffolis < toffolis:
            kept.append(each)
            cost, toffolis = min(cost, each.cost), min(toffolis, each.toffolis)
    return kept


def candidate_of(logic: LogicGraph, circuit: Embedding) -> Candidate:
    """Return the candidate for a circuit that is already made."""
    gates, qubits, _ = circuit
    return Candidate(qubits, toffolis_in(gates), price_of(gates, qubits), logic, lambda: circuit)


def permutation_of(graph: LogicGraph) -> Images | None:
    """Return the image of each input, if the graph is a permutation of at most 16 bits."""
    width = len(graph.inputs)
    if width != len(graph.outputs) or width > MOST_BITS:
        return None
    tables, cares = output_tables(graph)
    images = values_of_tables(tables, width)
    is_permutation = set(cares) == {all_ones(width)} and len(set(images)) == len(images)
    return np.array(images) if is_permutation else None


def in_place_candidates(graph: LogicGraph, images: Images, effort: str) -> Iterator[Candidate]:
    """Yield circuits for a permutation on exactly its own qubits."""
    width = len(graph.inputs)
    circuits = [list(synthesize_permutation(images, effort).gates)]
    if width in _BITS_FOR_PLANNED_GATES and effort != "low":
        circuits.append(by_planned_gates(images, Budget(_WORK_FOR_PLANNED_GATES[effort])))
    for gates in circuits:
        yield candidate_of(graph, Embedding(gates, width, list(range(width))))


def _forms(graph: LogicGraph, request: Request) -> list[LogicGraph]:
    """Reducing ANDs shares logic, which then has to be kept, so the input may fit in less."""
    if request.keep_structure:
        return [graph]
    reduced = minimise_ands(graph, request.effort)
    is_retried = reduced is not graph and len(graph.nodes) <= _MOST_NODES_RETRIED
    return [reduced, graph] if is_retried else [reduced]


def _plans(graph: LogicGraph, request: Request) -> list[tuple[LogicGraph, Plan]]:
    """Return plans for an oracle, each with its logic. The first is the one for no budget."""
    forms, dirty = _forms(graph, request), (1 << len(graph.outputs)) - 1 if request.oracle else 0
    with progress.step("synthesising"):
        found = _shallow_plans(graph, forms[0], request)
        if request.ancillas is None and request.objective != "cost":
            return [*found, (forms[0], plain_plan(forms[0], dirty))]
        return found + _narrower_plans(forms, request, dirty)


def _shallow_plans(
    graph: LogicGraph, reduced: LogicGraph, request: Request
) -> list[tuple[LogicGraph, Plan]]:
    if request.objective != "depth":
        return []
    logic = graph if request.keep_structure else shallowest(graph, reduced)
    return [(logic, plan_of(layered_circuit(logic), len(graph.inputs) + len(graph.outputs)))]


def _narrower_plans(
    forms: list[LogicGraph], request: Request, dirty: int
) -> list[tuple[LogicGraph, Plan]]:
    effort, keep = request.effort, request.keep_structure
    found = [(form, plan) for form in forms for plan in oracle_plans(form, effort, dirty, keep)]
    if not keep and (widest := found[0][1].ancillas):
        most = widest if request.is_unlimited else min(widest, request.ancillas or 0)
        found += [(forms[0], plan) for plan in function_plans(forms[0], effort, dirty, most)]
    return found


def _planned(logic: LogicGraph, plan: Plan, outputs: range) -> Candidate:
    qubits = outputs.stop + plan.ancillas

    def make() -> Embedding:
        return Embedding(without_adjacent_pairs(plan.gates(range(qubits))), qubits, list(outputs))

    return Candidate(qubits, plan.toffolis, plan.cost, logic, make)


def _less_the_output(candidate: Candidate, is_wanted: bool) -> Candidate:
    """Do not count the output's qubit if a phase oracle can do without it."""
    if is_wanted or candidate.cost <= _MOST_COST_INSPECTED:
        gates, _, (output,) = candidate.make()
        if not is_read(gates, output):
            return candidate._replace(qubits=candidate.qubits - 1)
    return candidate


def _embeddings(graph: LogicGraph, request: Request) -> Iterator[Candidate]:
    forms, ports = _forms(graph, request), len(graph.inputs) + len(graph.outputs)
    with progress.step("synthesising"):
        for form, plan in _shallow_plans(graph, forms[0], request):
            yield candidate_of(form, from_oracle(form, plan))
        for form in forms:
            yield candidate_of(form, without_uncomputing(form))
        for circuit in () if request.keep_structure else from_table(forms[0], request.effort):
            yield candidate_of(forms[0], circuit)
        for form, plan in _narrower_plans(forms, request, 0):
            make = partial(from_oracle, form, plan)
            yield Candidate(ports + plan.ancillas, plan.toffolis, plan.cost, form, make)


def _refuse_in_place(graph: LogicGraph) -> None:
    if len(graph.inputs) == len(graph.outputs) > MOST_BITS:
        raise TooLarge(
            f"{len(graph.inputs)} bits are past the limit of {MOST_BITS} for building in place "
            "from a truth table; give the inverse with --inverse, or use --no-in-place"
        )
    raise NetgenError(
        "the function is not a permutation, so it cannot be built in place; "
        "use --no-in-place (in_place=False) or --garbage"
    )
