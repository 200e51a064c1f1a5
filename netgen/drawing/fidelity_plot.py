"""The plot of fidelity against rate, which shows Schumacher's theorem."""

from collections.abc import Sequence
from typing import NamedTuple

from netgen.drawing.plots import Plot


class Curve(NamedTuple):
    """The fidelity at each rate, for blocks of n qubits."""

    n: int
    rates: list[float]
    fidelities: list[float]
    is_exact: bool
    baselines: list[float]
    """The fidelity of just dropping qubits, at each rate."""


def fidelity_plot(curves: Sequence[Curve], entropy: float) -> Plot:
    """Return a plot with a line for each curve and its baseline, and the entropy marked."""
    from matplotlib import colormaps
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.6, 4), layout="constrained")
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
    dotted.set_label("just dropping qubits")
    axes.add_collection(dotted)
    label = f"von Neumann entropy, {entropy:.3f}"
    axes.axvline(entropy, color="#d55e00", linestyle="--", label=label)
    axes.set(xlim=(0, 1.02), ylim=(-0.02, 1.02))
    axes.set(xlabel="rate: qubits kept for each qubit of the message", ylabel="fidelity")
    axes.grid(color="#dddddd", linewidth=0.6)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False, title="qubits in a message")
    return Plot(figure)
