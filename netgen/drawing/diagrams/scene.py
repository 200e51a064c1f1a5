"""A laid-out circuit as lines, circles, rectangles and text, with their coordinates.

SVG, PDF and PNG are all rendered from this one scene. Lengths are in pixels, and y grows downward.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netgen.drawing.diagrams.layout import CHANGED, READ, Diagram, Overview, Run
from netgen.drawing.diagrams.symbols import Symbol
from netgen.netlist.arrays import stretches

BLACK, WHITE, DARK_GREY = "#000", "#fff", "#555"
BLUE, PALE_BLUE, GREY = "#0072b2", "#b5d8ec", "#d5d9dd"
FONT_SIZE, LETTER = 12, 7
"""The height of the text, and the width of a character with some room to spare."""

_WIDTH, _TOP = 960, 34
_COLUMN, _ROW = 26, 26
_FRAME_MARGIN = 11
_TALLEST_OVERVIEW = 420
_LINE_OF_TEXT = 14


class Line(NamedTuple):
    """A straight stroke between two points."""

    x1: float
    y1: float
    x2: float
    y2: float
    colour: str = BLACK


class Circle(NamedTuple):
    """A circle with a black outline."""

    x: float
    y: float
    radius: float
    fill: str = WHITE


class Rectangle(NamedTuple):
    """A rectangle, by its top left corner. A white one has a black outline."""

    x: float
    y: float
    width: float
    height: float
    fill: str = WHITE


class Text(NamedTuple):
    """Words centred on `y`. `anchor` says whether `x` is their start, middle or end."""

    x: float
    y: float
    words: str
    anchor: str = "start"
    colour: str = BLACK
    is_vertical: bool = False


Shape = Line | Circle | Rectangle | Text


class Scene(NamedTuple):
    """Shapes in the order in which they are painted."""

    width: float
    height: float
    title: str
    shapes: list[Shape]


def scene_of(layout: Diagram | Overview) -> Scene:
    """Return the shapes of a layout. A wide diagram is folded into several bands."""
    return _diagram(layout) if isinstance(layout, Diagram) else _overview(layout)


def row_labels(names: list[str], x: float, top: float, row: float) -> Iterator[Text]:
    """Yield as many of the names as have room beside rows of height `row`."""
    for index in range(0, len(names), math.ceil(_LINE_OF_TEXT / row)):
        yield Text(x, top + (index + 0.5) * row, names[index], "end")


def _diagram(diagram: Diagram) -> Scene:
    left = LETTER * max(map(len, diagram.opening_labels), default=0) + 20
    beyond = LETTER * max(map(len, diagram.closing_labels), default=0) + 16
    widths = [
        max(_box_width(symbol) for gate in column for symbol in gate) + 4
        for column in diagram.columns
    ]
    folds = _folds(widths, diagram.may_fold_before(), _WIDTH - left - beyond - _COLUMN)
    right = left + _COLUMN + max(sum(widths[index] for index in fold) for fold in folds)
    band = _ROW * (len(diagram.names) + 1)
    shapes: list[Shape] = [Text(8, 14, diagram.caption, colour=DARK_GREY)]
    for number, fold in enumerate(folds):
        top, x = _TOP + _ROW // 2 + number * band, left + _COLUMN / 2
        for row, name in enumerate(diagram.names if number else diagram.opening_labels):
            y = top + row * _ROW
            shapes.append(Text(left - 8, y, name, "end"))
            strands = (-1.5, 1.5) if diagram.is_classical[row] else (0,)
            shapes += (Line(left, y + dy, right, y + dy, "#888") for dy in strands)
            if fold is folds[-1] and diagram.closing_labels[row]:
                shapes.append(Text(right + 8, y, diagram.closing_labels[row]))
        for index in fold:
            for frame in (frame for frame in diagram.frames if frame.column == index):
                shapes += _frame(x, x + widths[index] + widths[index + 1], top, frame.rows)
            for symbols in diagram.columns[index]:
                shapes += _gate(symbols, x + widths[index] / 2, top)
            x += widths[index]
    width = max(right + beyond, LETTER * len(diagram.caption) + 8)
    return Scene(width, _TOP + len(folds) * band - _ROW // 2, diagram.caption, shapes)


def _folds(widths: list[int], may_fold: list[bool], room: int) -> list[list[int]]:
    """Split the columns into the fewest bands that fit, all of about the same width."""
    count = max(math.ceil(sum(widths) / room), 1)
    folds: list[list[int]] = [[] for _ in range(count)]
    band, done, total = 0, 0, sum(widths)
    for index, width in enumerate(widths):
        if may_fold[index]:
            band = (2 * done + width) * count // (2 * total)
        folds[band].append(index)
        done += width
    return folds


def _frame(left: float, right: float, top: float, rows: range) -> Iterator[Line]:
    upper, lower = top + rows[0] * _ROW - _FRAME_MARGIN, top + rows[-1] * _ROW + _FRAME_MARGIN
    yield from (Line(left + 2, y, right - 2, y, BLUE) for y in (upper, lower))
    yield from (Line(x, upper, x, lower, BLUE) for x in (left + 2, right - 2))


def _box_width(symbol: Symbol) -> int:
    return max(LETTER * len(symbol.label) + 8, _COLUMN - 4)


def _gate(symbols: list[Symbol], x: float, top: float) -> Iterator[Shape]:
    if len(symbols) > 1:
        yield Line(x, top + symbols[0].row * _ROW, x, top + symbols[-1].row * _ROW)
    for symbol in symbols:
        y = top + symbol.row * _ROW
        match symbol.shape:
            case "control" | "negative":
                yield Circle(x, y, 3.5, BLACK if symbol.shape == "control" else WHITE)
            case "not":
                yield from (Circle(x, y, 8), Line(x - 8, y, x + 8, y), Line(x, y - 8, x, y + 8))
            case "swap":
                yield from (Line(x - 5, y - dy, x + 5, y + dy) for dy in (5, -5))
            case _:
                width = _box_width(symbol)
                yield Rectangle(x - width / 2, y - 10, width, 20)
                yield Text(x, y, symbol.label, "middle")


def _overview(overview: Overview) -> Scene:
    labels = [block.path[0] for block in overview.blocks]
    before, beyond = _room_for(overview.inputs), _room_for(overview.outputs)
    left = before + LETTER * max(map(len, overview.names)) + 20
    column = min((_WIDTH - left - beyond - 8) / len(labels), 40)
    row = min(_TALLEST_OVERVIEW / len(overview.names), 16)
    bottom = _TOP + row * len(overview.names)
    step = math.ceil(1 / row)  # Wires thinner than a pixel are drawn together.
    uses = np.maximum.reduceat(overview.uses, range(0, len(overview.names), step), axis=1)
    caption = f"{overview.caption}. Dark: changed. Pale: only read."
    shapes: list[Shape] = [Text(8, 14, caption, colour=DARK_GREY)]
    shapes += row_labels(overview.names, left - 8, _TOP, row)
    for index, label in enumerate(labels):
        x, unit = left + index * column, step * row
        shapes += (
            Rectangle(x, _TOP + start * unit, column - 1.5, (stop - start) * unit, colour)
            for use, colour in ((READ, PALE_BLUE), (CHANGED, BLUE))
            for start, stop in stretches(uses[index] == use)
        )
        if index % math.ceil(_LINE_OF_TEXT / column) == 0:
            shapes.append(Text(x + column / 2, bottom + 6, label, "end", is_vertical=True))
    right = left + column * len(labels)
    shapes += _brackets(overview.inputs, before, row, "end")
    shapes += _brackets(overview.outputs, right + 6, row, "start")
    width = max(right + beyond, LETTER * len(caption)) + 8
    return Scene(width, bottom + LETTER * max(map(len, labels)) + 14, caption, shapes)


def _room_for(runs: list[Run]) -> int:
    return max((LETTER * len(run.label) + 16 for run in runs), default=0)


def _brackets(runs: list[Run], x: float, row: float, anchor: str) -> Iterator[Shape]:
    """Yield a bar beside each run of wires, and its label, moved down if it would overlap."""
    y = float(_TOP - _LINE_OF_TEXT)
    for label, rows in runs:
        top, bottom = _TOP + rows.start * row, _TOP + rows.stop * row
        y = max((top + bottom) / 2, y + _LINE_OF_TEXT)
        yield Rectangle(x, top + 1, 2, max(bottom - top - 2, 1), DARK_GREY)
        yield Text(x + 8 if anchor == "start" else x - 6, y, label, anchor)
