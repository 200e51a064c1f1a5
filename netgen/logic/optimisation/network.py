"""An XOR-AND graph that can be edited in place, which the local optimisation passes work on.

Each node knows its fanouts, so it can be replaced by another literal, and logic that is no longer
used is removed at once. A pass visits nodes in topological order and marks them as settled. A
settled node depends only on settled nodes, so building a replacement from them makes no cycle.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import TypeAlias

from netgen.budget import Budget
from netgen.logic.graph import AND, CONSTANT, FALSE, INPUT, TRUE, XOR, LogicGraph
from netgen.logic.structure import add_outputs_like, with_same_inputs

Expression: TypeAlias = int | tuple[int, "Expression", "Expression"]
"""A literal, or AND or XOR with its two operands."""

REMOVED = -1


def negated(expression: Expression, negate: int = 1) -> Expression:
    """Return the expression, negated if `negate` is 1."""
    if isinstance(expression, int):
        return expression ^ negate
    return (XOR, expression, TRUE) if negate else expression


def xor_of(terms: Iterable[Expression]) -> Expression:
    """Return the XOR of any number of expressions."""
    result: Expression = FALSE
    for term in terms:
        result = term if result == FALSE else (XOR, result, term)
    return result


def cost_of(expression: Expression, xor_cost: float) -> float:
    """Return the number of ANDs in an expression, plus `xor_cost` for each XOR."""
    if isinstance(expression, int):
        return 0
    operation, first, second = expression
    own = 1 if operation == AND else 0 if TRUE in (first, second) else xor_cost
    return own + cost_of(first, xor_cost) + cost_of(second, xor_cost)


class Network:
    """The logic of a graph's outputs, numbered depth first. Input k is node k + 1.

    `xor_cost` is the price of an XOR, where an AND costs 1. `backwards` takes the last output
    first, which lets a pass find the reuse that the other order hides. Passes charge their work
    to `budget`.
    """

    def __init__(
        self, graph: LogicGraph, xor_cost: float, budget: Budget, backwards: bool = False
    ) -> None:
        self.graph, self.xor_cost, self.budget = graph, xor_cost, budget
        self.inputs = len(graph.inputs)
        self.operations = [CONSTANT] + [INPUT] * self.inputs
        self.operands = [(FALSE, FALSE)] * (self.inputs + 1)
        self.fanouts: list[list[int]] = [[] for _ in self.operations]
        """The nodes that read each node, and ~k where output k does."""
        self.levels = [0] * (self.inputs + 1)
        self.settled = set(range(self.inputs + 1))
        self._by_structure: dict[tuple[int, int, int], int] = {}
        new = {0: FALSE} | {port.literal >> 1: 2 * k + 2 for k, port in enumerate(graph.inputs)}
        roots = [port.literal >> 1 for port in graph.outputs]
        operands = [(node.first, node.second) for node in graph.nodes]
        for node in depth_first(operands, roots[::-1] if backwards else roots, new):
            operation, first, second = graph.nodes[node]
            first, second = new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1
            new[node] = self.gate(operation, first, second)
        self.outputs = [new[port.literal >> 1] ^ port.literal & 1 for port in graph.outputs]
        for position, literal in enumerate(self.outputs):
            self.fanouts[literal >> 1].append(~position)
        self.size = len(self.operations)
        budget.spend(15 * self.size)

    def to_graph(self) -> LogicGraph:
        """Return the present logic, with the ports of the graph that it came from."""
        graph = with_same_inputs(self.graph)
        new = {node: 2 * node for node in range(self.inputs + 1)}
        for node in depth_first(self.operands, [literal >> 1 for literal in self.outputs], new):
            first, second = self.operands[node]
            combine = graph.and_ if self.operations[node] == AND else graph.xor
            new[node] = combine(new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1)
        literals = [new[literal >> 1] ^ literal & 1 for literal in self.outputs]
        return add_outputs_like(self.graph, literals, graph)

    def roots(self) -> Iterator[int]:
        """Yield each unsettled node in turn, unless it has become trivial or a duplicate."""
        for node in range(self.inputs + 1, self.size):
            if self.operations[node] == REMOVED or node in self.settled:
                continue
            operation = self.operations[node]
            same = self._existing(operation, *self.operands[node])
            if same is not None and same >> 1 != node:
                self.replace(node, same)
                continue
            key, negation = _structure(operation, *self.operands[node])
            self._by_structure[key] = 2 * node ^ negation
            yield node
            self.settled.add(node)

    def gate(self, operation: int, first: int, second: int) -> int:
        """Return the literal of an operation, adding a node unless it is trivial or present."""
        literal = self._existing(operation, first, second)
        if literal is None:
            literal = self.new_gate(operation, first, second)
            key, negation = _structure(operation, first, second)
            self._by_structure[key] = literal ^ negation
        return literal

    def new_gate(self, operation: int, first: int, second: int) -> int:
        """Add a node, whatever is present, and return its literal."""
        node = len(self.operations)
        self.operations.append(operation)
        self.operands.append((first, second))
        self.fanouts.append([])
        self.levels.append(max(self.levels[first >> 1], self.levels[second >> 1]) + 1)
        self.fanouts[first >> 1].append(node)
        self.fanouts[second >> 1].append(node)
        return 2 * node

    def replace(self, node: int, expression: Expression) -> int:
        """Put an expression that does not read `node` in its place, and return its literal."""
        self._forget_structure(node)
        literal = self._build(expression)
        self.settled.update(depth_first(self.operands, [literal >> 1], self.settled))
        for reader in self.fanouts[node]:
            if reader < 0:
                self.outputs[~reader] = literal ^ self.outputs[~reader] & 1
                continue
            self._forget_structure(reader)
            first, second = self.operands[reader]
            if first >> 1 == node:
                self.operands[reader] = (literal ^ first & 1, second)
            else:
                self.operands[reader] = (first, literal ^ second & 1)
        self.fanouts[literal >> 1] += self.fanouts[node]
        self.fanouts[node] = []
        self._remove_unused(node)
        return literal

    def freed_by(
        self, root: int, leaves: Container[int] = (), most_ands: int = 1 << 30
    ) -> tuple[list[int], int]:
        """Return the nodes above `leaves` that only `root` needs, and how many are ANDs.

        This is the maximum fanout-free cone, cut short once it holds `most_ands` ANDs.
        """
        operations, fanouts = self.operations, self.fanouts
        freed, ands = [root], int(operations[root] == AND)
        lost: dict[int, int] = {}
        for node in freed:
            for literal in self.operands[node]:
                operand = literal >> 1
                if operations[operand] >= AND and ands < most_ands and operand not in leaves:
                    count = lost[operand] = lost.get(operand, 0) + 1
                    if count == len(fanouts[operand]):
                        freed.append(operand)
                        ands += operations[operand] == AND
        self.budget.spend(2 * len(freed))
        return freed, ands

    def cost(self, freed: Sequence[int], ands: int) -> float:
        """Return the price of nodes, of which `ands` are ANDs."""
        return ands + self.xor_cost * (len(freed) - ands)

    def simulate(self, nodes: Iterable[int], values: dict[int, int], ones: int) -> None:
        """Work out the table of each node in turn from those of its operands."""
        operations, operands = self.operations, self.operands
        for node in nodes:
            first, second = operands[node]
            left = values[first >> 1] ^ ones if first & 1 else values[first >> 1]
            right = values[second >> 1] ^ ones if second & 1 else values[second >> 1]
            values[node] = left & right if operations[node] == AND else left ^ right

    def _build(self, expression: Expression) -> int:
        if isinstance(expression, int):
            return expression
        return self.gate(expression[0], self._build(expression[1]), self._build(expression[2]))

    def _existing(self, operation: int, first: int, second: int) -> int | None:
        key, negation = _structure(operation, first, second)
        _, low, high = key
        if operation == XOR:
            if low in (FALSE, high):
                return first ^ second
        elif low == FALSE or low ^ high == 1:
            return FALSE
        elif low in (TRUE, high):
            return high
        found = self._by_structure.get(key)
        return None if found is None else found ^ negation

    def _forget_structure(self, node: int) -> None:
        key, _ = _structure(self.operations[node], *self.operands[node])
        if self._by_structure.get(key, FALSE) >> 1 == node:
            del self._by_structure[key]

    def _remove_unused(self, root: int) -> None:
        pending = [root]
        while pending:
            node = pending.pop()
            if self.operations[node] >= AND and not self.fanouts[node]:
                self._forget_structure(node)
                self.operations[node] = REMOVED
                for literal in self.operands[node]:
                    self.fanouts[literal >> 1].remove(node)
                    pending.append(literal >> 1)


def depth_first(
    operands: Sequence[tuple[int, int]], roots: Sequence[int], stop: Container[int]
) -> list[int]:
    """Return the cones of `roots` down to the nodes in `stop`, each node after its operands."""
    order: list[int] = []
    seen: set[int] = set()
    pending = list(roots)[::-1]
    while pending:
        node = pending.pop()
        if node < 0:
            order.append(~node)
        elif node not in seen and node not in stop:
            seen.add(node)
            first, second = operands[node]
            pending += (~node, second >> 1, first >> 1)
    return order


def _structure(operation: int, first: int, second: int) -> tuple[tuple[int, int, int], int]:
    """Return a key that equal operations share, and 1 if this one is the key's negation."""
    negation = 0
    if operation == XOR:
        first, second, negation = first & ~1, second & ~1, (first ^ second) & 1
    return ((operation, first, second) if first < second else (operation, second, first)), negation
