"""Circuit diagrams in plain text, drawn with box characters and folded to the terminal's width."""

from collections.abc import Iterator

import numpy as np

from netgen.drawing.diagrams.layout import Diagram, Overview, lay_out
from netgen.drawing.diagrams.symbols import Symbol
from netgen.drawing.tables import table
from netgen.netlist import Netlist

_GLYPHS = {"control": "●", "negative": "○", "not": "⊕", "swap": "×"}  # noqa: RUF001
_USES = "·░█"
_NARROWEST_STRIP = 16
IN_ASCII = str.maketrans("●○⊕×─│┼═╪†…·░█", "*o+x-||=|'~.-#") | {ord("π"): "p"}  # noqa: RUF001


def draw_text(
    netlist: Netlist, gates: range | None = None, by_blocks: bool = False, width: int = 100
) -> str:
    """Draw a small circuit gate by gate, and a large one by blocks.

    Args:
        netlist: The circuit.
        gates: Draw only these gates, counted from 0.
        by_blocks: Draw by blocks even if the circuit is small.
        width: The number of characters after which the diagram is folded.

    Returns:
        The lines of the picture, joined by line feeds.

    Raises:
        NetgenError: If the range is empty or holds more than 5,000 gates.
    """
    drawing = lay_out(netlist, gates, by_blocks)
    lines = _diagram(drawing, width) if isinstance(drawing, Diagram) else _overview(drawing, width)
    return "\n".join([drawing.caption, *(line.rstrip() for line in lines)])


def _diagram(diagram: Diagram, width: int) -> Iterator[str]:
    margin = max(map(len, diagram.opening_labels), default=0)
    strokes = ["═" if is_classical else "─" for is_classical in diagram.is_classical]

    def left_edge(labels: list[str]) -> list[str]:
        return [
            text
            for label, stroke in zip(labels, strokes, strict=True)
            for text in (" " * (margin + 2), f"{label:>{margin}} {stroke}")
        ]

    lines = left_edge(diagram.opening_labels)
    width -= max(map(len, diagram.closing_labels), default=0)
    for index, cells in enumerate(_unbroken_parts(diagram, strokes)):
        if len(lines[0]) + len(cells[0]) > width and index:
            yield from (*lines, "")
            lines = left_edge(diagram.names)
        lines = [line + cell for line, cell in zip(lines, cells, strict=True)]
    endings = (text for label in diagram.closing_labels for text in ("", f" {label}"))
    yield from (line + ending for line, ending in zip(lines, endings, strict=True))


def _unbroken_parts(diagram: Diagram, strokes: list[str]) -> list[list[str]]:
    """Return the text of each column. The two of a frame are joined, inside brackets."""
    parts = {index: _column(column, strokes) for index, column in enumerate(diagram.columns)}
    framed_lines: dict[int, set[int]] = {}
    for column, rows in diagram.frames:
        framed_lines.setdefault(column, set()).update(2 * row + 1 for row in rows)
    for column, framed in framed_lines.items():
        joined = []
        for line, (first, second) in enumerate(zip(parts[column], parts[column + 1], strict=True)):
            fill = second[-1]
            opening, closing = "[]" if line in framed else (fill, fill)
            joined.append(opening + first + second[:-1] + closing + fill)
        parts[column] = joined
        del parts[column + 1]
    return list(parts.values())


def _column(column: list[list[Symbol]], strokes: list[str]) -> list[str]:
    """Two lines for each wire: the gap above it, and the wire."""
    marks = [mark for stroke in strokes for mark in (" ", stroke)]
    for symbols in column:
        for line in range(2 * symbols[0].row + 2, 2 * symbols[-1].row + 1):
            marks[line] = {" ": "│", "─": "┼", "═": "╪"}[marks[line]]
        for symbol in symbols:
            marks[2 * symbol.row + 1] = _GLYPHS.get(symbol.shape, f"[{symbol.label}]")
    size = max(map(len, marks))
    before, fills = (size - 1) // 2, (fill for stroke in strokes for fill in (" ", stroke))
    return [
        (fill * (before - (len(mark) - 1) // 2) + mark).ljust(size + 1, fill)
        for mark, fill in zip(marks, fills, strict=True)
    ]


def _overview(overview: Overview, width: int) -> Iterator[str]:
    heading = ["block", "first gate", "gates"]
    rows = [[block.path[0], block.start, block.stop - block.start] for block in overview.blocks]
    top, *lines = table([heading, *rows]).splitlines()
    step = -(-len(overview.names) // max(width - len(top) - 2, _NARROWEST_STRIP))
    strips = np.maximum.reduceat(overview.uses, range(0, len(overview.names), step), axis=1)
    yield f"{top}  {overview.names[0]} to {overview.names[-1]}"
    for line, strip in zip(lines, strips.tolist(), strict=True):
        yield f"{line}  {''.join(_USES[use] for use in strip)}"
    yield f"█ changed, ░ only read; {step} qubit(s) to a character. Use --range to see gates."
    for side, runs in (("Inputs", overview.inputs), ("Outputs", overview.outputs)):
        if runs:
            places = (f"{label} on {_span(overview.names, rows)}" for label, rows in runs)
            yield f"{side}: {'; '.join(places)}."


def _span(names: list[str], rows: range) -> str:
    return names[rows[0]] if len(rows) == 1 else f"{names[rows[0]]} to {names[rows[-1]]}"
