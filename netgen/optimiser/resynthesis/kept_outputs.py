"""Resynthesise a classical circuit from the function that its kept outputs compute.

Constant inputs are filled in and garbage outputs are left out. What remains is a Boolean function,
often far smaller than the circuit, and the constant qubits are free workspace for building it: as
an oracle from its truth table, as an oracle from its logic graph, or as an embedding, which leaves
its intermediate values as garbage.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property

from netgen.budget import Budget
from netgen.logic.from_netlist import run_on_literals
from netgen.logic.graph import FALSE, LogicGraph
from netgen.logic.optimisation import minimise_ands
from netgen.logic.structure import copy_logic, gate_counts
from netgen.logic.tables import output_tables
from netgen.netlist import Gate, Gates, Netlist
from netgen.netlist.gates import flip
from netgen.optimiser.goal import Goal
from netgen.optimiser.resynthesis.whole_function import Route, count_monomials
from netgen.synthesis.cubes.search import Known, build_oracle, cover_of_tables, price_of
from netgen.synthesis.embeddings import embeddings_within
from netgen.synthesis.oracles.pebbling import plan_oracle
from netgen.synthesis.oracles.terms import part_for, terms_of
from netgen.synthesis.oracles.uncomputing import compute_and_uncompute
from netgen.synthesis.permutations.images import on_qubits

_MOST_TABULATED_INPUTS, _MOST_MONOMIALS = 16, 20_000
"""Past these, the cubes of a truth table are too many to factor within the search's budget."""
_MOST_ANDS = {"normal": 2_000, "high": 50_000}
"""Reducing a larger graph would take longer than the seconds, or minutes, of that effort."""
_FEWEST_SPARE_FOR_LOGIC = 3
"""With fewer spare qubits, hardly any AND can be kept, so that route is not tried."""
_SYNTHESIS_EFFORT = {"normal": "low", "high": "normal"}
"""Synthesis is only one route of several here, so it gets one step less effort."""


def kept_output_routes(
    netlist: Netlist, own: int, known: Known, goal: Goal
) -> list[tuple[str, Route]]:
    """Return named ways to rebuild a netlist of NOTs with controls, or none for any other.

    Each result is right on the outputs that the goal keeps, where the `known` qubits have their
    values. The qubits after the first `own` are added ancillas, and are restored.
    """
    wires = enumerate(netlist.wires)
    garbage = {qubit for qubit, wire in wires if wire.garbage and goal.use_garbage}
    if not netlist.is_classical or not (known or garbage):
        return []
    function = _KeptFunction(netlist, own, known, garbage, goal.effort)
    makers: list[tuple[str, Callable[[Budget], list[Gate] | None]]] = []
    if function.has_oracle and (garbage or min(known) < own):
        makers.append(("resynthesise the kept outputs", function.from_tables))
    if gate_counts(function.graph)[0] <= _MOST_ANDS[goal.effort]:
        if function.has_oracle:
            makers.append(("resynthesise from the logic", function.from_logic))
        if garbage:
            makers.append(("resynthesise with garbage", function.as_embedding))
    return [(name, function.route(maker)) for name, maker in makers]


class _KeptFunction:
    """What a circuit must XOR onto each kept qubit, as a graph, and the ways to build that.

    The graph has an input for each qubit in `_reads`, and an output for each in `_changed`. While
    it is built every known qubit holds 0, because `route` negates the others before and after.
    """

    def __init__(
        self, netlist: Netlist, own: int, known: Known, garbage: set[int], effort: str
    ) -> None:
        self._netlist, self._own, self._known, self._garbage = netlist, own, known, garbage
        self._effort = _SYNTHESIS_EFFORT[effort]
        whole, qubits = LogicGraph(), range(netlist.qubits)
        free = [qubit for qubit in qubits if qubit not in known]
        kept = [qubit for qubit in qubits if qubit not in garbage]
        starts = {qubit: whole.add_input("") for qubit in free} | dict(known)
        ends = run_on_literals(netlist.gates, whole, [starts[qubit] for qubit in qubits])
        changes = [whole.xor(starts[qubit], ends[qubit]) for qubit in kept]
        self._negated = [qubit for qubit, change in zip(kept, changes, strict=True) if change & 1]
        for change in changes:
            whole.add_output("", change & ~1)
        self.graph, sources, outputs = part_for(whole, terms_of(whole)[0])
        self._reads = [free[whole.nodes[node].first] for node in sources]
        self._changed = [kept[output] for output in outputs]
        # A qubit that is both read and changed gets its change by way of a spare garbage qubit.
        both = [qubit for qubit in self._changed if qubit in self._reads]
        self._stand_ins = dict(zip(both, sorted(garbage & known.keys()), strict=False))
        self._targets = [self._stand_ins.get(qubit, qubit) for qubit in self._changed]
        self.has_oracle = len(self._stand_ins) == len(both) and bool(self._changed)

    def route(self, maker: Callable[[Budget], list[Gate] | None]) -> Route:
        """Return a route that gives the maker's gates, or the old circuit if there are none."""

        def rebuilt(budget: Budget) -> Netlist:
            if (gates := maker(budget)) is None:
                return self._netlist
            nots = [flip(qubit) for qubit, value in self._known.items() if value]
            gates = [*nots, *gates, *nots, *map(flip, self._negated)]
            return replace(self._netlist, gates=Gates.of(gates), blocks=())

        return rebuilt

    def from_tables(self, budget: Budget) -> list[Gate] | None:
        """Build the oracle by factoring its cubes."""
        if (size := len(self._reads)) > _MOST_TABULATED_INPUTS:
            return None
        tables = output_tables(self.graph)[0]
        if sum(count_monomials(table, size) for table in tables) > _MOST_MONOMIALS:
            return None
        cover = cover_of_tables(tables, self._reads, self._targets)
        zeros = dict.fromkeys(self._known, 0)
        return self._moved(build_oracle(cover, self._netlist.qubits, zeros, budget).gates)

    def from_logic(self, _: Budget) -> list[Gate] | None:
        """Build the oracle by computing and uncomputing its ANDs, if they fit."""
        spare = [qubit for qubit in sorted(self._known) if qubit not in self._targets]
        if len(spare) < _FEWEST_SPARE_FOR_LOGIC:
            return None
        qubits = [*self._reads, *self._targets, *spare]
        dirty = sum((qubit not in self._known) << k for k, qubit in enumerate(self._targets))
        if dirty:
            gates, ancillas = compute_and_uncompute(self._minimised, dirty)
            return self._moved(on_qubits(gates, qubits)) if ancillas <= len(spare) else None
        plan = plan_oracle(self._minimised, len(spare), self._effort)
        return self._moved(plan.gates(qubits)) if plan.ancillas <= len(spare) else None

    def as_embedding(self, _: Budget) -> list[Gate] | None:
        """Compute the final value of every kept qubit that takes part, and swap it into place."""
        workspace = [qubit for qubit in sorted(self._known) if qubit < self._own]
        inputs = list(dict.fromkeys(self._reads + [q for q in self._changed if q not in workspace]))
        graph = LogicGraph()
        starts = {qubit: graph.add_input("") for qubit in inputs}
        logic = self._minimised
        changes = copy_logic(logic, [port.literal for port in logic.outputs], graph)
        ends = dict.fromkeys(self._changed, FALSE) | starts
        for qubit, change in zip(self._changed, changes, strict=True):
            ends[qubit] = graph.xor(ends[qubit], change)
        homes = [qubit for qubit in ends if qubit not in self._garbage]
        for qubit in homes:
            graph.add_output("", ends[qubit])
        workspace = [qubit for qubit in workspace if qubit in self._garbage or qubit in homes]
        if not homes:
            return []
        found = embeddings_within(graph, len(inputs) + len(workspace), self._effort)
        placed = (_placed(gates, places, homes, inputs, workspace) for gates, _, places in found)
        return min(placed, key=lambda gates: price_of(gates, self._netlist.qubits), default=None)

    @cached_property
    def _minimised(self) -> LogicGraph:
        return minimise_ands(self.graph, self._effort)

    def _moved(self, gates: list[Gate]) -> list[Gate]:
        return gates + [flip(qubit, stand_in) for qubit, stand_in in self._stand_ins.items()]


def _placed(
    gates: list[Gate], places: Sequence[int], homes: list[int], inputs: list[int], spare: list[int]
) -> list[Gate]:
    """Put an embedding on real qubits, so that output k moves from `places[k]` to `homes[k]`."""
    pairs = zip(places, homes, strict=True)
    direct = {place: home for place, home in pairs if place >= len(inputs) and home in spare}
    others = iter([qubit for qubit in spare if qubit not in direct.values()])
    rest = range(len(inputs), len(inputs) + len(spare))
    qubits = inputs + [direct[place] if place in direct else next(others) for place in rest]
    gates, now = on_qubits(gates, qubits), [qubits[place] for place in places]
    for output, home in enumerate(homes):
        if (place := now[output]) != home:
            gates += [flip(home, place), flip(place, home), flip(home, place)]
            now = [place if qubit == home else qubit for qubit in now]
    return gates
