"""The trade between qubits and cost, for one function."""

from netgen.logic.graph import LogicGraph
from netgen.synthesis.embeddings.computing import Embedding
from netgen.synthesis.methods import (
    Candidate,
    candidate_of,
    candidates_for,
    in_place_candidates,
    permutation_of,
    unbeaten,
)
from netgen.synthesis.request import Request

_STEP = 1.1
"""The least ratio between neighbours' spare qubits, which leaves at most about 80 circuits."""


def frontier(
    graph: LogicGraph, effort: str = "normal", garbage: bool = False, oracle: str | None = None
) -> list[Embedding]:
    """Return unchecked circuits, narrowest first, each cheaper in some way than those before it.

    They are oracles, or with `garbage` they keep only the outputs. Cheaper means in quantum cost
    or in Toffolis. With `oracle="xor"`, the outputs' qubits may start at any value.
    """
    request = Request(effort=effort, garbage=garbage, oracle=oracle, objective="cost")
    found = candidates_for(graph, request)[1]
    if garbage and (images := permutation_of(graph)) is not None:
        found += in_place_candidates(graph, images, effort)
    made = (candidate_of(each.logic, each.make()) for each in spread_out(found))
    return [each.make() for each in unbeaten(made)]


def spread_out(candidates: list[Candidate]) -> list[Candidate]:
    """Return the unbeaten candidates, less those that have nearly as many qubits as the next."""
    front = unbeaten(candidates)
    kept, least = front[-1:], front[0].qubits
    for each in reversed(front[:-1]):
        if (
            each.qubits == kept[-1].qubits
            or _STEP * (each.qubits - least) <= kept[-1].qubits - least
        ):
            kept.append(each)
    return kept[::-1]
