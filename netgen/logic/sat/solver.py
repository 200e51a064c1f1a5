"""Asks a SAT solver whether a XOR of a graph's literals can be true.

Two nodes that are equal usually are so for a reason close by. So the solver is first given only a
window: the nodes nearest the question, with the window's inputs left free. If the XOR is false
even then, it is false in the whole graph. Only a question about the whole graph can give an input
that makes it true.
"""

from collections.abc import Sequence
from contextlib import closing
from heapq import heappop, heappush

from netgen.budget import Budget, check_time
from netgen.logic.graph import AND, XOR, LogicGraph
from netgen.logic.sat.clauses import Clauses
from netgen.logic.structure import cone

_CONFLICTS_PER_WINDOW = 300
"""A window has at most a few hundred nodes, so one that needs more is seldom worth it."""
# Estimates of what each step costs a budget. On hard miters, 8 s of this work takes 9 to 12 s.
_WORK_PER_FORMULA, _WORK_PER_QUESTION, _WORK_PER_NODE = 100, 30, 8
_PROPAGATIONS_PER_UNIT, _VARIABLES_READ_PER_UNIT = 5, 20


class Solver:
    """Answers questions about a graph that may grow between them, and charges them to a budget."""

    def __init__(self, graph: LogicGraph, budget: Budget) -> None:
        self._graph, self._budget = graph, budget
        self._whole = _Formula(graph, budget)

    def is_false_nearby(
        self, literals: Sequence[int], levels: Sequence[int], sizes: Sequence[int]
    ) -> bool:
        """Return whether a window of one of these sizes shows that the XOR is always false.

        `levels` has each node's depth. A window takes the deepest nodes first.
        """
        nodes, seen, taken = self._graph.nodes, {literal >> 1 for literal in literals}, 0
        frontier = sorted((-levels[node], -node) for node in seen)
        formula = _Formula(self._graph, self._budget)
        goal = formula.parity(literals)
        with closing(formula.clauses):
            for size in sizes:
                while frontier and frontier[0][0] and taken < size:
                    node, taken = -heappop(frontier)[1], taken + 1
                    formula.define(node)
                    for operand in (nodes[node].first >> 1, nodes[node].second >> 1):
                        if operand not in seen:
                            seen.add(operand)
                            heappush(frontier, (-levels[operand], -operand))
                if formula.solve(goal, _CONFLICTS_PER_WINDOW) is False:
                    return True
                if taken < size:
                    break
        return False

    def ask(self, literals: Sequence[int], conflicts: int) -> bool | None:
        """Return whether the XOR can be true, or None if that takes more conflicts."""
        formula = self._whole
        for node in cone(self._graph, literals, formula.defined):
            formula.define(node)
        return formula.solve(formula.parity(literals), conflicts)

    def pattern(self) -> int:
        """Return the input that the last question found, with input k as bit k."""
        formula = self._whole
        values = formula.clauses.values([formula.literal(p.literal) for p in self._graph.inputs])
        self._budget.spend(len(values) + formula.clauses.variables // _VARIABLES_READ_PER_UNIT)
        return sum(value << bit for bit, value in enumerate(values))

    def close(self) -> None:
        """Free the solver's memory."""
        self._whole.clauses.close()


class _Formula:
    """The clauses for some of a graph's nodes."""

    def __init__(self, graph: LogicGraph, budget: Budget) -> None:
        self._graph, self._budget, self.clauses = graph, budget, Clauses()
        self._variables: dict[int | tuple[int, int], int] = {}
        self.defined: set[int] = set()
        self.clauses.add([-self.literal(0)])
        budget.spend(_WORK_PER_FORMULA)

    def define(self, node: int) -> None:
        operation, first, second = self._graph.nodes[node]
        self.defined.add(node)
        self._budget.spend(_WORK_PER_NODE)
        if operation == AND:
            result = self.literal(2 * node)
            self.clauses.require_and(result, (self.literal(first), self.literal(second)))
        elif operation == XOR:
            self.clauses.require_xor(*map(self.literal, (2 * node, first, second)))

    def parity(self, literals: Sequence[int]) -> int:
        total, *others = map(self.literal, literals)
        for other in others:
            pair = total, other
            if pair not in self._variables:
                self._variables[pair] = self.clauses.new_variable()
                self.clauses.require_xor(self._variables[pair], *pair)
            total = self._variables[pair]
        return total

    def solve(self, goal: int, conflicts: int) -> bool | None:
        check_time()
        before = self.clauses.propagations()
        answer = self.clauses.solve([goal], conflicts)
        made = self.clauses.propagations() - before
        self._budget.spend(_WORK_PER_QUESTION + made // _PROPAGATIONS_PER_UNIT)
        return answer

    def literal(self, literal: int) -> int:
        node = literal >> 1
        if node not in self._variables:
            self._variables[node] = self.clauses.new_variable()
        return -self._variables[node] if literal & 1 else self._variables[node]
