"""The `fidelity` job: plots of what compressing a source achieves, and of what it costs."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from netgen import progress
from netgen.compression.fidelity import is_affordable
from netgen.compression.goal import DESIGNS, Goal
from netgen.compression.offers import Offers
from netgen.compression.scheme import Scheme
from netgen.compression.source import Source, valid_fidelity, valid_sizes
from netgen.drawing.compressor_plots import Curve, Point, cnots_plot, designs_plot, fidelity_plot
from netgen.drawing.plots import Plot, require_picture_name
from netgen.errors import NetgenError, TooLarge
from netgen.netlist import Netlist
from netgen.netlist.counts import count

PathOrNone = str | os.PathLike[str] | None

DEFAULT_SIZES = (4, 10, 50, 200, 2000)
DESIGN_SIZES = (4, 6, 8, 16, 32, 64, 128, 512, 2048)
_MOST_POINTS, _MOST_CURVES = 200, 12
_PLOTTED = tuple(name for name in DESIGNS if name != "best")
_QUICK = 300_000
"""The gates that a design builds in a few seconds."""
_MOST_GATES = {"direct": 20_000}
"""The same for the design that is synthesised from a table."""


def plot_fidelity(
    source: Source,
    sizes: Iterable[int] = DEFAULT_SIZES,
    path: PathOrNone = None,
) -> Plot:
    """Plot fidelity against rate, with the entropy and the fidelity of just dropping qubits.

    Args:
        source: The states to compress.
        sizes: The lengths n of a message. Each gets a curve, which is exact up to n = 13 and is
            otherwise a lower bound.
        path: A .svg, .pdf or .png file to write, if any.

    Returns:
        The plot, which shows itself in a notebook.

    Raises:
        NetgenError: If a size is out of range, or the file cannot be written.
    """
    lengths = _lengths(sizes, path)
    with progress.step("working out fidelities"):
        curves = [_curve(source, n) for n in lengths]
    return _saved(fidelity_plot(curves, source.compression(1, 1).entropy), path)


def plot_cnots(source: Source, n: int, keep: int, path: PathOrNone = None) -> Plot:
    """Plot fidelity against CNOTs for the searched compressors, like `plot_fidelity`."""
    (n,) = _lengths([n], path)
    figures, offers = source.compression(n, keep), Offers(source, Goal(n, keep, gates="cx"))
    schemes = map(offers.in_exact_basis, offers.searched_codes(figures.keep))
    points = [(count(_lowered(each, "cx")).cx, each.figures.fidelity) for each in schemes]
    ranking = count(_lowered(offers.keeping("lookup", figures.keep, None), "cx"))
    plot = cnots_plot(
        f"{n} qubits to {figures.keep}" + ("" if figures.fidelity_is_exact else " (lower bounds)"),
        points,
        figures.baseline_fidelity,
        figures.fidelity,
        f"f by the lookup design: {ranking.cx:,} CNOTs on {ranking.qubits} qubits",
    )
    return _saved(plot, path)


def plot_designs(
    source: Source, fidelity: float, sizes: Iterable[int] = DESIGN_SIZES, path: PathOrNone = None
) -> Plot:
    """Plot each design's Toffolis and rate against n, at one fidelity, like `plot_fidelity`."""
    lengths, fidelity = _lengths(sizes, path), valid_fidelity(fidelity)
    with progress.step("building compressors"):
        lines = {name: list(_points(source, fidelity, name, lengths)) for name in _PLOTTED}
    return _saved(designs_plot(lines, fidelity, source.compression(1, 1).entropy), path)


def _lengths(sizes: Iterable[int], path: PathOrNone) -> list[int]:
    """Validate the sizes and the file's name before any work is done."""
    lengths = sorted({valid_sizes(n, 1)[0] for n in sizes})
    if not 1 <= len(lengths) <= _MOST_CURVES:
        raise NetgenError(f"a plot takes from 1 to {_MOST_CURVES} values of n")
    if path is not None:
        require_picture_name(path)
    return lengths


def _saved(plot: Plot, path: PathOrNone) -> Plot:
    if path is not None:
        plot.save(path)
    return plot


def _lowered(scheme: Scheme, gates: str) -> Netlist:
    return scheme.cores.encoder.lowered(gates, False).netlist


def _points(source: Source, fidelity: float, design: str, lengths: list[int]) -> Iterator[Point]:
    """A design's line ends at its limit, or where its circuit would take long to build."""
    for n in lengths:
        try:
            scheme = Offers(source, Goal(n, fidelity=fidelity)).keeping_fewest(design, fidelity)
        except TooLarge:
            return
        if design != "blocks" and scheme.code.estimate().gates > _MOST_GATES.get(design, _QUICK):
            return
        yield Point(n, count(_lowered(scheme, "toffoli")).toffoli, scheme.figures.rate)


def _curve(source: Source, n: int) -> Curve:
    """A curve is all exact or all a bound, since a mixture would show a false step."""
    if is_affordable(n, 1) and not is_affordable(n, n - 1):
        source = replace(source, is_ensemble_known=False)
    keeps = np.unique(np.linspace(1, n, _MOST_POINTS).round().astype(int))
    points = [source.compression(n, keep) for keep in keeps]
    return Curve(
        n,
        [point.rate for point in points],
        [point.fidelity for point in points],
        all(point.fidelity_is_exact for point in points),
        [point.baseline_fidelity for point in points],
    )
