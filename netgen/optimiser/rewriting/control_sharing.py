"""Merge NOTs that share controls, within each layer of gates that all commute.

Gates with the same controls become one gate between CNOTs that fan its result out. Gates on one
target whose controls nearly agree become a single gate.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.gates import flip, wire_of

Controls = frozenset[int]


def share_controls(netlist: Netlist, fewest_controls: int = 2, by_parity: bool = True) -> Netlist:
    """Return an equal netlist, which is usually but not always cheaper.

    A fan-out is used from `fewest_controls` up. With `by_parity`, two gates on one target that
    differ in one control each become a gate controlled by the XOR of those two.
    """
    gates: list[Gate] = []
    for layer in commuting_layers(netlist.gates):
        gates += (gate for gate in layer if gate.kind is not Kind.X)
        targets_of: defaultdict[Controls, set[int]] = defaultdict(set)
        for gate in layer:
            if gate.kind is Kind.X:
                targets_of[frozenset(gate.controls)] ^= {gate.targets[0]}
        cubes_of: defaultdict[tuple[int, ...], list[Controls]] = defaultdict(list)
        for cube, targets in targets_of.items():
            is_shared = targets and len(cube) >= fewest_controls
            for group in [tuple(sorted(targets))] if is_shared else [(t,) for t in sorted(targets)]:
                cubes_of[group].append(cube)
        for (first, *others), cubes in cubes_of.items():
            merged = _merged(cubes)
            copies = [flip(other, first) for other in others] if merged else []
            body = _by_parity(merged, first) if by_parity else (_gate(c, first) for c in merged)
            gates += [*copies, *body, *copies]
    return replace(netlist, gates=Gates.of(gates), blocks=())


def commuting_layers(gates: Iterable[Gate]) -> list[list[Gate]]:
    """Return layers in which no gate reads what another writes, each gate in its earliest."""
    layers: list[list[Gate]] = []
    last_read: dict[int, int] = {}
    last_written: dict[int, int] = {}
    for gate in gates:
        is_not = gate.kind is Kind.X
        reads = gate.wires[:-1] if is_not else gate.wires
        writes = gate.targets if is_not else gate.wires
        clashes = [last_written.get(w, -1) for w in reads] + [last_read.get(w, -1) for w in writes]
        depth = max(clashes) + 1
        if depth == len(layers):
            layers.append([])
        layers[depth].append(gate)
        for wires, latest in ((reads, last_read), (writes, last_written)):
            latest.update((wire, max(latest.get(wire, -1), depth)) for wire in wires)
    return layers


def _merged(cubes: list[Controls]) -> list[Controls]:
    """Of P, P and a, and P and not a, any two XOR to the third."""
    kept: dict[Controls, None] = {}
    for cube in sorted(cubes, key=len):
        while cube not in kept:
            relatives = (
                pair
                for control in cube
                for shorter, opposite in [(cube - {control}, cube - {control} | {~control})]
                for pair in ((opposite, shorter), (shorter, opposite))
            )
            other, result = next((pair for pair in relatives if pair[0] in kept), (None, cube))
            if other is None:
                kept[cube] = None
                break
            del kept[other]
            cube = result
        else:
            del kept[cube]
    return list(kept)


def _by_parity(cubes: list[Controls], target: int) -> Iterator[Gate]:
    waiting: dict[Controls, Controls] = {}
    single = dict.fromkeys(cubes)
    for cube in (cube for cube in cubes if len(cube) > 1):
        for control in sorted(cube):
            other = waiting.get(cube - {control})
            if other in single and other is not None and ~control not in other:
                (partner,) = other - cube
                del single[cube], single[other]
                gather = flip(wire_of(control), partner)
                yield from (gather, _gate(cube, target), gather)
                break
        else:
            waiting.update((cube - {control}, cube) for control in cube)
    yield from (_gate(cube, target) for cube in single)


def _gate(cube: Controls, target: int) -> Gate:
    return flip(target, *sorted(cube, key=wire_of))
