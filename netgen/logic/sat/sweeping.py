"""Proves that literals of a graph are always false, by SAT sweeping.

The graph is rebuilt from its inputs up. Each node has a signature, which is its value on some
random inputs. A node whose signature is that of an earlier node is probably equal to it, and is
replaced by it once a SAT solver has confirmed this. The two halves of a miter thus become one, and
every question to the solver stays small. An input that tells two nodes apart joins the signatures.

A first, quick sweep leaves the reference's half as it is, because questions among its own nodes can
be hard and are seldom needed. If that does not settle the matter, a thorough sweep follows.
"""

import random
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice
from typing import NamedTuple

from netgen import progress
from netgen.budget import Budget, check_time
from netgen.errors import Undecided
from netgen.logic.graph import AND, FALSE, LogicGraph
from netgen.logic.sat.parity_graph import ParityGraph
from netgen.logic.sat.patterns import random_columns
from netgen.logic.sat.solver import Solver
from netgen.logic.structure import cone

_SIGNATURE_BITS = 4096
"""Longer signatures save few questions, and cost memory for every node."""
_MOST_NODES = 1_000_000
"""At this size the signatures take about a gigabyte."""
_CANDIDATES_TRIED = 3
"""The lookalikes that get a window each. A node's equal is nearly always among the first."""
_CONFLICTS_PER_ROUND = 5_000
"""The solver returns to Python this often, which is how Ctrl-C and the budget stop it."""
_NEIGHBOURS = 31
"""Inputs one bit away from a counterexample tell many more lookalikes apart, for little work."""
_MOST_UNTRIED = 2 / 3
"""If half the budget leaves this share of the nodes untried, the other half will not do."""
_NODES_SIMULATED_PER_UNIT, _CANDIDATES_READ_PER_UNIT = 2, 4
"""What these steps cost a budget, estimated as in `solver`."""


class _Effort(NamedTuple):
    """How hard a sweep tries to merge each node."""

    window_sizes: tuple[int, ...]
    conflicts: int
    hard_questions: int


_QUICK, _THOROUGH = _Effort((12, 60), 100, 2), _Effort((12, 60, 400), 1_000, 3)


def satisfy_any(
    graph: LogicGraph, goals: Sequence[int], budget: Budget, reference_end: int = 0
) -> int | None:
    """Return an input that makes some goal true, with input k as bit k, or None if none does.

    In a miter, the nodes before `reference_end` are the reference's. Raises `Undecided` when the
    budget is spent.
    """
    if not any(goals):
        return None
    quick = _Sweep(len(graph.inputs), _QUICK, budget.share(1 / 2))
    with closing(quick.solver):
        goals = quick.rebuild(graph, goals, reference_end)
    if quick.untried > _MOST_UNTRIED * (quick.tried + quick.untried):
        budget = Budget(0)  # The signatures may still show a difference.
    sweep = _Sweep(len(graph.inputs), _THOROUGH, budget)
    with closing(sweep.solver):
        for goal in sweep.rebuild(quick.graph, goals, 0):
            if (pattern := sweep.satisfy(goal)) is not None:
                return pattern
    return None


class _Sweep:
    """The rebuilt graph. Signatures are made to start with 0, by negating the literal if needed."""

    def __init__(self, inputs: int, effort: _Effort, budget: Budget) -> None:
        self._effort, self._budget = effort, budget
        self.graph, self._random = ParityGraph(), random.Random(1)
        self._levels = [0] * (inputs + 1)
        self.solver = Solver(self.graph, budget)
        self._ones = (1 << _SIGNATURE_BITS) - 1
        self._signatures = [0, *random_columns(inputs, _SIGNATURE_BITS, self._random)]
        self._classes = {0: [FALSE]}
        self._replacements = {0: FALSE}
        self.tried = self.untried = 0
        """How many nodes were up for merging before the budget ran out, and how many after."""
        # The values on the inputs that the solver found, which only split classes further.
        self._extras, self._extra_ones = [0] * (inputs + 1), 0
        for index in range(inputs):
            self._keep(self.graph.add_input(f"x{index}"))

    def rebuild(self, source: LogicGraph, goals: Sequence[int], kept_end: int) -> list[int]:
        """Copy the goals' logic, merging the nodes from `kept_end` on while the budget lasts."""
        new = {0: FALSE}
        for old, port in zip(source.inputs, self.graph.inputs, strict=True):
            new[old.literal >> 1] = port.literal
        nodes = cone(source, goals, new)
        if len(nodes) > _MOST_NODES:
            raise Undecided(f"logic of more than {_MOST_NODES:,} gates is too large to prove")
        with progress.step("proving", len(nodes)) as step:
            for node in nodes:
                operation, first, second = source.nodes[node]
                combine = self.graph.and_ if operation == AND else self.graph.xor
                literal = combine(new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1)
                if literal >> 1 == len(self._levels):
                    added = self._simulate_newest()
                    if node < kept_end or not self._merge(added):
                        self._keep(added, is_preferred=node < kept_end)
                new[node] = self._replacements[literal >> 1] ^ literal & 1
                step.advance()
        return [new[goal >> 1] ^ goal & 1 for goal in goals]

    def satisfy(self, goal: int) -> int | None:
        """Return an input that makes a literal true, or None if it is always false."""
        if goal == FALSE:
            return None
        if lanes := self._value(goal, self._signatures, self._ones):
            lane, columns = lanes.bit_length() - 1, self._signatures[1 : len(self.graph.inputs) + 1]
            return sum((column >> lane & 1) << bit for bit, column in enumerate(columns))
        while self._budget:
            answer = self.solver.ask([goal], _CONFLICTS_PER_ROUND)
            if answer is not None:
                return self.solver.pattern() if answer else None
        raise Undecided("the solver found no proof with the work allowed")

    def _simulate_newest(self) -> int:
        node = len(self._levels)
        _, first, second = self.graph.nodes[node]
        self._levels.append(1 + max(self._levels[first >> 1], self._levels[second >> 1]))
        self._signatures.append(self._simulated(node, self._signatures, self._ones))
        self._extras.append(self._simulated(node, self._extras, self._extra_ones))
        return 2 * node ^ self._signatures[node] & 1

    def _merge(self, literal: int) -> bool:
        """Replace a new literal by an equal older one, and return whether there was any."""
        if not self._budget:
            self.untried += 1
            return False
        check_time()
        self.tried += 1
        equal = self._equal_nearby(literal)
        if equal is None:
            equal = self._equal_anywhere(literal)
        if equal is not None:
            self._replacements[literal >> 1] = equal ^ literal & 1
        return equal is not None

    def _equal_nearby(self, literal: int) -> int | None:
        for other in islice(self._candidates(literal), _CANDIDATES_TRIED):
            pair = [literal, other]
            if self.solver.is_false_nearby(pair, self._levels, self._effort.window_sizes):
                return other
        return None

    def _equal_anywhere(self, literal: int) -> int | None:
        undecided = 0
        for other in self._candidates(literal):
            answer = self.solver.ask([literal, other], self._effort.conflicts)
            if answer is False:
                return other
            if answer:
                self._refine(self.solver.pattern())
            else:
                undecided += 1
            if undecided == self._effort.hard_questions or not self._budget:
                break
        return None

    def _candidates(self, literal: int) -> Iterator[int]:
        """Yield the older literals that no input tried so far tells apart from this one."""
        lookalikes = self._classes.get(self._value(literal, self._signatures, self._ones), ())
        self._budget.spend(len(lookalikes) // _CANDIDATES_READ_PER_UNIT)
        for other in lookalikes:
            difference = self._extras[literal >> 1] ^ self._extras[other >> 1]
            if difference == (self._extra_ones if (literal ^ other) & 1 else 0):
                yield other

    def _keep(self, literal: int, is_preferred: bool = False) -> None:
        """Of the reference's nodes that look alike, the last is the likeliest to have an equal."""
        self._replacements[literal >> 1] = literal & ~1
        signature = self._value(literal, self._signatures, self._ones)
        members = self._classes.setdefault(signature, [])
        members.insert(int(not signature) if is_preferred else len(members), literal)

    def _refine(self, pattern: int) -> None:
        """Add the pattern to the signatures, with some that differ from it in one input."""
        inputs, shift = len(self.graph.inputs), self._extra_ones.bit_length()
        lanes = 1 + (_NEIGHBOURS if shift < _SIGNATURE_BITS else 0)
        ones = (1 << lanes) - 1
        columns = [ones * (pattern >> bit & 1) for bit in range(inputs)]
        for lane in range(1, lanes):
            columns[self._random.randrange(inputs)] ^= 1 << lane
        values = self.graph.evaluate(columns, ones, range(0, 2 * len(self._extras), 2))
        self._extras = [old << lanes | new for old, new in zip(self._extras, values, strict=True)]
        self._extra_ones = self._extra_ones << lanes | ones
        self._budget.spend(len(values) // _NODES_SIMULATED_PER_UNIT)

    def _simulated(self, node: int, values: list[int], ones: int) -> int:
        operation, first, second = self.graph.nodes[node]
        a, b = self._value(first, values, ones), self._value(second, values, ones)
        return a & b if operation == AND else a ^ b

    @staticmethod
    def _value(literal: int, values: list[int], ones: int) -> int:
        return values[literal >> 1] ^ ones if literal & 1 else values[literal >> 1]
