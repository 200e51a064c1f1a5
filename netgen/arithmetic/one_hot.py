"""Reading a table whose row is selected by a one-hot register, with CNOTs alone.

Each bit of the entry is the XOR of the selecting wires whose rows have a 1 there. The CNOTs form a
bipartite graph, and a colouring of its edges arranges them in about as many layers as the busiest
wire has gates. To shorten that, the rows are taken in small groups and the XORs within each group
are computed first (the method of Four Russians), so that a bit takes one CNOT for each group.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from netgen.arithmetic.linear import Cnot, transpose
from netgen.arithmetic.multi_control import fan_out
from netgen.netlist.builder import Builder
from netgen.netlist.wires import selected

_GROUP_SIZES = (1, 2, 3, 4)
"""A group of k rows takes up to 2^k - k - 1 ancillas, so 5 would about double them for each row."""
_MOST_ANCILLAS_PER_BIT = 1.4
"""Just enough for groups of 4 rows, at 11 ancillas each, in f's tables of a row for two bits."""


class _Load(NamedTuple):
    """CNOTs between numbered slots: first the target, then the one-hot wires, then the ancillas."""

    ancillas: int
    combine: list[Cnot]
    spread: list[Cnot]

    def depth(self) -> int:
        """An estimate. The combining CNOTs count twice, because they are undone."""
        return 2 * _most_gates_on_a_wire(self.combine) + _most_gates_on_a_wire(self.spread)


def load_one_hot(
    builder: Builder, one_hot: Sequence[int], target: Sequence[int], table: Sequence[int]
) -> None:
    """target ^= table[i], where `one_hot[i]` is the only wire at 1, if any is. Row by row."""
    with builder.routine("look up"):
        for wire, entry in zip(one_hot, table, strict=True):
            fan_out(builder, selected(target, entry), wire)


def load_one_hot_in_parallel(
    builder: Builder, one_hot: Sequence[int], target: Sequence[int], table: Sequence[int]
) -> None:
    """Do as `load_one_hot` does in few layers, on up to 1.4 ancillas for each bit of the target."""
    width = len(target)
    columns = transpose([entry % (1 << width) for entry in table], width)
    room = min(builder.spare, _MOST_ANCILLAS_PER_BIT * width)
    loads = (_in_groups(columns, len(one_hot), size) for size in _GROUP_SIZES)
    load = min((load for load in loads if load.ancillas <= room), key=_Load.depth)
    with builder.routine("look up"), builder.ancillas("scratch", load.ancillas) as scratch:
        wires = [*target, *one_hot, *scratch]
        combine, spread = (
            [(wires[control], wires[other]) for control, other in cnots]
            for cnots in (load.combine, _in_layers(load.spread))
        )
        with builder.conjugated(builder.extend, combine):
            builder.extend(spread)


def _in_groups(columns: Sequence[int], rows: int, size: int) -> _Load:
    """Bit r of a column says whether row r has a 1 in that bit of the target."""
    slots = {1 << row: len(columns) + row for row in range(rows)}
    combine: list[Cnot] = []

    def slot_of(subset: int) -> int:
        """The slot that holds the XOR of these rows' wires, made from its two halves."""
        if subset not in slots:
            lowest, highest = (subset & -subset).bit_length(), subset.bit_length()
            split = lowest + (highest - lowest) // 2
            halves = slot_of(subset % (1 << split)), slot_of(subset >> split << split)
            slots[subset] = len(columns) + len(slots)
            combine.extend((half, slots[subset]) for half in halves)
        return slots[subset]

    groups = [((1 << size) - 1) << start for start in range(0, rows, size)]
    spread = [
        (slot_of(column & group), bit)
        for group in groups
        for bit, column in enumerate(columns)
        if column & group
    ]
    # The CNOTs that make XORs of one size commute, and read only XORs of fewer rows.
    sizes = {slot: subset.bit_count() for subset, slot in slots.items()}
    rounds = ([cnot for cnot in combine if sizes[cnot[1]] == k] for k in range(2, size + 1))
    return _Load(len(slots) - rows, [cnot for each in rounds for cnot in _in_layers(each)], spread)


def _in_layers(cnots: Sequence[Cnot]) -> list[Cnot]:
    """Order commuting CNOTs by a greedy edge colouring: each takes the first layer that is free."""
    busy = Counter[int]()
    layered = []
    for control, target in cnots:
        taken = busy[control] | busy[target]
        layer = ~taken & (taken + 1)
        busy[control] |= layer
        busy[target] |= layer
        layered.append((layer, control, target))
    return [(control, target) for _, control, target in sorted(layered)]


def _most_gates_on_a_wire(cnots: Sequence[Cnot]) -> int:
    return max(Counter(wire for cnot in cnots for wire in cnot).values(), default=0)
