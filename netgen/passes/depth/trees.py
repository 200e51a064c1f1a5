"""Write fan-outs and fan-ins as trees of CNOTs, in logarithmic depth and with no ancillas.

A fan-out is a set of NOTs with the same controls. CNOT(a, b), a flip of a, and CNOT(a, b) again
flip both a and b, so d layers of CNOTs on either side spread one flip over 2^d targets. A fan-in
is a set of CNOTs with the same target, and its tree is the same with every CNOT reversed.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.substitute import splice
from netgen.passes.depth.layers import Numbers, commuting_runs

_SMALLEST_TREE = 4
"""A tree on fewer leaves is no shallower than the gates in a row."""


def find_fans(netlist: Netlist, fan_in: bool) -> list[Indices]:
    """Return sets of gates that form a fan-out, or a fan-in, and can all move up to the first."""
    gates = netlist.gates
    if len(gates) < _SMALLEST_TREE:
        return []
    runs = commuting_runs(netlist, np.zeros(len(gates), dtype=np.int32)).of_slot
    starts, lasts, sizes = gates.offsets[:-1], gates.offsets[1:] - 1, gates.sizes()
    is_quantum = np.maximum.reduceat(gates.wires(), starts) < netlist.qubits
    is_shaped = sizes == 2 if fan_in else sizes > 1
    chosen = np.flatnonzero((gates.kinds == Kind.X) & is_quantum & is_shaped)
    # Gates with the same controls share their runs on those wires, and so the latest of them.
    shared = runs[lasts]
    if not fan_in:
        on_controls = runs.copy()
        on_controls[lasts] = -1
        shared = np.maximum.reduceat(on_controls, starts)
    chosen = chosen[np.bincount(shared[chosen])[shared[chosen]] >= _SMALLEST_TREE]
    blockers = np.maximum.reduceat(_last_gate_before_run(netlist, runs), starts)[chosen]

    fans: list[list[int]] = []
    open_fans: dict[object, tuple[list[int], set[int]]] = {}
    for index, blocker, gate in zip(
        chosen.tolist(), blockers.tolist(), gates.take(chosen), strict=True
    ):
        root = gate.targets if fan_in else frozenset(gate.controls)
        leaf = gate.wires[0 if fan_in else -1]
        members, leaves = open_fans.get(root, ([], set()))
        if not members or blocker >= members[0] or leaf in leaves:
            members, leaves = open_fans[root] = [], set()
            fans.append(members)
        members.append(index)
        leaves.add(leaf)
    return [np.array(fan, dtype=np.int64) for fan in fans if len(fan) >= _SMALLEST_TREE]


def as_trees(netlist: Netlist, fans: list[Indices], fan_in: bool) -> Netlist:
    """Return the netlist with each of these results of `find_fans` replaced by its tree."""

    def replacements() -> Iterator[list[Gate]]:
        for fan in fans:
            yield _tree(list(netlist.gates.take(fan)), fan_in)
            yield from [[]] * (len(fan) - 1)

    return splice(netlist, np.concatenate(fans), replacements()) if fans else netlist


def tree_depth(leaves: int) -> int:
    """Return the depth of the tree that replaces a fan-out or fan-in of so many gates."""
    return len(_subtree_sizes(leaves))


def _last_gate_before_run(netlist: Netlist, runs: Numbers) -> Indices:
    """For each operand slot, the last gate on its wire that it cannot pass, or -1."""
    wires = netlist.gates.wires()
    by_wire = np.argsort(wires.astype(np.min_scalar_type(len(netlist.wires))), kind="stable")
    previous = np.full(len(wires), -1)
    is_same_wire = wires[by_wire[1:]] == wires[by_wire[:-1]]
    previous[by_wire[1:][is_same_wire]] = netlist.gates.owners()[by_wire[:-1][is_same_wire]]
    return previous[runs]


def _subtree_sizes(leaves: int) -> list[int]:
    """The root acts once in every layer, on the largest subtree that there is time to wrap."""
    shapes = ([1 << min(i, depth - 1 - i) for i in range(depth)] for depth in count(1))
    return next(sizes for sizes in shapes if sum(sizes) >= leaves)


def _tree(fan: list[Gate], fan_in: bool) -> list[Gate]:
    gates: list[Gate] = []
    start = 0
    for size in _subtree_sizes(len(fan)):
        if part := fan[start : start + size]:
            gates += _subtree(part, fan_in)
        start += size
    return gates


def _subtree(fan: list[Gate], fan_in: bool) -> list[Gate]:
    leaves = [wire_of(gate.controls[0]) if fan_in else gate.targets[0] for gate in fan]
    # The parent of leaf i is the leaf whose index is i without its top bit.
    edges = [(leaves[i - (1 << i.bit_length() - 1)], leaves[i]) for i in range(1, len(leaves))]
    spread = [flip(parent, child) if fan_in else flip(child, parent) for parent, child in edges]
    middle = fan[0]
    if fan_in:
        is_negated = sum(gate.controls[0] < 0 for gate in fan) % 2
        middle = flip(middle.targets[0], ~leaves[0] if is_negated else leaves[0])
    return [*reversed(spread), middle, *spread]
