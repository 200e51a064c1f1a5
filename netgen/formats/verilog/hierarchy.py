"""Divides a circuit into a tree of parts, one for each named block.

Two blocks are the same part if they have the same gates and inner blocks, once their qubits are
numbered in order of first use. Their names need not agree, since those go on the instances.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import NamedTuple

from netgen.netlist import Block, Gates, Netlist


class Placement(NamedTuple):
    """One use of a part, with the outer part's qubit for each of its own."""

    name: str
    part: "Part"
    qubits: tuple[int, ...]


@dataclass(eq=False)
class Part:
    """A run of gates and placements, on its own qubits 0, 1, ..."""

    name: str
    items: list[Gates | Placement]
    changed: frozenset[int]
    """The qubits that some gate targets."""
    gates: int
    uses: set[tuple[int, ...]] = field(default_factory=set)
    """The circuit's qubits in each place where it is used."""

    @property
    def port_order(self) -> list[int]:
        """Its qubits, in the circuit's order if they are always the same ones."""
        qubits = next(iter(self.uses))
        indices = range(len(qubits))
        return list(indices) if len(self.uses) > 1 else sorted(indices, key=qubits.__getitem__)


def parts_of(netlist: Netlist) -> tuple[list[Gates | Placement], list[Part]]:
    """Return the top level of a circuit of controlled NOTs, and its parts, innermost first."""
    divider = _Divider(netlist.gates)
    blocks = [block for block in netlist.blocks if block.stop > block.start]
    return divider.items(blocks, 0, list(range(netlist.qubits))), list(divider.parts.values())


class _Divider:
    def __init__(self, gates: Gates) -> None:
        self._gates = gates
        self.parts: dict[tuple[object, ...], Part] = {}

    def items(
        self, blocks: Sequence[Block], depth: int, qubits: list[int]
    ) -> list[Gates | Placement]:
        """Return what the blocks hold below the first `depth` names, with `qubits` as 0, 1, ..."""
        local = {qubit: index for index, qubit in enumerate(qubits)}
        items: list[Gates | Placement] = []
        for names, group in groupby(blocks, key=lambda block: block.path[depth : depth + 1]):
            run = list(group)
            gates = self._gates.slice(run[0].start, run[-1].stop)
            if names:
                used = list(dict.fromkeys(gates.wires().tolist()))
                part = self._part(run, depth, gates, used)
                items.append(Placement(names[0], part, tuple(local[qubit] for qubit in used)))
            else:
                items.append(gates.on_wires([local.get(q, 0) for q in range(max(qubits) + 1)]))
        return items

    def _part(self, blocks: list[Block], depth: int, gates: Gates, qubits: list[int]) -> Part:
        items = self.items(blocks, depth + 1, qubits)
        key = tuple(
            item
            if isinstance(item, Placement)
            else (*item.sizes().tolist(), item.operands.tobytes())
            for item in items
        )
        if key not in self.parts:
            targets = set(gates.last_operands().tolist())
            changed = frozenset(index for index, qubit in enumerate(qubits) if qubit in targets)
            self.parts[key] = Part(blocks[0].path[depth], items, changed, len(gates))
        self.parts[key].uses.add(tuple(qubits))
        return self.parts[key]
