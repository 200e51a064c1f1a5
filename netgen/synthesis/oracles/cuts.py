"""Finds places in a graph's order of nodes at which few values need to be kept.

A cut lies before some node. The values that cross it are those computed before it and read after
it. One that is cheap to make again, from inputs and from nodes with many readers, need not be.
"""

from collections import Counter
from itertools import accumulate
from typing import NamedTuple

from netgen.logic.graph import AND, LogicGraph
from netgen.synthesis.oracles.terms import Terms

_MANY_READERS = 12
"""A value with so many readers is kept, however cheap. Set by trial."""
_AND_PRICE, _MOST_PRICE = 8, 32
"""The price of making a value again, where an XOR costs 1."""


class Cut(NamedTuple):
    """A cut before the node `position`, and the nodes whose values are kept across it."""

    position: int
    kept: list[int]


def middle_cut(graph: LogicGraph, terms: Terms) -> Cut | None:
    """Return a narrow cut that has between a third and two thirds of the ANDs before it."""
    plain, narrowed = (
        _cut(graph, _last_readers(graph, terms, _cheap_nodes(graph, price)))
        for price in (_AND_PRICE - 1, _MOST_PRICE)
    )
    is_worth_it = plain and narrowed and len(narrowed.kept) + 4 < 0.9 * len(plain.kept)
    return narrowed if is_worth_it else plain


def _cut(graph: LogicGraph, readers: dict[int, int]) -> Cut | None:
    changes = [0] * (len(graph.nodes) + 1)
    for node, reader in readers.items():
        changes[node + 1] += 1
        changes[reader + 1] -= 1
    widths = list(accumulate(changes))
    before = list(accumulate((node.operation == AND for node in graph.nodes), initial=0))
    ands = before[-1]
    middle = [k for k, count in enumerate(before) if ands <= 3 * count <= 2 * ands]
    if not middle:
        return None
    best = min(middle, key=lambda k: (widths[k] + 1) * (ands + abs(2 * before[k] - ands)))
    return Cut(best, sorted(node for node, reader in readers.items() if node < best <= reader))


def _last_readers(graph: LogicGraph, terms: Terms, cheap: set[int]) -> dict[int, int]:
    """Return the last node that needs each value that would be kept."""
    last: dict[int, int] = {}
    for node in range(len(graph.nodes) - 1, 0, -1):
        operation, first, second = graph.nodes[node]
        if operation >= AND and (node in terms or node in last):
            needed_until = last.get(node, node) if node in cheap else node
            for operand in (first >> 1, second >> 1):
                last[operand] = max(last.get(operand, 0), needed_until)
    return {node: reader for node, reader in last.items() if node not in cheap}


def _cheap_nodes(graph: LogicGraph, most_price: int) -> set[int]:
    reads = Counter(e >> 1 for node in graph.nodes if node.operation >= AND for e in node[1:])
    prices: list[int] = []
    cheap = set()
    for node, (operation, first, second) in enumerate(graph.nodes):
        price = 0
        if operation >= AND:
            price = prices[first >> 1] + prices[second >> 1] + (1, _AND_PRICE)[operation == AND]
        is_hub = min(price, most_price) >= _AND_PRICE and reads[node] >= _MANY_READERS
        if price <= most_price and not is_hub:
            cheap.add(node)
        prices.append(0 if is_hub else min(price, most_price + 1))
    return cheap
