"""The netlist: a circuit's wires, and its gates grouped into named blocks.

Every reader, pass and writer takes or returns a netlist. None is ever changed in place.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from netgen import notebook
from netgen.errors import NetgenError
from netgen.limits import MAX_WIRES
from netgen.netlist.arrays import Indices
from netgen.netlist.control.ways import cheapest_way
from netgen.netlist.gates import Gate, Gates, turn, wire_of
from netgen.netlist.kinds import IS_CLASSICAL, IS_UNITARY, KINDS, Kind
from netgen.netlist.registers import buses_as_registers, unused_name
from netgen.netlist.wires import Bus, Wire, new_ancillas

if TYPE_CHECKING:
    import networkx as nx


class Block(NamedTuple):
    """The gates `start` to `stop` of a netlist."""

    path: tuple[str, ...]
    """The statement it belongs to, then the subroutines it is inside, outermost first."""
    start: int
    stop: int
    releases: tuple[int, ...] = ()
    """Ancillas that are back at 0 when it ends."""


@dataclass(frozen=True, eq=False, repr=False)
class Netlist:
    """An immutable circuit.

    Attributes:
        wires: The qubits, and then the classical bits.
        gates: The gates, in order of application.
        blocks: Named stretches that cover the gates in order. They are the nodes of `dag`.
        name: The name that files and reports give the circuit.
        buses: Named groups of qubits, which become vectors in Verilog.
        comments: The lines of comment that opened its file, such as a credit.
        global_phase: An angle, which `controlled` exposes.
    """

    wires: tuple[Wire, ...]
    gates: Gates
    blocks: tuple[Block, ...] = ()
    name: str = "circuit"
    buses: tuple[Bus, ...] = ()
    comments: tuple[str, ...] = ()
    global_phase: float = 0.0

    def __post_init__(self) -> None:
        if not self.blocks and len(self.gates):
            object.__setattr__(self, "blocks", (Block((), 0, len(self.gates)),))

    @staticmethod
    def of(wires: int | Sequence[Wire], gates: Iterable[Gate], name: str = "circuit") -> Netlist:
        """Return a netlist of these gates.

        Args:
            wires: The wires, or a number of qubits that are all free inputs.
            gates: The gates, in order.
            name: The name of the circuit.

        Raises:
            NetgenError: A gate has the wrong number of targets, or an unknown or repeated wire.
        """
        if isinstance(wires, int | np.integer):
            wires = [Wire(f"q{index}") for index in range(wires)]
        listed = list(gates)
        for index, gate in enumerate(listed):
            _require_well_formed(gate, index, wires)
        return Netlist(tuple(wires), Gates.of(listed), name=name)

    @cached_property
    def qubits(self) -> int:
        """The number of wires that are not classical bits."""
        return sum(not wire.classical for wire in self.wires)

    @cached_property
    def ancillas(self) -> tuple[int, ...]:
        """The qubits that start at 0 and are promised to end at 0."""
        return tuple(index for index, wire in enumerate(self.wires) if wire.ancilla)

    @cached_property
    def is_classical(self) -> bool:
        """Whether every gate only permutes basis states."""
        return bool(IS_CLASSICAL[self.gates.kinds].all())

    @cached_property
    def dag(self) -> nx.DiGraph[int]:
        """The networkx graph whose node i is block i.

        A node has the block's `path`, `gates`, `wires` and `releases`. An edge's `wires` pass from
        one block to the next that uses them, so every topological order is the same circuit.
        """
        import networkx as nx  # It is slow to load.

        graph: nx.DiGraph[int] = nx.DiGraph(
            wires=self.wires, name=self.name, buses=self.buses, comments=self.comments
        )
        last_user: dict[int, int] = {}
        for node, block in enumerate(self.blocks):
            gates = self.gates.slice(block.start, block.stop)
            wires = sorted(set(gates.wires().tolist()))
            graph.add_node(node, path=block.path, gates=gates, wires=wires, releases=block.releases)
            passed: dict[int, list[int]] = {}
            # A release orders the block among the wire's users even if none of its gates is one.
            for wire in dict.fromkeys([*wires, *block.releases]):
                if wire in last_user:
                    passed.setdefault(last_user[wire], []).append(wire)
                last_user[wire] = node
            for source, shared in passed.items():
                graph.add_edge(source, node, wires=shared)
        return graph

    def quantum_controls(self) -> Indices:
        """Return for each gate how many of its controls are qubits and not classical bits."""
        gates = self.gates
        counts = gates.control_counts()
        if self.qubits < len(self.wires) and len(gates):
            counts -= np.add.reduceat(gates.wires() >= self.qubits, gates.offsets[:-1], dtype=int)
            counts[gates.kinds == Kind.MEASURE] = 0
        return counts

    def steps(self) -> list[Block]:
        """Return a block for each top-level statement, merging the blocks inside it."""
        steps: list[Block] = []
        for block in self.blocks:
            if steps and steps[-1].path == block.path[:1]:
                steps[-1] = steps[-1]._replace(stop=block.stop)
            else:
                steps.append(Block(block.path[:1], block.start, block.stop))
        return steps

    def rewritten(self, gates: Gates, origins: Indices) -> Netlist:
        """Return the netlist with other gates, where new gate i stems from old gate `origins[i]`.

        `origins` never decreases. Blocks keep their names but lose their `releases`, because a
        pass that works across blocks can change what a wire holds between them.
        """
        stops = np.searchsorted(origins, [block.stop for block in self.blocks]).tolist()
        blocks: list[Block] = []
        start = 0
        for block, stop in zip(self.blocks, stops, strict=True):
            if blocks and blocks[-1].path == block.path:
                blocks[-1] = Block(block.path, blocks[-1].start, stop)
            elif stop > start:
                blocks.append(Block(block.path, start, stop))
            start = stop
        return replace(self, gates=gates, blocks=tuple(blocks))

    def inverse(self) -> Netlist:
        """Return the circuit run backwards, with its ancillas but no other constants or garbage.

        Raises `NetgenError` if it measures or resets.
        """
        count = len(self.gates)
        blocks = reversed_blocks(self.blocks, count)
        wires = tuple(
            replace(
                wire,
                constant=0 if wire.ancilla else None,
                garbage=False,
                input_label=wire.output_label,
                output_label=wire.input_label,
            )
            for wire in self.wires
        )
        buses = tuple(
            replace(bus, side="output" if bus.side == "input" else "input") for bus in self.buses
        )
        gates, phase = self.gates.inverse(), 0.0 - self.global_phase
        return Netlist(wires, gates, blocks, self.name, buses, self.comments, phase)

    def controlled(self, max_qubits: int | None = None) -> Netlist:
        """Return the circuit under a control qubit, which comes after the data.

        It may add ancillas, within `max_qubits`. Call it before any pass that changes the global
        phase. Raises `NetgenError` if the circuit measures or resets.
        """
        if not IS_UNITARY[self.gates.kinds].all():
            raise NetgenError(
                "a measurement or reset cannot be controlled; control the circuit without them, "
                "and then measure, or erase its ANDs by measurement"
            )
        limit = MAX_WIRES if max_qubits is None else min(max_qubits, MAX_WIRES)
        if limit <= self.qubits:
            raise NetgenError(f"the controlled circuit needs {self.qubits + 1} qubits, not {limit}")
        data = [index for index, wire in enumerate(self.wires[: self.qubits]) if not wire.ancilla]
        # The control and the added ancillas are first numbered after all the other wires.
        control = len(self.wires)
        spare = range(control + 1, control + limit - self.qubits)
        way = cheapest_way(self.gates, control, data, spare)
        after = [*way.after, *turn(control, self.global_phase)]
        gates = Gates.join([Gates.of(way.before), way.gates, Gates.of(after)])

        place = data[-1] + 1 if data else 0
        wires = _with_control(self.wires, place, {bus.name for bus in self.buses})
        name = wires[control].name
        wires += new_ancillas(way.ancillas, wires)
        buses = (*self.buses, Bus(name, (control,), "input"), Bus(name, (control,), "output"))
        order = [*range(place), control, *range(place, self.qubits), *spare[: way.ancillas]]
        moved = np.argsort([*order, *range(self.qubits, control)]).tolist()
        return Netlist(
            tuple(wires[index] for index in np.argsort(moved)),
            gates.on_wires(moved),
            _between_control_blocks(self.blocks, len(way.before), len(after)),
            self.name,
            tuple(replace(bus, wires=tuple(moved[wire] for wire in bus.wires)) for bus in buses),
            self.comments,
        )

    def with_registers(self) -> Netlist:
        """Return the circuit with each bus as a register of that name in OpenQASM and Qiskit."""
        return replace(self, wires=buses_as_registers(self.wires, self.buses))

    def __repr__(self) -> str:
        return f"<Netlist {self.name!r}: {self.qubits} qubits, {len(self.gates):,} gates>"

    def _repr_svg_(self) -> str:
        return notebook.renderers[notebook.SVG](self)


def reversed_blocks(blocks: Sequence[Block], gate_count: int) -> tuple[Block, ...]:
    """Return the blocks of the inverse. A wire that is 0 before a block is 0 after its inverse."""
    clean_before = [(), *(block.releases for block in blocks)]
    return tuple(
        Block(block.path, gate_count - block.stop, gate_count - block.start, clean)
        for block, clean in zip(blocks, clean_before, strict=False)
    )[::-1]


def _with_control(wires: Sequence[Wire], place: int, bus_names: set[str]) -> list[Wire]:
    """The wires and then a control, which is to stand before wire `place`."""
    registers = [wire.register[0] if wire.register else None for wire in wires]
    if 0 < place < len(wires) and registers[place - 1] == registers[place]:
        # The control would split this register, so the qubits go into a new one together.
        wires = [wire if wire.classical else replace(wire, register=None) for wire in wires]
    taken = {*bus_names, *filter(None, registers), *(wire.name for wire in wires)}
    name = unused_name("control", taken)
    has_registers = any(wire.register and not wire.classical for wire in wires)
    # A line that was promised to end at a constant now does so only where the control is 1.
    return [
        *(replace(w, output_label=None) if w.output_label in ("0", "1") else w for w in wires),
        Wire(name, register=(name, 0) if has_registers else None),
    ]


def _between_control_blocks(blocks: Sequence[Block], before: int, after: int) -> tuple[Block, ...]:
    """Releases are dropped, because they need not hold where the control is 0."""
    stop = before + (blocks[-1].stop if blocks else 0)
    moved = (Block(block.path, before + block.start, before + block.stop) for block in blocks)
    every = Block(("control",), 0, before), *moved, Block(("control",), stop, stop + after)
    return tuple(block for block in every if block.stop > block.start)


def _require_well_formed(gate: Gate, index: int, declared: Sequence[Wire]) -> None:
    info, wires, wire_count = KINDS[gate.kind], gate.wires, len(declared)
    # A measurement may overwrite a bit of its own condition, which is tested first.
    distinct = wires[:-1] if gate.kind is Kind.MEASURE and wires[-1:] != wires[-2:-1] else wires
    if len(gate.targets) != info.targets:
        problem = f"takes {info.targets} target(s), not {len(gate.targets)}"
    elif not all(0 <= wire < wire_count for wire in wires):
        problem = f"uses a wire outside 0 to {wire_count - 1}"
    elif len(set(distinct)) != len(distinct):
        problem = "uses a wire twice"
    elif info.inverse is None and not all(declared[wire_of(c)].classical for c in gate.controls):
        problem = "takes no controls, only conditions on classical wires"
    else:
        return
    raise NetgenError(f"gate {index} ({info.name} on {list(wires)}) {problem}")
