"""Oracles for every number of ancillas, which recompute values instead of keeping them.

The logic is divided, and each piece is planned in the same way. It is divided either between its
terms, so that shared logic is computed once for each half, or at a checkpoint: the values that
cross a narrow cut are computed and kept, the rest is run on them, and they are then uncomputed
(Bennett, 1989). Any piece can also be run with early uncomputation, and a small one as cubes,
which need no ancilla.

No plan depends on the user's budget, which only chooses among them. So a larger budget never costs
more, and the narrowest plan gives the least budget that works.
"""

from collections.abc import Iterator
from itertools import islice

from netgen.budget import Budget
from netgen.logic.esop import MAX_CUBES, Esop, esop_of_graph
from netgen.logic.graph import AND, LogicGraph
from netgen.logic.structure import gate_counts
from netgen.logic.tables import set_bits
from netgen.synthesis.cubes.search import build_oracle
from netgen.synthesis.oracles.cuts import Cut, middle_cut
from netgen.synthesis.oracles.evicting import with_evictions
from netgen.synthesis.oracles.lookups import lookups
from netgen.synthesis.oracles.plans import Plan, Stage, front_of, in_turn, on_used_ancillas, plan_of
from netgen.synthesis.oracles.terms import Part, Terms, independent_groups, part_for, terms_of
from netgen.synthesis.oracles.uncomputing import Circuit, compute_and_uncompute

_WORK = {"low": 400_000, "normal": 2_000_000, "high": 20_000_000}
"""For each of dividing, early uncomputation and cubes. This bounds the circuit as well."""
_NODES_FOR_ALL_WORK = 400
"""A smaller graph gets work in proportion, which keeps small jobs to about a second."""
_WORK_PER_NODE, _WORK_PER_PIECE, _WORK_PER_SMALL_COVER = 7, 140, 2_000
"""Rough times, in the units of `Budget`."""
_FEW_INPUTS, _FEW_NODES, _CUBES_PER_NODE = 12, 80, 4
"""A piece is written as cubes if it has few inputs or few nodes, and they give few cubes."""
_INPUTS_FOR_ANY_CUBES, _MOST_WIDE_CUBES = 20, 2_000
"""More cubes on more inputs make a circuit that is both huge and too hard to prove."""
_ANCILLAS_FOR_CUBES, _SHARE_FOR_CUBES = (0, 1, 2, 4, 7, 12, 24, 64), 0.17
"""The share is for each number of ancillas. At 0.07 the example ALU gained nothing from them."""
_BEST_SHRINKING, _GOOD_SHRINKING, _LEAST_SHRINKING = 0.6, 0.8, 0.97
"""The share of the ANDs that the largest piece of a division has. Set by trial."""
_WORK_PER_NODE_FOR_BOTH_WAYS = 1_000
"""Enough for several more levels of division, so that both ways can be tried at this one."""


def plain_plan(graph: LogicGraph, dirty: int = 0) -> Plan:
    """Return the plan that computes each AND once. Parts that share none reuse the ancillas.

    Outputs in the mask `dirty` may start with any value, and the others must start at 0.
    """
    parts = _independent_parts(graph, for_cuts=False)
    return _Division(graph).in_sequence(graph, parts, dirty, Budget(0))[0]


def oracle_plans(
    graph: LogicGraph, effort: str, dirty: int = 0, keep_structure: bool = False
) -> list[Plan]:
    """Return the plain plan and then narrower ones, all of which follow the graph's structure.

    With `keep_structure` not even small pieces are rebuilt from their function.
    """
    plans, ports = [plain_plan(graph, dirty)], len(graph.inputs) + len(graph.outputs)
    if plans[0].ancillas:
        work = _WORK[effort] * min(len(graph.nodes) / _NODES_FOR_ALL_WORK, 1)
        division = _Division(graph, keep_structure)
        plans += division.in_sequence(graph, _independent_parts(graph), dirty, Budget(work))
        plans += [plan_of(circuit, ports) for circuit in with_evictions(graph, Budget(work))]
    return plans


def function_plans(graph: LogicGraph, effort: str, dirty: int, most: int) -> list[Plan]:
    """Return plans that are made from the function alone, as lookups and as cubes.

    Cubes are given up to `most` ancillas, and there are none if they would be too many.
    """
    circuits, ports = list(lookups(graph)), len(graph.inputs) + len(graph.outputs)
    is_narrow = len(graph.inputs) <= _INPUTS_FOR_ANY_CUBES
    esop = esop_of_graph(graph, effort, MAX_CUBES if is_narrow else _MOST_WIDE_CUBES)
    if esop is not None:
        circuits.append(_as_cubes(graph, esop, dirty, 0, Budget(0)))
        for ancillas in _ANCILLAS_FOR_CUBES:
            if ancillas <= most:
                budget = Budget(_SHARE_FOR_CUBES * _WORK[effort])
                circuits.append(_as_cubes(graph, esop, dirty, ancillas, budget))
    return [plan_of(circuit, ports) for circuit in circuits]


def plan_oracle(graph: LogicGraph, budget: int | None, effort: str = "normal") -> Plan:
    """Return the plain plan if it fits, or the cheapest that does, or else the narrowest."""
    plain = plain_plan(graph)
    if budget is None or plain.ancillas <= budget:
        return plain
    plans = oracle_plans(graph, effort) + function_plans(graph, effort, 0, budget)
    return min(plans, key=lambda plan: (max(plan.ancillas, budget), plan.cost, plan.ancillas))


def _as_cubes(graph: LogicGraph, esop: Esop, dirty: int, ancillas: int, budget: Budget) -> Circuit:
    inputs, ports = len(graph.inputs), len(graph.inputs) + len(graph.outputs)
    cover = {frozenset(cube): outputs << inputs for cube, outputs in esop.items() if outputs}
    zeros = [qubit for qubit in range(inputs, ports + ancillas) if not dirty >> qubit - inputs & 1]
    gates = build_oracle(cover, ports + ancillas, dict.fromkeys(zeros, 0), budget).gates
    return on_used_ancillas(gates, ports)


def _independent_parts(graph: LogicGraph, for_cuts: bool = True) -> list[Part]:
    groups = independent_groups(graph, *terms_of(graph))
    return [part_for(graph, group, for_cuts=for_cuts) for group in groups]


class _Division:
    """Finds the fronts of the pieces of one graph. Pieces that are alike are planned once."""

    def __init__(self, whole: LogicGraph, keep_structure: bool = False) -> None:
        self._ports = len(whole.inputs) + len(whole.outputs)
        self._keep_structure = keep_structure
        self._fronts: dict[object, list[Plan]] = {}

    def in_sequence(
        self, graph: LogicGraph, parts: list[Part], dirty: int, budget: Budget
    ) -> list[Plan]:
        """Run the parts in turn. Outputs that have not been written yet serve as ancillas."""
        inputs, outputs, stages = len(graph.inputs), len(graph.outputs), []
        for part, share in zip(parts, _shares(parts, budget), strict=True):
            front = self._front_of_part(part, dirty, share)
            dirty |= sum(1 << target for target in part.targets)
            lent = list(islice(set_bits(~dirty & (1 << outputs) - 1), front[-1].ancillas))
            places = [graph.nodes[node].first for node in part.sources]
            stages.append(
                Stage(front, places + [inputs + k for k in part.targets + lent], len(lent))
            )
        return front_of(in_turn(stages, inputs + outputs))

    def _front_of_part(self, part: Part, dirty: int, budget: Budget) -> list[Plan]:
        graph = part.graph
        own = sum((dirty >> target & 1) << k for k, target in enumerate(part.targets))
        key = tuple(graph.nodes), tuple(graph.outputs), own
        if key not in self._fronts:
            budget.spend(_WORK_PER_NODE * len(graph.nodes) + _WORK_PER_PIECE)
            self._fronts[key] = front_of(self._plans(graph, own, budget))
        return self._fronts[key]

    def _plans(self, graph: LogicGraph, dirty: int, budget: Budget) -> Iterator[Plan]:
        plain, size = compute_and_uncompute(graph, dirty), len(graph.nodes)
        yield plan_of(plain, self._ports)
        if not plain.ancillas or not budget:
            return
        is_small = len(graph.inputs) <= _FEW_INPUTS or size < _FEW_NODES
        if is_small and not self._keep_structure and budget.affords(_WORK_PER_SMALL_COVER):
            yield from self._cube_plans(graph, dirty, budget)
        for circuit in with_evictions(graph, budget.share(0.1)):
            yield plan_of(circuit, self._ports)
        terms, _ = terms_of(graph)
        halves, ands = _halves(graph, terms), gate_counts(graph)[0]
        largest = max((gate_counts(half.graph)[0] / ands for half in halves), default=1)
        has_work = budget.left > _WORK_PER_NODE_FOR_BOTH_WAYS * size
        by_terms = largest < (_LEAST_SHRINKING if has_work else _GOOD_SHRINKING)
        by_cut = not by_terms or (largest > _BEST_SHRINKING and has_work)
        if by_terms:
            yield from self.in_sequence(graph, halves, dirty, budget.share(0.5 if by_cut else 1))
        if by_cut and (cut := middle_cut(graph, terms)) and len(cut.kept) < plain.ancillas:
            yield from self._with_checkpoint(graph, terms, cut, dirty, budget)

    def _cube_plans(self, graph: LogicGraph, dirty: int, budget: Budget) -> Iterator[Plan]:
        if (esop := esop_of_graph(graph, "low", _CUBES_PER_NODE * len(graph.nodes))) is not None:
            for ancillas in (0, 2):
                circuit = _as_cubes(graph, esop, dirty, ancillas, budget.share(0.05))
                yield plan_of(circuit, self._ports)

    def _with_checkpoint(
        self, graph: LogicGraph, terms: Terms, cut: Cut, dirty: int, budget: Budget
    ) -> Iterator[Plan]:
        """Compute the values that cross a cut, run the rest on them, and uncompute them."""
        inputs, outputs = len(graph.inputs), len(graph.outputs)
        saved = {node: 1 << outputs + k for k, node in enumerate(cut.kept)}
        early = {
            node: mask
            for node, mask in terms.items()
            if node < cut.position and node not in saved and graph.nodes[node].operation >= AND
        }
        late = {node: mask for node, mask in terms.items() if node not in early}
        opening = part_for(graph, dict(sorted((early | saved).items())))
        middle, closing = part_for(graph, late, saved), part_for(graph, saved)
        if gate_counts(middle.graph)[0] > _LEAST_SHRINKING * gate_counts(graph)[0]:
            return
        place = {port.literal >> 1: k for k, port in enumerate(graph.inputs)}
        place |= {node: inputs + outputs + k for k, node in enumerate(cut.kept)}
        parts, stages = [opening, middle, closing], []
        dirties = dirty, dirty | sum(1 << target for target in opening.targets), 0
        for part, mask, share in zip(parts, dirties, _shares(parts, budget), strict=True):
            places = [place[node] for node in part.sources] + [inputs + k for k in part.targets]
            front = self._front_of_part(part, mask, share)
            stages.append(Stage(front, places, is_reversed=part is closing))
        yield from in_turn(stages, inputs + outputs, held=len(cut.kept))


def _shares(parts: list[Part], budget: Budget) -> Iterator[Budget]:
    """Yield a share for each part by its size, of what the earlier ones have left."""
    nodes_left = sum(len(part.graph.nodes) for part in parts)
    for part in parts:
        yield budget.share(len(part.graph.nodes) / nodes_left)
        nodes_left -= len(part.graph.nodes)


def _halves(graph: LogicGraph, terms: Terms) -> list[Part]:
    """Divide the terms in two, keeping those of one output together if there are several."""
    listed = sorted(terms.items(), key=lambda term: (term[1].bit_length(), term[0]))
    listed.sort(key=lambda term: graph.nodes[term[0]].operation < AND)
    count = sum(graph.nodes[node].operation >= AND for node in terms)
    if count < 2:
        return []
    return [part_for(graph, dict(half)) for half in (listed[: count // 2], listed[count // 2 :])]
