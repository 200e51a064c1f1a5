"""Write commuting Toffolis as fewer Toffolis before TODD, as Karatsuba's method does.

Up to Clifford gates, such a set is a cubic form: a sum of products of three parities. A walk on
the flip graph looks for a shorter sum (Khoruzhii, Gelss and Pokutta, arXiv:2602.15285). The walk
soon gets lost in a long sum, so the products are added a few at a time, and it runs after each.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from netgen.optimiser.t_count.flip_graph import walk
from netgen.optimiser.t_count.todd import Search, shorten_with_kicks
from netgen.optimiser.t_count.todd_kernels import Words

Product = tuple[int, int, int]
"""The parities of a Toffoli's two controls and of its target."""

_FEWEST_PRODUCTS = 4
"""Karatsuba's smallest step takes four products to three."""
_FLIPS_PER_CUBED_PRODUCT, _MOST_FLIPS = 30, 2_000_000
"""Tuned on GF(2^8) multipliers, whose 64 products then end as 26 to 28 in about a second."""
_NANOSECONDS_PER_FLIP_AND_PRODUCT = 5
_IDLE_ATTEMPTS_PER_SAVING = 12
"""How many attempts in a row may fail to beat the best, for each Toffoli that can be saved."""


def shorten_by_rank(parities: Words, width: int, search: Search) -> Words:
    """Return fewer parities if the Toffolis among them can be fewer, or else the same ones."""
    products, others = _products_among(parities.tolist())
    if len(products) < _FEWEST_PRODUCTS:
        return parities
    batches, best = list(_in_batches(products)), parities
    idle = saving = 0
    while idle <= _IDLE_ATTEMPTS_PER_SAVING * saving and search:
        fewer, idle = _fewer_products(batches, search), idle + 1
        saving = max(saving, len(products) - len(fewer))
        if saving and len(products) - len(fewer) >= saving - 1:
            expanded = [parity for product in fewer for parity in _parities_of(product)]
            found = shorten_with_kicks(np.array(expanded + others, dtype=np.int64), width, search)
            if len(found) < len(best):
                best, idle = found, 0
    return best


def _parities_of(product: Product) -> list[int]:
    """The parities of a Toffoli's T gates, in the order in which `lower` writes them."""
    a, b, target = product
    return [b ^ target, a ^ b ^ target, a ^ target, target, a, b, a ^ b]


def _products_among(parities: list[int]) -> tuple[list[Product], list[int]]:
    """Return the Toffolis whose seven parities stand together, and the other parities."""
    products, others, place = [], [], 0
    while place < len(parities):
        window = parities[place : place + 7]
        if len(window) == 7 and window == _parities_of((window[4], window[5], window[3])):
            products.append((window[4], window[5], window[3]))
            place += 7
        else:
            others.append(parities[place])
            place += 1
    return products, others


def _in_batches(products: list[Product]) -> Iterator[list[Product]]:
    """Take in one control at a time, and yield the products that this completes.

    The next control is the one whose products most often have a target that is already in use. In
    a multiplier, that adds one bit to each factor in turn.
    """
    sides = _sides(products)
    uses: defaultdict[int, list[Product]] = defaultdict(list)
    for a, b, target in products:
        uses[a].append(product := (b, a, target) if sides[a] > sides[b] else (a, b, target))
        uses[b].append(product)
    waiting, targets_in_use = dict.fromkeys(uses), set[int]()
    targets_of_side: tuple[set[int], set[int]] = set(), set()

    def completed_by(control: int) -> list[Product]:
        return [p for p in uses[control] if (p[1] if p[0] == control else p[0]) not in waiting]

    def merit(control: int) -> tuple[int, int, int]:
        batch, kin = completed_by(control), targets_of_side[sides[control]]
        reused = sum(target in targets_in_use for _, _, target in batch)
        return reused, len(batch), sum(target in kin for _, _, target in uses[control])

    while waiting:
        del waiting[control := max(waiting, key=merit)]
        targets_of_side[sides[control]].update(target for _, _, target in uses[control])
        if batch := completed_by(control):
            targets_in_use.update(target for _, _, target in batch)
            yield batch


def _sides(products: list[Product]) -> dict[int, int]:
    """Number the controls 0 or 1, so that the two of each product differ if that can be."""
    import networkx as nx  # It is slow to load.

    graph = nx.Graph([product[:2] for product in products])
    sides: dict[int, int] = {}
    for root in graph:
        if root not in sides:
            distances = nx.single_source_shortest_path_length(graph, root)
            sides |= {control: distance % 2 for control, distance in distances.items()}
    return sides


def _fewer_products(batches: list[list[Product]], search: Search) -> list[Product]:
    products: list[Product] = []
    for batch in batches:
        products += batch
        if search:
            flips = min(_FLIPS_PER_CUBED_PRODUCT * len(products) ** 3, _MOST_FLIPS)
            factors, seed = np.array(products, dtype=np.int64).T.copy(), search.rng.getrandbits(62)
            count = walk(factors, flips, seed)
            search.spend(_NANOSECONDS_PER_FLIP_AND_PRODUCT * flips * len(products))
            products = [(a, b, target) for a, b, target in factors.T[:count].tolist()]
    return products
