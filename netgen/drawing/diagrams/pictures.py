"""Write a circuit diagram to a file, in the format that its extension names."""

import os
from pathlib import Path

from netgen.drawing.diagrams.layout import MOST_GATES_BY_DEFAULT, Diagram, lay_out
from netgen.drawing.diagrams.quantikz import as_latex_document, as_quantikz
from netgen.drawing.diagrams.scene import scene_of
from netgen.drawing.diagrams.svg import as_svg
from netgen.errors import FileError
from netgen.netlist import Netlist
from netgen.staging import staged_file

_LATEX_WRITERS = {".tex": as_latex_document, ".tikz": as_quantikz}
_SUFFIXES = (".svg", ".pdf", ".png", *_LATEX_WRITERS)


def draw(
    netlist: Netlist,
    path: str | os.PathLike[str],
    gates: range | None = None,
    by_blocks: bool = False,
) -> None:
    """Write a picture of a circuit.

    Args:
        netlist: The circuit.
        path: A .svg, .pdf or .png file, a .tex file for a whole quantikz document, or a .tikz
            file for the quantikz environment alone.
        gates: Draw only these gates, counted from 0.
        by_blocks: Draw by blocks even if the circuit is small.

    Raises:
        NetgenError: If the extension is unknown, or there are too many gates for the format.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise FileError(path, None, f"must end in one of {' '.join(_SUFFIXES)}")
    layout = lay_out(netlist, gates, by_blocks)
    if suffix in (".pdf", ".png"):
        from netgen.drawing.diagrams.painting import painted  # matplotlib is slow to load.

        painted(scene_of(layout)).save(path)
        return
    if suffix == ".svg":
        text = as_svg(layout)
    elif isinstance(layout, Diagram):
        text = _LATEX_WRITERS[suffix](layout)
    else:
        raise FileError(
            path,
            None,
            "quantikz shows single gates, and this circuit is drawn by blocks; choose gates with "
            f"--range 0:{MOST_GATES_BY_DEFAULT // 3}, or write .pdf",
        )
    with staged_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")
