"""Asks a SAT solver whether a proposed replacement is right, loading cones as they are needed."""

from collections.abc import Sequence

from netgen.logic.graph import AND, FALSE
from netgen.logic.optimisation.network import Expression, Network, depth_first
from netgen.logic.sat.clauses import Clauses

_CONFLICTS = 300
"""A replacement that is hard to confirm is dropped, since many others are waiting."""
_QUERIES_BETWEEN_RESTARTS = 40
_SMALL_FORMULA = 1500


class Formula:
    """The clauses of part of a network. Its own literals are the solver's signed integers."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._queries = self._propagations = 0
        self._start()

    def literal(self, expression: Expression) -> int:
        """Return the solver's literal for an expression over the network's literals."""
        if not isinstance(expression, int):
            operation, first, second = expression
            return self.gate(operation, self.literal(first), self.literal(second))
        network, variables = self._network, self._variables
        if expression >> 1 not in variables:
            for node in depth_first(network.operands, [expression >> 1], variables):
                first, second = map(self.literal, network.operands[node])
                variables[node] = self.gate(network.operations[node], first, second)
        return -variables[expression >> 1] if expression & 1 else variables[expression >> 1]

    def gate(self, operation: int, first: int, second: int) -> int:
        """Return a new variable that equals the AND or the XOR of two of the solver's literals."""
        self._network.budget.spend(8)
        result = self._clauses.new_variable()
        if operation == AND:
            self._clauses.require_and(result, (first, second))
        else:
            self._clauses.require_xor(result, first, second)
        return result

    def solve(self, assumptions: Sequence[int]) -> list[bool] | bool:
        """Return inputs that make all assumptions true, False if none do, or True if unknown."""
        self._queries += 1
        answer = self._clauses.solve(assumptions, _CONFLICTS)
        propagations = self._clauses.propagations()
        self._network.budget.spend(40 + (propagations - self._propagations) // 5)
        self._propagations = propagations
        if not answer:
            return answer is None
        self._network.budget.spend(self._clauses.variables // 10)
        return self._clauses.values(range(2, self._network.inputs + 2))

    def forget(self, nodes: Sequence[int]) -> None:
        """Note that these nodes now compute other functions."""
        for node in nodes:
            self._variables.pop(node, None)

    def trim(self) -> None:
        """Start afresh if old cones have piled up, since each one slows every later answer."""
        count = self._clauses.variables
        is_large = count > _SMALL_FORMULA + self._network.inputs
        if is_large and self._queries > _QUERIES_BETWEEN_RESTARTS + count // 50:
            self._clauses.close()
            self._start()

    def _start(self) -> None:
        self._clauses = Clauses("Minisat22")
        nodes = range(self._network.inputs + 1)
        self._variables = {node: self._clauses.new_variable() for node in nodes}
        self._clauses.add((-self._variables[FALSE],))
        self._queries = self._propagations = 0
