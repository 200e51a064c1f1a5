"""Resubstitution in windows: rebuild a node from its neighbours, so that its own logic can go.

A window is the logic above a small cut, chosen so that paths meet again inside it. Every node
there has a complete truth table over the cut, so what `resynthesis` finds needs no further check.
"""

from collections.abc import Container, Iterable

from netgen.logic.graph import AND
from netgen.logic.optimisation.network import Network, cost_of, depth_first
from netgen.logic.optimisation.resynthesis import Resynthesis
from netgen.logic.tables import all_ones, variable_tables

_MOST_EXPANSIONS = 40
_MOST_DIVISORS = 50
_MOST_SELECTORS = 6
_FANOUTS_SEARCHED = 40


def resubstitute_in_windows(
    network: Network, size: int, most_ands: int, accept_ties: bool = False
) -> None:
    """Try to replace up to `most_ands` ANDs at each node, in windows of `size` leaves."""
    operations = network.operations
    for root in network.roots():
        if not network.freed_by(root, most_ands=1)[1]:
            continue
        leaves = reconvergent_cut(network, root, size, _MOST_EXPANSIONS)
        freed, ands = network.freed_by(root, leaves, most_ands)
        ones = all_ones(len(leaves))
        tables = dict(zip(leaves, variable_tables(len(leaves)), strict=True))
        inside = depth_first(network.operands, [root], tables)
        network.simulate(inside, tables, ones)
        operands = operands_of(network, freed)
        nodes = dict.fromkeys(operands + [n for n in (*inside[::-1], *leaves) if n not in freed])
        network.simulate(add_readers(network, nodes, freed, _MOST_DIVISORS), tables, ones)
        search = Resynthesis(
            [(2 * node, tables[node]) for node in nodes],
            [(2 * n, tables[n]) for n in nodes if operations[n] == AND or n in leaves],
            [(2 * node, tables[node]) for node in operands[:_MOST_SELECTORS]],
            ones,
        )
        found = search.solve(tables[root], ones, ands - 1 + accept_ties)
        network.budget.spend(search.work + 4 * len(tables))
        if found is not None:
            gain = network.cost(freed, ands) - cost_of(found, network.xor_cost)
            if gain > (-1e-9 if accept_ties else 1e-9):
                network.replace(root, found)


def reconvergent_cut(network: Network, root: int, size: int, expansions: int) -> list[int]:
    """Grow a cut downwards from `root`, always at the leaf that adds the fewest new leaves."""
    operations, operands, levels = network.operations, network.operands, network.levels
    leaves = list(dict.fromkeys(literal >> 1 for literal in operands[root]))
    seen = {root, *leaves}
    for _ in range(expansions):
        best, fewest, highest = 0, 3, 0
        for leaf in leaves:
            if operations[leaf] >= AND:
                first, second = operands[leaf]
                added = (first >> 1 not in seen) + (second >> 1 not in seen)
                if added < fewest or (added == fewest and levels[leaf] > highest):
                    best, fewest, highest = leaf, added, levels[leaf]
        if not best or len(leaves) - 1 + fewest > size:
            break
        leaves.remove(best)
        for literal in operands[best]:
            if literal >> 1 not in seen:
                seen.add(literal >> 1)
                leaves.append(literal >> 1)
    network.budget.spend(len(seen) * size // 3)
    return leaves


def operands_of(network: Network, nodes: list[int]) -> list[int]:
    """Return the nodes outside `nodes` that they read."""
    read = dict.fromkeys(literal >> 1 for node in nodes for literal in network.operands[node])
    inside = set(nodes)
    return [node for node in read if node not in inside]


def add_readers(
    network: Network, nodes: dict[int, None], excluded: Container[int], limit: int
) -> Iterable[int]:
    """Extend `nodes`, up to `limit`, with nodes that read only those. Return the additions."""
    operands, fanouts = network.operands, network.fanouts
    listed, count = list(nodes), len(nodes)
    for node in listed:
        if len(listed) >= limit:
            break
        for reader in fanouts[node][:_FANOUTS_SEARCHED]:
            first, second = operands[reader] if reader >= 0 else (-2, -2)
            is_new = first >> 1 in nodes and second >> 1 in nodes and reader not in nodes
            if is_new and reader not in excluded:
                nodes[reader] = None
                listed.append(reader)
    return listed[count:]
