"""Group the NOTs that can be moved next to one another on the same target.

A group is one single-target gate, which can be lowered far more cheaply than its NOTs one by one.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netgen.netlist import Gate, Kind
from netgen.netlist.gates import wire_of

Cube = tuple[int, ...]
"""The controls of one NOT."""


@dataclass(eq=False)
class TargetGroup:
    """Flips `target` by the XOR of the cubes."""

    target: int
    cubes: list[Cube]

    def support(self) -> list[int]:
        """Return the wires that the cubes read, in order."""
        return sorted({wire_of(control) for cube in self.cubes for control in cube})

    def table(self, signs: Iterable[int]) -> NDArray[np.int64]:
        """Return, for each state of the support, the sum of the signs of the cubes that fire."""
        support = self.support()
        states = np.arange(1 << len(support))
        values = np.zeros(len(states), dtype=np.int64)
        for cube, sign in zip(self.cubes, signs, strict=False):
            mask = sum(1 << support.index(wire_of(control)) for control in cube)
            ones = sum(1 << support.index(control) for control in cube if control >= 0)
            values += sign * (states & mask == ones)
        return values


def group_by_target(gates: Iterable[Gate], fewest_controls: int = 0) -> list[TargetGroup | Gate]:
    """Return the gates with each NOT in the last group on its target that it can be moved to.

    A NOT with fewer than `fewest_controls` is a group of its own. Other gates stay as they are.
    """
    items: list[TargetGroup | Gate] = []
    last_read: dict[int, int] = {}
    last_written: dict[int, int] = {}
    open_groups: dict[int, tuple[int, TargetGroup]] = {}
    for gate in gates:
        place = len(items)
        if gate.kind is not Kind.X:
            items.append(gate)
            last_read.update(dict.fromkeys(gate.wires, place))
            last_written.update(dict.fromkeys(gate.wires, place))
            continue
        *reads, target = gate.wires
        earliest = max(last_read.get(target, -1), *(last_written.get(w, -1) for w in reads), -1)
        can_join = len(reads) >= fewest_controls
        if can_join and target in open_groups and open_groups[target][0] > earliest:
            place, group = open_groups[target]
            group.cubes.append(gate.controls)
        else:
            items.append(group := TargetGroup(target, [gate.controls]))
            if can_join:
                open_groups[target] = place, group
        last_written[target] = max(last_written.get(target, -1), place)
        for wire in reads:
            last_read[wire] = max(last_read.get(wire, -1), place)
    return items
