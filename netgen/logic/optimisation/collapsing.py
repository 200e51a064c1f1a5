"""Build logic anew from its truth tables, with no regard to the structure that it had.

Davio expansion writes f as f0 XOR x d, where d = f0 XOR f1 is the derivative by the input x. XORs
are free, so a set of functions needs only as many ANDs for x as their derivatives have rank. The
parts form the set for the next input, and each step takes the input that keeps that set smallest.
Functions that depend only on how many inputs are 1 are built on a counter instead.
"""

from collections.abc import Iterable, Sequence
from functools import reduce

from netgen.logic.gf2 import Span
from netgen.logic.graph import AND, FALSE, TRUE, LogicGraph
from netgen.logic.optimisation.network import Network, depth_first
from netgen.logic.optimisation.windows import add_readers, reconvergent_cut
from netgen.logic.structure import add_outputs_like, cone, with_same_inputs
from netgen.logic.tables import (
    all_ones,
    cofactors,
    output_tables,
    set_bits,
    variable_tables,
    with_dont_cares_filled,
)

MOST_INPUTS = 16
_MOST_RANK = 600
_BLOCK_NODES = 2000
_BLOCK_EXPANSIONS = 200


def collapsed(source: LogicGraph) -> list[LogicGraph]:
    """Return new graphs for a function of at most `MOST_INPUTS` inputs. There may be none."""
    tables, cares = output_tables(source)
    variables = len(source.inputs)
    tables = [
        with_dont_cares_filled(table, care, variables)
        for table, care in zip(tables, cares, strict=True)
    ]
    graphs = []
    for build in (_on_a_counter, _by_davio):
        graph = with_same_inputs(source)
        literals = build(graph, tables, [port.literal for port in graph.inputs])
        if literals is not None:
            graphs.append(add_outputs_like(source, literals, graph))
    return graphs


def collapse_blocks(network: Network, size: int, work: int) -> None:
    """Rebuild blocks, each of which is all the logic that depends on the same `size` nodes only."""
    start, tried = network.budget.left, set()
    for root in range(network.size - 1, network.inputs, -1):
        allowed = work * (1.2 - root / network.size)
        if network.operations[root] == AND and start - network.budget.left <= allowed:
            leaves = tuple(sorted(reconvergent_cut(network, root, size, _BLOCK_EXPANSIONS)))
            if leaves not in tried and leaves[0]:
                tried.add(leaves)
                _collapse_block(network, leaves)


def _collapse_block(network: Network, leaves: tuple[int, ...]) -> None:
    nodes = dict.fromkeys(leaves)
    inside = list(add_readers(network, nodes, (), _BLOCK_NODES))
    network.budget.spend(6 * len(nodes))
    # A node that is no deeper than some leaf might feed it, so it has to stay.
    level = max(network.levels[leaf] for leaf in leaves)
    movable = {node for node in inside if network.levels[node] > level}
    ands = sum(network.operations[node] == AND for node in movable)
    if ands < len(leaves):
        return
    roots = [node for node in inside if node in movable and not movable >= {*network.fanouts[node]}]
    tables = dict(zip(leaves, variable_tables(len(leaves)), strict=True))
    network.simulate(inside, tables, all_ones(len(leaves)))
    block = LogicGraph()
    inputs = [block.add_input("") for _ in leaves]
    literals = _by_davio(block, [tables[root] for root in roots], inputs, ands - 1)
    network.budget.spend(6 * len(leaves) ** 2 * (len(roots) + 3))
    new = {0: FALSE} | {k + 1: 2 * leaf for k, leaf in enumerate(leaves)}
    used = cone(block, literals or (), new)
    new_ands = sum(block.nodes[node].operation == AND for node in used)
    if literals is None or network.cost(used, new_ands) >= network.cost(list(movable), ands):
        return
    for node in used:
        operation, first, second = block.nodes[node]
        first, second = new[first >> 1] ^ first & 1, new[second >> 1] ^ second & 1
        new[node] = network.new_gate(operation, first, second)
        network.levels[-1] = level  # Levels must never fall along an edge.
    network.settled.update(depth_first(network.operands, leaves, network.settled))
    for root, literal in zip(roots, literals, strict=True):
        network.replace(root, new[literal >> 1] ^ literal & 1)


def _by_davio(
    graph: LogicGraph, tables: Sequence[int], inputs: Sequence[int], most_ands: int = 1 << 30
) -> list[int] | None:
    """Return a literal for each table, or None if that would take over `most_ands` ANDs."""
    variables = len(inputs)
    affine = [all_ones(variables), *variable_tables(variables)]

    def split(functions: list[int], variable: int) -> tuple[list[int], Span, list[int]]:
        halves = [cofactors(table, variable, variables) for table in functions]
        derivatives = Span(affine[:1])
        masks = [derivatives.add(low ^ high) for low, high in halves]
        return [low for low, _ in halves], derivatives, masks

    def promise(functions: list[int], variable: int) -> int:
        lows, derivatives, _ = split(functions, variable)
        if len(derivatives.members) == 1:
            return 1 << 30
        return len(derivatives.members) + 2 * len(Span(affine + lows + derivatives.members).members)

    def build(wanted: Sequence[int], unused: list[int], ands: int) -> list[int] | None:
        span = Span(affine)
        masks = [span.add(table) for table in wanted]
        literals = [TRUE, *inputs]
        if functions := span.members[len(affine) :]:
            if len(functions) > min(ands, _MOST_RANK):
                return None
            variable = min(unused, key=lambda each: promise(functions, each))
            lows, derivatives, sums = split(functions, variable)
            rest = [each for each in unused if each != variable]
            parts = build(lows + derivatives.members, rest, ands + 1 - len(derivatives.members))
            if parts is None:
                return None
            products = [graph.and_(inputs[variable], part) for part in parts[len(lows) :]]
            changes = _sums(graph, products, sums)
            literals += map(graph.xor, parts[: len(lows)], changes)
        return _sums(graph, literals, masks)

    return build(tables, list(range(variables)), most_ands)


def _sums(graph: LogicGraph, literals: Sequence[int], masks: Sequence[int]) -> list[int]:
    """Return the XOR that each mask selects. Groups of four literals let long sums share parts."""

    def total(terms: Iterable[int]) -> int:
        return reduce(graph.xor, terms, FALSE)

    return [
        total(
            total(literals[start + bit] for bit in set_bits(mask >> start & 15))
            for start in range(0, mask.bit_length(), 4)
        )
        for mask in masks
    ]


def _on_a_counter(
    graph: LogicGraph, tables: Sequence[int], inputs: Sequence[int]
) -> list[int] | None:
    """Return a literal for each table if all are symmetric in the inputs, and otherwise None."""
    count_bits, column = [], list(inputs)
    while column:
        carries = []
        while len(column) > 1:
            a, b, c = column.pop(), column.pop(), column.pop() if column else FALSE
            carries.append(graph.mux(graph.xor(a, b), c, a))
            column.append(graph.xor(graph.xor(a, b), c))
        count_bits.append(column[0])
        column = carries
    counts = range(len(inputs) + 1)
    by_count = [sum((table >> (1 << k) - 1 & 1) << k for k in counts) for table in tables]
    filled = [
        with_dont_cares_filled(table, (1 << len(counts)) - 1, len(count_bits)) for table in by_count
    ]
    literals = _by_davio(graph, filled, count_bits) or []
    found = graph.evaluate(variable_tables(len(inputs)), all_ones(len(inputs)), literals)
    return literals if found == list(tables) else None
