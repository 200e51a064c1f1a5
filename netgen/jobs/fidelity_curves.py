"""The `fidelity` job: a source's fidelity at every rate, for several lengths of message."""

import operator
import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from netgen import progress
from netgen.compression.compressor import Compressor
from netgen.compression.fidelity import is_affordable
from netgen.compression.source import Source
from netgen.drawing.fidelity_plot import Curve, fidelity_plot
from netgen.drawing.plots import Plot, require_picture_name
from netgen.errors import NetgenError
from netgen.jobs.builds.spec import read_spec

DEFAULT_SIZES = (4, 10, 50, 200, 2000)
_MOST_POINTS, _MOST_CURVES = 200, 12


def plot_fidelity(
    source: Source,
    sizes: Iterable[int] = DEFAULT_SIZES,
    path: str | os.PathLike[str] | None = None,
) -> Plot:
    """Plot fidelity against rate, with the source's entropy marked.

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
    lengths = sorted(set(map(operator.index, sizes)))
    if not 1 <= len(lengths) <= _MOST_CURVES:
        raise NetgenError(f"a plot takes from 1 to {_MOST_CURVES} values of n")
    if path is not None:
        require_picture_name(path)
    entropy, *_ = (source.compression(n, n).entropy for n in lengths)  # This validates each n.
    with progress.step("working out fidelities"):
        plot = fidelity_plot([_curve(source, n) for n in lengths], entropy)
    if path is not None:
        plot.save(path)
    return plot


def source_in(spec: Path) -> Source:
    """Return the source of a spec's first compressor. Raises `FileError` if the spec is wrong."""
    compressor = read_spec(spec, figures_only=True)[0].subject
    assert isinstance(compressor, Compressor)  # With figures only, the reader allows nothing else.
    return compressor.source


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
    )
