"""A matplotlib figure that can be saved as SVG, PDF or PNG, and that shows itself in a notebook.

The same figure always gives the same bytes, because dates and random identifiers are left out.
"""

from __future__ import annotations

import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netgen.errors import FileError
from netgen.staging import staged_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_METADATA: dict[str, dict[str, Any]] = {
    ".svg": {"Date": None, "Creator": None, "Type": None, "Format": None},
    ".pdf": {"CreationDate": None},
    ".png": {},
}
# Journals refuse the Type 3 fonts that matplotlib embeds by default; 42 is TrueType.
_SETTINGS: dict[Any, Any] = {"svg.hashsalt": "netgen", "svg.fonttype": "none", "pdf.fonttype": 42}
_DOTS_PER_INCH, _MOST_DOTS = 200, 16_000


@dataclass(frozen=True)
class Plot:
    """A finished plot. `figure` is the matplotlib figure, which you may restyle before saving."""

    figure: Figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the plot to a .svg, .pdf or .png file. Raises `FileError` for any other name."""
        suffix = require_picture_name(path)
        with staged_file(path) as scratch:
            scratch.write_bytes(self._rendered(suffix))

    def _repr_svg_(self) -> str:
        return self._rendered(".svg").decode()

    def _rendered(self, suffix: str) -> bytes:
        import matplotlib

        stream = io.BytesIO()
        resolution = min(_DOTS_PER_INCH, _MOST_DOTS / max(self.figure.get_size_inches()))
        with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph")  # A user's label may be in any script.
            self.figure.savefig(
                stream, format=suffix[1:], dpi=resolution, metadata=_METADATA[suffix]
            )
        return stream.getvalue()


def new_figure(width: float, height: float) -> Figure:
    """Return an empty figure of this size in inches."""
    from matplotlib.figure import Figure  # It is slow to load.

    return Figure(figsize=(width, height), layout="constrained")


def styled(figure: Figure) -> Plot:
    """Return the figure as a plot, with a pale grid and no frame at the top or on the right."""
    for axes in figure.axes:
        axes.grid(color="#dddddd", linewidth=0.6)
        axes.spines[["top", "right"]].set_visible(False)
    return Plot(figure)


def require_picture_name(path: str | os.PathLike[str]) -> str:
    """Return the path's extension. Raises `FileError` unless a plot can be saved under it."""
    suffix = Path(path).suffix.lower()
    if suffix not in _METADATA:
        raise FileError(path, None, f"must end in one of {' '.join(_METADATA)}")
    return suffix
