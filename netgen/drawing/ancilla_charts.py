"""The report's two charts of ancillas over time, as SVG.

Time is the index of a gate. It is cut into at most 400 slices, so that a chart stays small however
many gates there are.
"""

from collections.abc import Iterator

import numpy as np

from netgen.analysis.lifetimes import Lifetimes, constant_lines
from netgen.drawing.diagrams.layout import shortened
from netgen.drawing.diagrams.scene import BLUE, DARK_GREY, GREY, LETTER, PALE_BLUE, Text, row_labels
from netgen.drawing.diagrams.svg import document, element
from netgen.netlist import Netlist
from netgen.netlist.arrays import stretches

_WIDTH, _RIGHT, _TOP, _BELOW = 960, 40, 12, 44
_LIVE_HEIGHT, _LIFETIMES_HEIGHT = 200, 420
_MOST_SLICES, _MOST_ROWS = 400, 210


def live_chart(netlist: Netlist, lifetimes: Lifetimes) -> str:
    """Return a chart of how many ancillas are live: the fewest and the most in each slice."""
    gates, left = len(netlist.gates), _left(netlist)
    live, edges = lifetimes.live_counts(gates), _slice_edges(gates)
    top, bottom = max(int(live.max()), 1), _TOP + _LIVE_HEIGHT
    parts = []
    for counts, colour in ((np.maximum, PALE_BLUE), (np.minimum, BLUE)):
        heights = bottom - counts.reduceat(live, edges[:-1]) / top * _LIVE_HEIGHT
        steps = "".join(
            f"V{y:.1f}H{_x(edge, gates, left):.1f}"
            for y, edge in zip(heights, edges[1:], strict=True)
        )
        parts.append(f'<path d="M{left} {bottom}{steps}V{bottom}z" fill="{colour}"/>')
    for value in [*(tick for tick in _ticks(top) if tick < 0.92 * top), top]:
        y = bottom - value / top * _LIVE_HEIGHT
        parts.insert(0, f'<path d="M{left} {y:.1f}H{_WIDTH - _RIGHT}" stroke="{GREY}"/>')
        parts.append(element(Text(left - 8, y, f"{value:,}", "end")))
    parts += _time_axis(gates, left, bottom)
    return document(_WIDTH, bottom + _BELOW, "Live ancillas over time", parts)


def lifetime_chart(netlist: Netlist, lifetimes: Lifetimes) -> str:
    """Return a chart with a row for each ancilla, marked where it is live."""
    gates, lines, left = len(netlist.gates), constant_lines(netlist), _left(netlist)
    edges, per_row = _slice_edges(gates), -(-len(lines) // _MOST_ROWS)
    names = [shortened(netlist.wires[line].name) for line in lines[::per_row]]
    changes = np.zeros((len(names), len(edges)), dtype=np.int64)
    rows = np.searchsorted(lines, lifetimes.wires) // per_row
    np.add.at(changes, (rows, np.searchsorted(edges, lifetimes.starts, side="right") - 1), 1)
    np.add.at(changes, (rows, np.searchsorted(edges, lifetimes.stops)), -1)
    row = min(_LIFETIMES_HEIGHT / len(names), 16)
    path = "".join(
        f"M{_x(edges[start], gates, left):.1f} {_TOP + (index + 0.5) * row:.1f}"
        f"H{_x(edges[stop], gates, left):.1f}"
        for index, is_live in enumerate(np.cumsum(changes, axis=1)[:, :-1] > 0)
        for start, stop in stretches(is_live)
    )
    bottom = _TOP + row * len(names)
    parts = [
        f'<path d="{path}" stroke="{BLUE}" stroke-width="{row * (0.7 if row > 5 else 1):.1f}"/>'
    ]
    parts += [
        *map(element, row_labels(names, left - 8, _TOP, row)),
        *_time_axis(gates, left, bottom),
    ]
    return document(_WIDTH, bottom + _BELOW, "The lifetimes of each ancilla", parts)


def _left(netlist: Netlist) -> int:
    """The same for both charts, so that their time axes line up."""
    longest = max(len(shortened(netlist.wires[line].name)) for line in constant_lines(netlist))
    return LETTER * max(longest, 6) + 20


def _slice_edges(gates: int) -> list[int]:
    return sorted({gates * index // _MOST_SLICES for index in range(_MOST_SLICES + 1)})


def _x(gate: int, gates: int, left: int) -> float:
    return left + gate / gates * (_WIDTH - _RIGHT - left)


def _ticks(largest: int) -> range:
    steps = (digit * 10**power for power in range(12) for digit in (1, 2, 5))
    return range(0, largest + 1, next(step for step in steps if largest <= 7 * step))


def _time_axis(gates: int, left: int, y: float) -> Iterator[str]:
    yield f'<path d="M{left} {y:.1f}H{_WIDTH - _RIGHT}" stroke="#555"/>'
    for tick in _ticks(gates):
        yield f'<path d="M{_x(tick, gates, left):.1f} {y:.1f}v5" stroke="#555"/>'
        yield element(Text(_x(tick, gates, left), y + 14, f"{tick:,}", "middle"))
    yield element(Text((left + _WIDTH - _RIGHT) / 2, y + 32, "gate", "middle", DARK_GREY))
