"""What a drawing shows, and in which row and column.

A small circuit is laid out gate by gate: each gate goes in the first column in which the rows that
it spans are free. A large circuit is summarised block by block, by which wires each block reads and
changes. Every output format starts from one of these two layouts.
"""

from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.drawing.diagrams.symbols import Symbol, symbols_of
from netgen.errors import NetgenError
from netgen.netlist import Block, Gate, Kind, Netlist, Wire
from netgen.netlist.kinds import KINDS, TARGET_COUNTS
from netgen.textfile import counted, printable

MOST_GATES_BY_DEFAULT, _MOST_CELLS_BY_DEFAULT = 300, 8_000
"""About a page. A cell is one wire at one gate."""
MOST_GATES_IN_RANGE, _MOST_CELLS = 5_000, 2_000_000
"""More would take long to draw, and nobody could read it."""
_MOST_BLOCKS = 90
"""Each block then has ten pixels of the picture's width."""
_MOST_LABELLED_RUNS = 8
"""More labels than this have no room beside an overview."""
_LONGEST_NAME = 24

READ, CHANGED = 1, 2


class Frame(NamedTuple):
    """Groups the two NOTs of a Peres gate, which stand in `column` and the next."""

    column: int
    rows: range


class Run(NamedTuple):
    """Neighbouring wires whose labels differ only in a number, such as "kept0 to kept5"."""

    label: str
    rows: range


@dataclass(frozen=True)
class Diagram:
    """Each column holds gates that do not overlap, and each gate is a list of symbols."""

    names: list[str]
    opening_labels: list[str]
    """The names with their constants, for where the circuit starts."""
    closing_labels: list[str]
    """What each wire holds where the circuit ends: an output's name, 0 or "garbage"."""
    is_classical: list[bool]
    columns: list[list[list[Symbol]]]
    frames: list[Frame]
    caption: str

    def may_fold_before(self) -> list[bool]:
        """Return for each column whether a new band may start with it, as no frame is cut."""
        inside = {frame.column + 1 for frame in self.frames}
        return [column not in inside for column in range(len(self.columns))]


@dataclass(frozen=True)
class Overview:
    """`uses[b, w]` says what block b does to wire w: 0, READ or CHANGED."""

    names: list[str]
    blocks: list[Block]
    uses: NDArray[np.uint8]
    inputs: list[Run]
    outputs: list[Run]
    caption: str


def lay_out(
    netlist: Netlist, gates: range | None = None, by_blocks: bool = False
) -> Diagram | Overview:
    """Return the layout of a range of gates, or of the whole circuit.

    Raises `NetgenError` if the range is empty or too large to draw.
    """
    count = len(netlist.gates)
    if gates is not None:
        return _diagram(netlist, _clipped(gates, count))
    is_small = (
        count <= MOST_GATES_BY_DEFAULT and count * len(netlist.wires) <= _MOST_CELLS_BY_DEFAULT
    )
    return (
        _diagram(netlist, range(count))
        if not count or (is_small and not by_blocks)
        else _overview(netlist)
    )


def shortened(text: str, longest: int = _LONGEST_NAME) -> str:
    """A user's text, with nothing in it that a terminal or an XML parser would act on."""
    shown = printable(text[: longest + 1])
    return shown if len(shown) <= longest else shown[: longest - 1] + "…"


def _title(netlist: Netlist) -> str:
    return f"{shortened(netlist.name, 60)}: {counted(len(netlist.gates), 'gate')}"


def _clipped(gates: range, count: int) -> range:
    stop = min(gates.stop, count)
    if not 0 <= gates.start < stop:
        raise NetgenError(
            f"the range holds none of the circuit's {count:,} gates, which count from 0"
        )
    if stop - gates.start > MOST_GATES_IN_RANGE:
        raise NetgenError(
            f"a drawing holds at most {MOST_GATES_IN_RANGE:,} gates; narrow the range"
        )
    return range(gates.start, stop)


def _diagram(netlist: Netlist, span: range) -> Diagram:
    gates = netlist.gates.slice(span.start, span.stop)
    is_whole = len(span) == len(netlist.gates)
    shown = list(range(len(netlist.wires))) if is_whole else np.unique(gates.wires()).tolist()
    if len(shown) * len(gates) > _MOST_CELLS:
        raise NetgenError("those gates touch too many qubits to draw; narrow the range")
    row_of = {wire: row for row, wire in enumerate(shown)}
    columns, frames = _columns(list(gates), row_of)
    caption = _title(netlist)
    if not is_whole:
        caption += f"; here {span.start:,} to {span.stop - 1:,}, on the qubits they touch"
    if frames:
        caption += "; each group is one Peres gate"
    wires = [netlist.wires[wire] for wire in shown]
    names = [shortened(wire.name) for wire in wires]
    return Diagram(
        names,
        names if span.start else list(map(_opening_label, wires)),
        [_closing_label(wire) if span.stop == len(netlist.gates) else "" for wire in wires],
        [wire.classical for wire in wires],
        columns,
        frames,
        caption,
    )


def _columns(
    gates: list[Gate], row_of: dict[int, int]
) -> tuple[list[list[list[Symbol]]], list[Frame]]:
    columns: list[list[list[Symbol]]] = []
    frames: list[Frame] = []
    framed: set[int] = set()
    next_free = [0] * len(row_of)
    for gate in gates:
        rows = [row_of[wire] for wire in gate.wires]
        top, bottom = min(rows), max(rows) + 1
        column, parts = max(next_free[top:bottom]), _parts(gate)
        if len(parts) > 1:
            # Frames that overlapped like bricks would leave no place to fold the diagram.
            while column - 1 in framed or column + 1 in framed:
                column += 1
            framed.add(column)
            frames.append(Frame(column, range(top, bottom)))
        next_free[top:bottom] = [column + len(parts)] * (bottom - top)
        columns += ([] for _ in range(len(columns), column + len(parts)))
        for place, part in enumerate(parts, column):
            columns[place].append(sorted(symbols_of(part, row_of), key=lambda symbol: symbol.row))
    return columns, frames


def _parts(gate: Gate) -> list[Gate]:
    if gate.kind not in (Kind.PERES, Kind.PERES_DG):
        return [gate]
    parts = []
    for kind, slots in KINDS[gate.kind].definition:
        *controls, target = (gate.targets[slot] for slot in slots)
        parts.append(Gate(kind, (*gate.controls, *controls), (target,)))
    return parts


def _opening_label(wire: Wire) -> str:
    name = shortened(wire.name)
    if wire.constant is not None and not wire.classical:
        return f"{name} = {wire.constant}"
    return (
        name
        if wire.input_label in (None, wire.name)
        else f"{name} ({shortened(wire.input_label or '')})"
    )


def _closing_label(wire: Wire) -> str:
    label = shortened(wire.output_label or "")
    if wire.garbage:
        return "garbage" if label in ("", "g", "garbage") else f"{label} (garbage)"
    return "0" if wire.ancilla else label


def _overview(netlist: Netlist) -> Overview:
    gates, blocks = netlist.gates, _few_blocks(netlist)
    uses = np.zeros((len(blocks), len(netlist.wires)), dtype=np.uint8)
    for row, block in zip(uses, blocks, strict=True):
        run = gates.slice(block.start, block.stop)
        row[run.wires()] = READ
        for from_end in range(1, int(TARGET_COUNTS.max()) + 1):
            row[run.operands[run.offsets[1:][TARGET_COUNTS[run.kinds] >= from_end] - from_end]] = (
                CHANGED
            )
    caption = f"{_title(netlist)} on {netlist.qubits:,} qubits, by blocks"
    wires = netlist.wires
    inputs = _runs([wire.input_label if wire.input_label != wire.name else None for wire in wires])
    outputs = _runs([_closing_label(w) if w.output_label != w.name else None for w in wires])
    names = [shortened(wire.name) for wire in wires]
    return Overview(names, blocks, uses, inputs, outputs, caption)


def _runs(labels: list[str | None]) -> list[Run]:
    """Return the labelled runs, or none if they are too many. A bare constant is no label."""
    runs = []
    shown = [shortened(label or "") for label in labels]
    for stem, members in groupby(range(len(shown)), lambda row: shown[row].rstrip("0123456789")):
        rows = list(members)
        first, last = shown[rows[0]], shown[rows[-1]]
        if stem:
            label = first if first == last else f"{first} to {last}"
            runs.append(Run(label, range(rows[0], rows[-1] + 1)))
    return runs if len(runs) <= _MOST_LABELLED_RUNS else []


def _few_blocks(netlist: Netlist) -> list[Block]:
    """The statements, joined if there are too many; or equal stretches if there are no names."""
    steps = [step for step in netlist.steps() if step.stop > step.start]
    if len(steps) < 2:
        edges = np.unique(
            np.linspace(0, len(netlist.gates), _MOST_BLOCKS // 2 + 1).astype(int)
        ).tolist()
        return [
            Block((f"{start:,} to {stop - 1:,}",), start, stop) for start, stop in pairwise(edges)
        ]
    size = -(-len(steps) // _MOST_BLOCKS)
    groups = [steps[start : start + size] for start in range(0, len(steps), size)]
    return [Block((_group_name(group),), group[0].start, group[-1].stop) for group in groups]


def _group_name(steps: list[Block]) -> str:
    more = f" (+{len(steps) - 1})" if len(steps) > 1 else ""
    return shortened("".join(steps[0].path), 32 - len(more)) + more
