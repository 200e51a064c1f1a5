"""Cut rewriting: replace the logic above a few nodes by a form with fewer ANDs.

A cut of a node is a set of nodes that every path from the inputs to it passes through. The pass
lists small cuts with their truth tables and looks each table up in `small_forms`. This is what
finds the XORs, multiplexers and majority gates that a file spells out with three or four ANDs.
"""

from functools import cache

from netgen.logic.graph import AND
from netgen.logic.optimisation.network import Network, depth_first
from netgen.logic.optimisation.small_forms import best_form, on_leaves
from netgen.logic.tables import all_ones

Cuts = dict[tuple[int, ...], int]
"""The truth table of a node over each of its cuts."""

_IDENTITY = 0b10


def rewrite(network: Network, size: int, kept: int, accept_ties: bool = False) -> None:
    """Rewrite on cuts of up to `size` leaves, keeping `kept` cuts for each node.

    With `accept_ties` it also makes changes that gain nothing, which give other passes new chances.
    """
    cuts: dict[int, Cuts] = {node: {(node,): _IDENTITY} for node in range(network.inputs + 1)}

    def enumerate_cuts(node: int) -> Cuts:
        merged = _merged(network, node, cuts, size)
        smallest = sorted(merged, key=len)[:kept]
        cuts[node] = {(node,): _IDENTITY} | {leaves: merged[leaves] for leaves in smallest}
        return merged

    for root in network.roots():
        for node in depth_first(network.operands, [root], cuts):  # The root comes last.
            candidates = enumerate_cuts(node)
        _, most_freed = network.freed_by(root, most_ands=size + 1)
        best_gain, best = -1e-9 if accept_ties else 1e-9, None
        for leaves, table in candidates.items() if most_freed else ():
            form, ands, xors = best_form(table, len(leaves))
            if ands < most_freed + accept_ties:
                gain = network.cost(*network.freed_by(root, leaves)) - ands
                gain -= network.xor_cost * xors
                if gain >= best_gain:
                    best_gain, best = gain, (form, leaves)
        if best:
            network.replace(root, on_leaves(*best))


def _merged(network: Network, node: int, cuts: dict[int, Cuts], size: int) -> Cuts:
    first, second = network.operands[node]
    is_and = network.operations[node] == AND
    merged: Cuts = {}
    right_cuts = cuts[second >> 1].items()
    for left, left_table in cuts[first >> 1].items():
        for right, right_table in right_cuts:
            union = {*left, *right}
            if len(union) <= size and (leaves := tuple(sorted(union))) not in merged:
                one = _spread(left_table, first & 1, tuple(map(leaves.index, left)), len(leaves))
                other = _spread(
                    right_table, second & 1, tuple(map(leaves.index, right)), len(leaves)
                )
                merged[leaves] = one & other if is_and else one ^ other
    network.budget.spend(20 + len(cuts[first >> 1]) * len(right_cuts) // 2 + 5 * len(merged))
    return merged


@cache
def _spread(table: int, negate: int, positions: tuple[int, ...], variables: int) -> int:
    """Return a table with its variable k moved to `positions[k]`, negated if asked."""
    spread = sum((table >> row & 1) << x for x, row in enumerate(_rows(positions, variables)))
    return spread ^ all_ones(variables) * negate


@cache
def _rows(positions: tuple[int, ...], variables: int) -> list[int]:
    return [
        sum((x >> position & 1) << k for k, position in enumerate(positions))
        for x in range(1 << variables)
    ]
