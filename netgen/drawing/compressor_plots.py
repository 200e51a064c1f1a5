"""Plots of compressors: fidelity against rate or CNOTs, and Toffolis and rate against n."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, cycle
from typing import NamedTuple

from netgen.drawing.plots import Plot, new_figure, styled

_BLUE, _ORANGE, _GREY = "#0072b2", "#d55e00", "#666666"
_COLOURS = ("#009e73", "#cc79a7", _BLUE, "#e69f00", "#56b4e9", "#000000", "#999933", "#882255")
"""Okabe and Ito's, and two more, which colour-blind readers can tell apart."""
_MARKERS = "osD^v<>x"
_DROPPING = "just dropping qubits"


class Curve(NamedTuple):
    """The fidelity at each rate, for blocks of n qubits."""

    n: int
    rates: list[float]
    fidelities: list[float]
    is_exact: bool
    baselines: list[float]
    """The fidelity of just dropping qubits, at each rate."""


class Point(NamedTuple):
    """A compressor for messages of n qubits."""

    n: int
    toffolis: int
    rate: float


def fidelity_plot(curves: Sequence[Curve], entropy: float) -> Plot:
    """Return a plot with a line for each curve and its baseline, and the entropy marked."""
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection

    figure = new_figure(7.6, 4)
    axes = figure.add_subplot()
    colours = []
    for index, curve in enumerate(curves):
        colour = colormaps["viridis"](0.8 - 0.8 * index / max(len(curves) - 1, 1))
        colours.append(colour)
        axes.plot(
            curve.rates,
            curve.fidelities,
            color=colour,
            marker="o" if len(curve.rates) <= 16 else "",
            markersize=4,
            label=f"n = {curve.n:,}" + ("" if curve.is_exact else " (lower bound)"),
        )
    baselines = [list(zip(curve.rates, curve.baselines, strict=True)) for curve in curves]
    dotted = LineCollection(baselines, colors=colours, linestyles=":", linewidths=1.2)
    dotted.set_label(_DROPPING)
    axes.add_collection(dotted)
    label = f"von Neumann entropy, {entropy:.3f}"
    axes.axvline(entropy, color=_ORANGE, linestyle="--", label=label)
    axes.set(xlim=(0, 1.02), ylim=(-0.02, 1.02))
    axes.set(xlabel="rate: qubits kept for each qubit of the message", ylabel="fidelity")
    figure.legend(loc="outside right upper", frameon=False, title="qubits in a message")
    return styled(figure)


def cnots_plot(
    title: str, points: Sequence[tuple[int, float]], baseline: float, of_f: float, f_label: str
) -> Plot:
    """Return the plot of the searched circuits' (CNOTs, fidelity), with two levels to compare."""
    from matplotlib.ticker import MaxNLocator

    figure = new_figure(6.4, 4)
    axes = figure.add_subplot(title=title, xlabel="CNOTs in the encoder", ylabel="fidelity")
    cnots, fidelities = zip(*sorted(points), strict=True)
    best = list(accumulate(fidelities, max))
    axes.step(cnots, best, "o-", where="post", color=_BLUE, ms=4, label="searched circuits")
    axes.axhline(of_f, color=_ORANGE, linestyle="--", label=f_label)
    axes.axhline(baseline, color=_GREY, linestyle=":", label=_DROPPING)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    figure.legend(loc="outside lower center", frameon=False, ncols=2)
    return styled(figure)


def designs_plot(lines: Mapping[str, Sequence[Point]], fidelity: float, entropy: float) -> Plot:
    """Return a plot of Toffolis and one of rate, against n, with a line for each design."""
    from matplotlib.ticker import StrMethodFormatter

    figure = new_figure(9.6, 4)
    costs, rates = figure.subplots(1, 2, sharex=True)
    looks = cycle(zip(_COLOURS, _MARKERS, strict=True))
    for design, points in lines.items():
        sizes, shares = [point.n for point in points], [point.rate for point in points]
        if design == "drop":
            rates.plot(sizes, shares, ":", color=_GREY, label=_DROPPING)
        elif points:
            colour, marker = next(looks)
            # A circuit without Toffolis has no place on a logarithmic axis.
            toffolis = [point.toffolis or float("nan") for point in points]
            costs.plot(sizes, toffolis, color=colour, marker=marker, ms=4)
            rates.plot(sizes, shares, color=colour, marker=marker, ms=4, label=design)
    rates.axhline(entropy, color=_ORANGE, linestyle="--", label=f"entropy, {entropy:.3f}")
    costs.set(ylabel="Toffolis in the encoder", yscale="log")
    rates.set(ylabel="rate: the share of the qubits that is kept")
    for axes in (costs, rates):
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        axes.set_xlabel("n, the qubits in a message")
    figure.legend(loc="outside right upper", frameon=False, title=f"fidelity {fidelity:.4g}")
    return styled(figure)
