"""Simulation-guided resubstitution, which sees further than a window and uses don't-cares.

Signatures on input patterns stand in for truth tables, so divisors may come from anywhere in the
graph. A node's value matters only on the patterns where flipping it would change its nearby
readers, or an output that is not a don't-care there. Unless the patterns are complete, a SAT
solver must confirm each replacement, and its counterexamples become further patterns.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from netgen.budget import Budget
from netgen.logic.graph import AND, FALSE, INPUT, XOR
from netgen.logic.optimisation.network import REMOVED, Expression, Network, cost_of, depth_first
from netgen.logic.optimisation.patterns import Patterns
from netgen.logic.optimisation.resynthesis import Resynthesis
from netgen.logic.optimisation.sat import Formula
from netgen.logic.optimisation.windows import add_readers, operands_of
from netgen.logic.structure import cone

_BASIS, _SELECTORS = 12, 3
"""The nearest divisors, among which long XORs and multiplexers are sought. Set by trial."""
_LONGEST_LIST = 12
_NODES_PER_COUNTEREXAMPLE = 400
"""Counterexamples are simulated in batches, which grow with the graph as its simulation does."""
_WORK_EARNED_PER_AND = 6000
"""A pass that removes ANDs may go on for longer. Set by trial."""


class Reach(NamedTuple):
    """How far one pass looks."""

    divisors: int
    readers: int
    """How many nodes after the root are simulated to find its don't-cares."""
    most_ands: int


def resubstitute_guided(network: Network, patterns: Patterns, reach: Reach, work: int) -> None:
    """Make one pass. It spreads `work` evenly over the nodes, and each gain earns it more."""
    search = _Search(network, patterns, reach)
    budget, earned = network.budget, 0.0
    start = budget.left
    # Long ANDs are 0 on nearly every pattern, so they look alike, and telling them apart is slow.
    for_failed_merges = Budget(work)
    for root in network.roots():
        before = budget.left
        if for_failed_merges and search.merge_with_equal(root):
            continue
        for_failed_merges.spend(before - budget.left)
        if start - budget.left <= earned + work * (0.2 + 0.8 * root / network.size):
            earned += _WORK_EARNED_PER_AND * search.improve(root)


class _Search:
    def __init__(self, network: Network, patterns: Patterns, reach: Reach) -> None:
        self._network, self._patterns, self._reach = network, patterns, reach
        self._dont_cares = _add_dont_cares(network)
        self._formula = None if patterns.complete else Formula(network)
        self._undecided = 0
        self._simulate()

    def merge_with_equal(self, root: int) -> bool:
        """Replace the root by an earlier node with the same function, if there is one."""
        values, ones = self._values, self._patterns.ones
        negate = values[root] & 1
        key = values[root] ^ ones if negate else values[root]
        other = self._by_signature.setdefault(key, root)
        if other == root or self._network.operations[other] == REMOVED or self._undecided > 200:
            self._by_signature[key] = root
            return False
        literal = 2 * other ^ negate ^ values[other] & 1
        if values[other] not in (key, key ^ ones) or not self._holds(root, literal, []):
            self._by_signature[key] = root
            self._learn(self._network.size // _NODES_PER_COUNTEREXAMPLE)
            return False
        self._network.replace(root, literal)
        return True

    def improve(self, root: int) -> float:
        """Replace the root by something cheaper if it can, and return the gain."""
        network, reach = self._network, self._reach
        freed, ands = network.freed_by(root, most_ands=reach.most_ands)
        if not ands:
            return 0
        window, divisors = self._readers(root), self._divisors(freed)
        for _ in range(min(ands, 30) + 1):
            values, ones = self._values, self._patterns.ones
            listed = [(2 * node, values[node]) for node in divisors]
            search = Resynthesis(listed, listed[:_BASIS], listed[:_SELECTORS], ones)
            allowed = min(ands - 1, _LONGEST_LIST)
            found = search.solve(values[root], self._care(root, window), allowed)
            network.budget.spend((search.work + len(listed) // 4) * (2 + ones.bit_length() // 2048))
            if found is None:
                break
            gain = network.cost(freed, ands) - cost_of(found, network.xor_cost)
            if gain < 1e-9:
                break
            if self._holds(root, found, window):
                self._replace(root, found, window)
                return gain
            if not self._learn(network.size // _NODES_PER_COUNTEREXAMPLE // (1 + int(gain)) ** 2):
                break
        return 0

    def _simulate(self) -> None:
        self._values = values = self._patterns.signatures(self._network)
        ones, settled = self._patterns.ones, self._network.settled
        self._by_signature = {
            table ^ ones if table & 1 else table: node
            for node, table in reversed(values.items())
            if node in settled
        }

    def _learn(self, batch: int) -> bool:
        """Simulate the counterexamples if more than `batch` are waiting, and say if so."""
        is_due = len(self._patterns.pending) > batch
        if is_due:
            self._simulate()
        return is_due

    def _readers(self, root: int) -> list[int]:
        """Return the first few nodes that depend on the root, in topological order."""
        window: list[int] = []
        pending, seen = [root], {root}
        while pending and len(window) <= self._reach.readers:
            window.append(heappop(pending))
            for reader in self._network.fanouts[window[-1]]:
                if reader >= 0 and reader not in seen:
                    seen.add(reader)
                    heappush(pending, reader)
        self._network.budget.spend(len(seen) + 2 * len(window))
        return window[1:]

    def _observed(self, nodes: list[int]) -> list[tuple[int, int]]:
        """Return the nodes that are read from outside, each with its don't-care literal."""
        inside = set(nodes)
        return list(
            dict.fromkeys(
                (node, self._dont_cares[~reader] if reader < 0 else FALSE)
                for node in nodes
                for reader in self._network.fanouts[node]
                if reader not in inside
            )
        )

    def _care(self, root: int, window: list[int]) -> int:
        values, ones = self._values, self._patterns.ones
        before = {node: values[node] for node in (root, *window)}
        values[root] ^= ones
        self._network.simulate(window, values, ones)
        care = 0
        for node, free in self._observed([root, *window]):
            matters = values[free >> 1] if free & 1 else values[free >> 1] ^ ones
            care |= (before[node] ^ values[node]) & matters
        values.update(before)
        return care

    def _divisors(self, freed: list[int]) -> list[int]:
        """Return the nodes nearest below the freed ones, then their readers, then any others."""
        network, limit, excluded = self._network, self._reach.divisors, set(freed)
        listed = operands_of(network, freed)[:limit]
        nodes = dict.fromkeys(listed)
        for node in listed:
            if len(listed) < limit // 2 and network.operations[node] >= AND:
                below = [each >> 1 for each in network.operands[node] if each >> 1 not in nodes]
                nodes.update(dict.fromkeys(below))
                listed += below
        add_readers(network, nodes, excluded, limit)
        for node in list(nodes):
            if len(nodes) < limit:
                readers = network.settled.intersection(network.fanouts[node][:limit]) - excluded
                nodes.update(dict.fromkeys(sorted(readers)))
        if limit >= network.size // 4:
            others = (n for n in self._values if n in network.settled and n not in excluded)
            nodes.update(dict.fromkeys(n for n in others if network.operations[n] >= INPUT))
        network.budget.spend(2 * len(nodes))
        return [node for node in nodes if node in self._values]

    def _holds(self, root: int, found: Expression, window: list[int]) -> bool:
        """Say if `found` may replace the root. A counterexample joins the pending patterns."""
        formula = self._formula
        if formula is None:
            return True
        formula.trim()
        assumptions = [formula.gate(XOR, formula.literal(2 * root), formula.literal(found))]
        if self._value_of(found) != self._values[root]:
            assumptions.append(self._care_literal(formula, root, window))
        answer = formula.solve(assumptions)
        if isinstance(answer, list):
            self._patterns.pending.append(answer)
        self._undecided += answer is True
        return answer is False

    def _care_literal(self, formula: Formula, root: int, window: list[int]) -> int:
        network = self._network
        flipped = {root: -formula.literal(2 * root)}
        for node in window:
            first, second = (
                flipped[each >> 1] * (-1 if each & 1 else 1)
                if each >> 1 in flipped
                else formula.literal(each)
                for each in network.operands[node]
            )
            flipped[node] = formula.gate(network.operations[node], first, second)
        unnoticed = -formula.literal(FALSE)
        for node, free in self._observed([root, *window]):
            change = formula.gate(XOR, flipped[node], formula.literal(2 * node))
            noticed = formula.gate(AND, change, -formula.literal(free)) if free else change
            unnoticed = formula.gate(AND, unnoticed, -noticed)
        return -unnoticed

    def _value_of(self, expression: Expression) -> int:
        if isinstance(expression, int):
            return self._values[expression >> 1] ^ self._patterns.ones * (expression & 1)
        first, second = self._value_of(expression[1]), self._value_of(expression[2])
        return first & second if expression[0] == AND else first ^ second

    def _replace(self, root: int, found: Expression, window: list[int]) -> None:
        network, values = self._network, self._values
        literal = network.replace(root, found)
        changed = depth_first(network.operands, [literal >> 1], values) + window
        network.simulate(changed, values, self._patterns.ones)
        if self._formula and self._value_of(literal) != values[root]:
            self._formula.forget(window)


def _add_dont_cares(network: Network) -> list[int]:
    """Add the logic of the outputs' don't-cares, which nothing else may use or change.

    Its nodes come after `network.size`, so no pass visits them, and the inputs do not list them
    as readers. Returns a literal for each output.
    """
    graph = network.graph
    literals = [port.dont_care for port in graph.outputs]
    readers = [list(each) for each in network.fanouts[: network.inputs + 1]]
    new = {0: FALSE}
    for node in cone(graph, literals, new):
        operation, first, second = graph.nodes[node]
        if operation == INPUT:
            new[node] = 2 * first + 2
        else:
            first, second = new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1
            new[node] = network.new_gate(operation, first, second)
    network.fanouts[: network.inputs + 1] = readers
    result = [new[literal >> 1] ^ literal & 1 for literal in literals]
    for literal in result:
        if literal >> 1 > network.inputs:
            network.fanouts[literal >> 1].append(literal >> 1)  # This keeps it simulated.
    return result
