"""Chooses a shallow form of a graph. Reducing ANDs tends to make long chains of XORs."""

import math

from netgen.budget import Budget
from netgen.logic.graph import LogicGraph
from netgen.logic.optimisation.algebraic import balance
from netgen.logic.optimisation.network import Network
from netgen.logic.optimisation.rewriting import rewrite
from netgen.logic.optimisation.search import CUTS_KEPT, XOR_COST
from netgen.logic.structure import depth_of, gate_counts


def shallowest(given: LogicGraph, reduced: LogicGraph) -> LogicGraph:
    """Return the form with the shortest paths, of those at most one AND deeper than `reduced`.

    The forms are the graph as given, after light rewriting, and as reduced, each balanced.
    """
    forms = [reduced, given]
    for size in (3, 4):
        network = Network(forms[-1], XOR_COST, Budget(math.inf))
        rewrite(network, size, CUTS_KEPT)
        forms.append(network.to_graph())
    forms = [reduced] + [balance(form, shared) for form in forms for shared in (False, True)]
    most_ands = depth_of(reduced).ands + 1

    def rank(form: LogicGraph) -> tuple[bool, int, tuple[int, int]]:
        ands, gates = depth_of(form)
        return ands > most_ands, ands + gates, gate_counts(form)

    return min(forms, key=rank)
