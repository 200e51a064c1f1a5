"""Let ancillas share a qubit when their lifetimes do not overlap, as a register allocator does.

The DAG's blocks are first put in an order that keeps few ancillas in use at once. The lifetimes are
then intervals, which a greedy colouring packs onto the fewest qubits.
"""

import heapq
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from netgen.netlist import Block, Gates, Netlist
from netgen.netlist.wires import new_ancillas

if TYPE_CHECKING:
    import networkx as nx

_MOST_GATES_SCHEDULED_SINGLY = 20_000
"""Each becomes a node of the DAG, at about a kilobyte."""


@dataclass(eq=False)
class _Lifetime:
    """The blocks that use an ancilla between two points where it is 0."""

    wire: int
    blocks: list[int]


def reuse_ancillas(netlist: Netlist, keep_order: bool = False) -> Netlist:
    """Return a netlist with the same action on as few ancillas as were found.

    An ancilla is taken to be 0 before its first gate, after its last, and where a block releases
    it. With `keep_order`, no block moves.
    """
    if not netlist.ancillas:
        return netlist
    netlist = _in_finer_blocks(netlist)
    lifetimes = _lifetimes(netlist)
    candidates = [list(netlist.dag)]
    if not keep_order:
        candidates.append(_frugal_order(netlist.dag, lifetimes))
    packings = [_pack(order, lifetimes) for order in candidates]
    order, slots = min(zip(candidates, packings, strict=True), key=lambda c: len({*c[1].values()}))
    return _rewired(netlist, order, slots)


def _in_finer_blocks(netlist: Netlist) -> Netlist:
    """Give the DAG the detail that a netlist read from a file lacks."""
    if any(block.releases for block in netlist.blocks):
        return netlist
    gates = netlist.gates
    wires, owners = gates.wires(), gates.owners()
    first, last = np.full(len(netlist.wires), len(gates)), np.full(len(netlist.wires), -1)
    np.minimum.at(first, wires, owners)
    np.maximum.at(last, wires, owners)
    ends = np.concatenate([first[list(netlist.ancillas)], last[list(netlist.ancillas)]])
    is_small = len(gates) <= _MOST_GATES_SCHEDULED_SINGLY
    cuts = np.arange(len(gates)) if is_small else np.union1d(ends, ends + 1)
    blocks = []
    for block in netlist.blocks:
        inside = cuts[np.searchsorted(cuts, block.start + 1) : np.searchsorted(cuts, block.stop)]
        bounds = [block.start, *inside.tolist(), block.stop]
        blocks += [Block(block.path, start, stop) for start, stop in pairwise(bounds)]
    return replace(netlist, blocks=tuple(blocks))


def _lifetimes(netlist: Netlist) -> list[_Lifetime]:
    ancillas = set(netlist.ancillas)
    lifetimes: list[_Lifetime] = []
    current: dict[int, _Lifetime] = {}
    for node, block in netlist.dag.nodes(data=True):
        for wire in block["wires"]:
            if wire in current:
                current[wire].blocks.append(node)
            elif wire in ancillas:
                current[wire] = _Lifetime(wire, [node])
                lifetimes.append(current[wire])
        for wire in block["releases"]:
            current.pop(wire, None)
    return lifetimes


def _frugal_order(dag: "nx.DiGraph[int]", lifetimes: list[_Lifetime]) -> list[int]:
    """Run whatever starts no lifetime before anything that does."""
    import networkx as nx  # It is slow to load, and most jobs do not need it.

    starters = {lifetime.blocks[0] for lifetime in lifetimes}
    return list(nx.lexicographical_topological_sort(dag, key=lambda node: node in starters))


def _pack(order: list[int], lifetimes: list[_Lifetime]) -> dict[_Lifetime, int]:
    """Intervals taken by their starts need no more slots than overlap at the worst time."""
    time = {node: index for index, node in enumerate(order)}
    slots: dict[_Lifetime, int] = {}
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for lifetime in sorted(lifetimes, key=lambda lifetime: time[lifetime.blocks[0]]):
        while busy and busy[0][0] < time[lifetime.blocks[0]]:
            heapq.heappush(free, heapq.heappop(busy)[1])
        slots[lifetime] = heapq.heappop(free) if free else len(busy)
        heapq.heappush(busy, (time[lifetime.blocks[-1]], slots[lifetime]))
    return slots


def _rewired(netlist: Netlist, order: list[int], slots: dict[_Lifetime, int]) -> Netlist:
    """The other qubits keep their order and come first, then the slots, then classical wires."""
    import networkx as nx

    from netgen.netlist.dag import from_graph

    others = [index for index, wire in enumerate(netlist.wires) if not wire.ancilla]
    first_slot, slot_count = netlist.qubits - len(netlist.ancillas), len({*slots.values()})
    place = np.zeros(len(netlist.wires), dtype=np.int32)
    place[others] = [i if i < first_slot else i + slot_count for i in range(len(others))]
    starting: dict[int, list[_Lifetime]] = {}
    ending: dict[int, list[int]] = {}
    for lifetime, slot in slots.items():
        starting.setdefault(lifetime.blocks[0], []).append(lifetime)
        ending.setdefault(lifetime.blocks[-1], []).append(first_slot + slot)

    graph: nx.DiGraph[int] = nx.DiGraph()
    for node in order:
        for lifetime in starting.get(node, ()):
            place[lifetime.wire] = first_slot + slots[lifetime]
        block = netlist.dag.nodes[node]
        gates: Gates = block["gates"].on_wires(place)
        graph.add_node(node, path=block["path"], gates=gates, releases=tuple(ending.get(node, ())))

    wires = [netlist.wires[index] for index in others]
    wires[first_slot:first_slot] = new_ancillas(slot_count, wires)
    buses = tuple(
        replace(bus, wires=tuple(place[list(bus.wires)].tolist()))
        for bus in netlist.buses
        if not any(netlist.wires[wire].ancilla for wire in bus.wires)
    )
    graph.graph.update(
        wires=tuple(wires), name=netlist.name, buses=buses, comments=netlist.comments
    )
    return from_graph(graph, order)
