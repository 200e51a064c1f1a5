"""Factoring and sharing across wide ANDs, ORs and XORs, whatever trees the graph makes of them.

`factor` turns ab + ac + d into a(b + c) + d. `share` builds every wide gate anew, always making
first the pair of operands that the most gates have in common (Paar's method). `balance` builds
them anew for depth.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import reduce
from heapq import heapify, heappop, heappush
from itertools import chain, combinations

from netgen.logic.graph import AND, FALSE, XOR, LogicGraph
from netgen.logic.structure import Levels, add_outputs_like, cone, extend_levels, with_same_inputs

_WIDEST_SHARED = 24
"""Pairs of operands are counted, so the work grows with the square of this."""
_WIDEST_CUBE = 64
_DEEPEST_FACTORING = 100
"""This keeps the recursion within Python's limit."""


class _WideGates:
    """Sees through nodes that have one reader, to the operands of the wide gate they are in."""

    def __init__(self, graph: LogicGraph) -> None:
        self.graph = graph
        self.outputs = [port.literal for port in graph.outputs]
        self.gates = [n for n in cone(graph, self.outputs) if graph.nodes[n].operation >= AND]
        read = chain(self.outputs, *(graph.nodes[node][1:] for node in self.gates))
        self._readers = Counter(literal >> 1 for literal in read)

    def operands(
        self, literals: Iterable[int], operation: int, widest: int, shared: bool
    ) -> list[int]:
        """Return literals with the same AND or XOR. With `shared`, any node is seen through."""
        found: list[int] = []
        pending = list(literals)[::-1]
        for _ in range(4 * widest):
            if not pending or len(found) + len(pending) >= widest:
                break
            literal = pending.pop()
            node = self.graph.nodes[literal >> 1]
            is_inside = node.operation == operation and (operation == XOR or not literal & 1)
            if is_inside and (shared or self._readers[literal >> 1] == 1):
                pending += (node.second, node.first ^ literal & 1)
            else:
                found.append(literal)
        return found + pending

    def rebuilt(self) -> tuple[LogicGraph, dict[int, int]]:
        """Return a graph with only the inputs, and the new literal of each old one."""
        graph = with_same_inputs(self.graph)
        new = {0: FALSE}
        for old, port in zip(self.graph.inputs, graph.inputs, strict=True):
            new[old.literal >> 1] = port.literal
        return graph, new

    def finished(self, graph: LogicGraph, new: dict[int, int]) -> LogicGraph:
        """Add the outputs to the rebuilt graph."""
        return add_outputs_like(self.graph, [new[o >> 1] ^ o & 1 for o in self.outputs], graph)


def factor(source: LogicGraph, shared: bool = False) -> LogicGraph:
    """Return the graph with its sums of products factored.

    With `shared`, products that other gates also read are taken apart too, which suits a PLA.
    """
    wide = _WideGates(source)
    sums: dict[int, list[list[int]]] = {}
    needed = {literal >> 1 for literal in wide.outputs}
    for node in reversed(wide.gates):
        if node in needed:
            operation, *operands = source.nodes[node]
            terms = wide.operands(operands, operation, len(source.nodes), False)
            negate = operation == AND  # An AND is the negated OR of its negated operands.
            sums[node] = [wide.operands([t ^ negate], AND, _WIDEST_CUBE, shared) for t in terms]
            needed.update(literal >> 1 for cube in sums[node] for literal in cube)
    graph, new = wide.rebuilt()
    for node in reversed(sums):
        cubes = [{new[each >> 1] ^ each & 1 for each in cube} for cube in sums[node]]
        is_and = source.nodes[node].operation == AND
        new[node] = _factored(graph, cubes, graph.or_ if is_and else graph.xor, 0) ^ is_and
    return wide.finished(graph, new)


def _factored(
    graph: LogicGraph, cubes: list[set[int]], add: Callable[[int, int], int], depth: int
) -> int:
    """Return the sum of the cubes, dividing by the commonest literal while two cubes have it."""
    result = FALSE
    counts = Counter(chain.from_iterable(map(sorted, cubes)))
    while counts and depth < _DEEPEST_FACTORING:
        literal = max(counts, key=counts.__getitem__)
        if counts[literal] < 2:
            break
        divided = [cube for cube in cubes if literal in cube]
        cubes = [cube for cube in cubes if literal not in cube]
        counts.subtract(chain.from_iterable(divided))
        quotient = _factored(graph, [cube - {literal} for cube in divided], add, depth + 1)
        result = add(result, graph.and_(literal, quotient))
    return reduce(add, (graph.all_of(sorted(cube)) for cube in cubes), result)


def share(source: LogicGraph, shared: bool = False) -> LogicGraph:
    """Return the graph with common pairs of operands computed once.

    With `shared`, the sharing that the ANDs already have is undone first.
    """
    wide = _WideGates(source)
    gates: dict[int, dict[int, set[int]]] = {AND: {}, XOR: {}}
    needed = {literal >> 1 for literal in wide.outputs}
    for node in reversed(wide.gates):
        if node in needed:
            operation, *operands = source.nodes[node]
            found = wide.operands(operands, operation, _WIDEST_SHARED, shared and operation == AND)
            gates[operation][node] = set(found) if operation == AND else _odd_terms(found)
            needed.update(literal >> 1 for literal in found)
    pairs: dict[int, tuple[int, int, int]] = {}
    for operation, operand_sets in gates.items():
        _extract_pairs(operand_sets, operation, pairs, len(source.nodes))
    graph, new = wide.rebuilt()
    combine = {AND: graph.and_, XOR: graph.xor}

    def literal_of(literal: int) -> int:
        if literal >> 1 not in new:
            operation, first, second = pairs[literal >> 1]
            new[literal >> 1] = combine[operation](literal_of(first), literal_of(second))
        return new[literal >> 1] ^ literal & 1

    for node in sorted(chain(*gates.values())):
        operation = source.nodes[node].operation
        literals = sorted(map(literal_of, sorted(gates[operation][node])))
        new[node] = reduce(combine[operation], literals, int(operation == AND))
    return wide.finished(graph, new)


def balance(source: LogicGraph, shared: bool = False) -> LogicGraph:
    """Return the graph with each wide gate as a tree that takes its latest operands last.

    With `shared`, ANDs that other gates also read are repeated, which makes longer chains shallow.
    """
    wide = _WideGates(source)
    operands: dict[int, list[int]] = {}
    needed = {literal >> 1 for literal in wide.outputs}
    for node in reversed(wide.gates):
        if node in needed:
            operation, *own = source.nodes[node]
            is_repeated = shared and operation == AND
            widest = _WIDEST_SHARED if is_repeated else len(source.nodes)
            operands[node] = wide.operands(own, operation, widest, is_repeated)
            needed.update(literal >> 1 for literal in operands[node])
    graph, new = wide.rebuilt()
    levels: list[Levels] = []
    for node in reversed(operands):
        is_and = source.nodes[node].operation == AND
        arrived = [new[each >> 1] ^ each & 1 for each in operands[node]]
        waiting: list[tuple[int, int, int]] = []
        while arrived:
            extend_levels(graph, levels)
            for literal in arrived:
                ands, gates = levels[literal >> 1]
                heappush(waiting, (ands if is_and else 0, gates, literal))
            pair = [heappop(waiting)[-1] for _ in range(2)] if len(waiting) > 1 else []
            arrived = [graph.and_(*pair) if is_and else graph.xor(*pair)] if pair else []
        new[node] = waiting[0][-1]
    return wide.finished(graph, new)


def _odd_terms(literals: list[int]) -> set[int]:
    terms: set[int] = set()
    for literal in literals:
        terms ^= {literal & ~1, literal & 1}
    return terms - {FALSE}


def _extract_pairs(
    gates: dict[int, set[int]], operation: int, pairs: dict[int, tuple[int, int, int]], first: int
) -> None:
    """Replace common pairs of operands by new nodes, numbered from `first` and put in `pairs`."""
    users: defaultdict[int, set[int]] = defaultdict(set)
    for gate, operands in gates.items():
        for literal in operands:
            users[literal].add(gate)
    counts = Counter(
        pair
        for operands in gates.values()
        for pair in combinations(sorted(each for each in operands if len(users[each]) > 1), 2)
    )
    queue = [(-count, *pair) for pair, count in counts.items() if count > 1]
    heapify(queue)
    while queue:
        expected, left, right = heappop(queue)
        common = users[left] & users[right]
        if len(common) < -expected:
            if len(common) > 1:
                heappush(queue, (-len(common), left, right))
            continue
        literal = 2 * (first + len(pairs))
        pairs[literal >> 1] = (operation, left, right)
        users[left] -= common
        users[right] -= common
        users[literal] = common
        partners: Counter[int] = Counter()
        for gate in common:
            gates[gate] -= {left, right}
            partners.update(gates[gate])
            gates[gate].add(literal)
        for partner, count in partners.items():
            if count > 1:
                heappush(queue, (-count, partner, literal))
