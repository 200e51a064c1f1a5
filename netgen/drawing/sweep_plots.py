"""The plots of a sweep: cost against n, and cost against qubits for f or for a user's file."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from netgen.drawing.plots import Plot, new_figure, styled
from netgen.textfile import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure

Row = dict[str, Any]
"""One circuit's figures, by the column names of sweep.csv."""


class _Look(NamedTuple):
    colour: str
    marker: str
    meaning: str


_LOOKS = {
    "lookup": _Look("#0072b2", "o", "few Toffolis"),
    "shallow": _Look("#cc79a7", "D", "low depth"),
    "direct": _Look("#e69f00", "P", "no ancillas"),
    "paper": _Look("#d55e00", "s", "Cleve and DiVincenzo's circuit"),
    "paper-sqrt": _Look("#009e73", "^", "their circuit with fewer ancillas"),
    "best": _Look("#333333", "x", "the cheapest design at each size"),
}
_TITLES = {"toffoli": "Toffolis", "depth": "depth", "gates": "gates in all", "qubits": "qubits"}
_PRINTED_FORMULAS: dict[tuple[str, str], Callable[[int], float]] = {
    ("paper", "gates"): lambda n: 5 / 3 * n**3,
    ("paper", "qubits"): lambda n: 2 * n + (n - 1).bit_length(),
    ("paper-sqrt", "gates"): lambda n: 8 / 3 * n**3,
    ("paper-sqrt", "qubits"): lambda n: n + 2 * n**0.5,
}
_FILE_PANELS: tuple[dict[str, str], ...] = (
    {"toffoli": "Toffolis"},
    {"lowered_t": "T gates", "lowered_cx": "CNOTs once lowered"},
    {"lowered_depth": "depth once lowered", "depth": "depth"},
)
"""Each panel shows the first of its figures that the rows have."""
_MOST_TICKS = 8


def cost_plot(rows: Sequence[Row]) -> Plot:
    """Return each design's Toffolis, depth, gates and qubits against n, without a qubit budget.

    The formulas that the paper prints for its own two designs are drawn as dotted lines.
    """
    rows = [row for row in rows if not row["max_qubits"]]
    sizes = sorted({row["n"] for row in rows})
    figure = new_figure(9.6, 7.4)
    for index, (column, title) in enumerate(_TITLES.items()):
        axes = figure.add_subplot(2, 2, index + 1, xlabel="n, the number of data qubits")
        _draw_designs(axes, rows, "n", column)
        for design in dict.fromkeys(row["design"] for row in rows):
            if formula := _PRINTED_FORMULAS.get((design, column)):
                label, colour = f"{design}, by the paper's formula", _LOOKS[design].colour
                axes.plot(sizes, list(map(formula, sizes)), ":", c=colour, label=label)
        axes.set(xscale="log", ylabel=title)
        axes.set_xticks(ticks := sizes[:: -(-len(sizes) // _MOST_TICKS)], map(str, ticks))
        axes.set_xticks([], minor=True)
    return _finished(figure, "The cost of f as n grows")


def frontier_plot(rows: Sequence[Row]) -> Plot:
    """Return Toffolis against qubits and depth against qubits, at the n with the most circuits."""
    n = max({row["n"] for row in rows}, key=lambda n: (sum(row["n"] == n for row in rows), n))
    figure = new_figure(9.6, 4.6)
    for index, column in enumerate(("toffoli", "depth")):
        axes = figure.add_subplot(1, 2, index + 1, xlabel="qubits, ancillas included")
        _draw_designs(axes, [row for row in rows if row["n"] == n], "qubits", column)
        axes.set(ylabel=_TITLES[column])
        axes.locator_params("x", integer=True, min_n_ticks=1)
    return _finished(figure, f"What more qubits buy at n = {n}. Each point is one circuit.")


def file_frontier_plot(rows: Sequence[Row], name: str) -> Plot:
    """Return the least Toffolis, T gates and depth within each number of qubits, as staircases."""
    panels = []
    for choices in _FILE_PANELS:
        present = [key for key in choices if any(key in row for row in rows)]
        panels += [(key, choices[key]) for key in present[:1]]
    figure = new_figure(9.6, 3.6)
    for index, (key, title) in enumerate(panels):
        axes = figure.add_subplot(1, len(panels), index + 1, xlabel="qubits", ylabel=title)
        known = [row for row in rows if key in row]
        qubits, figures = ([row[column] for row in known] for column in ("qubits", key))
        axes.step(qubits, figures, where="post", c=_LOOKS["lookup"].colour, marker="o", ms=5)
        _scale_logarithmically(axes, figures)
        axes.locator_params("x", integer=True, min_n_ticks=1, nbins=6)
    return _finished(figure, f"What more qubits buy for {printable(name)}")


def _draw_designs(axes: Axes, rows: Sequence[Row], across: str, up: str) -> None:
    for design, (colour, marker, meaning) in _LOOKS.items():
        if points := sorted({(row[across], row[up]) for row in rows if row["design"] == design}):
            label = f"{design}: {meaning}"
            axes.plot(*zip(*points, strict=True), c=colour, marker=marker, ms=5, label=label)
    _scale_logarithmically(axes, [row[up] for row in rows])


def _scale_logarithmically(axes: Axes, figures: Sequence[int]) -> None:
    if all(figures):
        axes.set_yscale("log")
    else:  # A logarithmic axis has no place for 0.
        axes.set_yscale("symlog", linthresh=1, linscale=0.3)


def _finished(figure: Figure, title: str) -> Plot:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        _tick_in_plain_numbers(axes.yaxis)
        handles, labels = axes.get_legend_handles_labels()
        entries |= zip(labels, handles, strict=True)
    figure.suptitle(title, parse_math=False)
    if entries:
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=3, frameon=False)
    return styled(figure)


def _tick_in_plain_numbers(axis: Axis) -> None:
    """Label a logarithmic axis 10, 20, 50 and so on, as finely as leaves the labels room."""
    from matplotlib.ticker import MaxNLocator

    low, high = axis.get_view_interval()
    for steps in ((1, 2, 5), (1,)):
        ticks = [0, *(step * 10**power for power in range(12) for step in steps)]
        ticks = [tick for tick in ticks if low <= tick <= high]
        if len(ticks) <= _MOST_TICKS:
            break
    if len(ticks) < 3:
        even = MaxNLocator(5, integer=True, min_n_ticks=1).tick_values(low, high)
        ticks = [round(tick) for tick in even if max(low, 0) <= tick <= high]
    axis.set_ticks(ticks, [f"{tick:,}" for tick in ticks])
    axis.set_ticks([], minor=True)
