"""Circuit diagrams as LaTeX, for the quantikz package.

A diagram is a matrix with a row for each wire. Only commands that both version 0.9 and version 1
of the package know are used. A long circuit is folded into several matrices.
"""

from collections.abc import Iterator
from itertools import pairwise

from netgen.drawing.diagrams.layout import Diagram
from netgen.drawing.diagrams.symbols import Symbol
from netgen.drawing.tables import latex_text

_COLUMNS_IN_A_BAND = 24
_FRAME = "steps=2,style={dashed,inner sep=-1pt}"
_MARKS = {
    "control": r"\control{}",
    "negative": r"\ocontrol{}",
    "not": r"\targ{}",
    "swap": r"\targX{}",
    "meter": r"\meter{}",
}
_NAMES = {"Rx": "R_x", "Ry": "R_y", "~X": r"\tilde{X}", "|0>": r"|0\rangle"}
_OPENING = r"""\documentclass[border=4pt,varwidth=\maxdimen]{standalone}
\usepackage{tikz}
\usetikzlibrary{quantikz}
\begin{document}
"""


def as_quantikz(diagram: Diagram) -> str:
    """Return the quantikz environments alone, to be included in a paper."""
    may_fold = diagram.may_fold_before()
    starts = [0]
    for column in range(_COLUMNS_IN_A_BAND, len(diagram.columns), _COLUMNS_IN_A_BAND):
        starts.append(column if may_fold[column] else column - 1)
    bands = (
        "\\begin{quantikz}[row sep={0.7cm,between origins}, column sep=0.3cm]\n"
        + " \\\\\n".join(_rows(diagram, start, stop))
        + "\n\\end{quantikz}\n"
        for start, stop in pairwise([*starts, len(diagram.columns)])
    )
    return f"% {diagram.caption}\n" + "\n\\bigskip\n".join(bands)


def as_latex_document(diagram: Diagram) -> str:
    """Return a whole document that pdflatex turns into a cropped picture."""
    return f"{_OPENING}{as_quantikz(diagram)}\\end{{document}}\n"


def _rows(diagram: Diagram, start: int, stop: int) -> Iterator[str]:
    plain = [r"\cw" if is_classical else r"\qw" for is_classical in diagram.is_classical]
    columns = [_cells(column, plain) for column in diagram.columns[start:stop]]
    for column, rows in diagram.frames:
        if start <= column < stop:
            columns[column - start][rows[0]] += rf" \gategroup[{len(rows)},{_FRAME}]{{}}"
    for row, name in enumerate(diagram.names if start else diagram.opening_labels):
        closing = diagram.closing_labels[row] if stop >= len(diagram.columns) else ""
        end = plain[row] + (rf" \rstick{{{_label(closing)}}}" if closing else "")
        yield " & ".join([rf"\lstick{{{_label(name)}}}", *(cells[row] for cells in columns), end])


def _cells(column: list[list[Symbol]], plain: list[str]) -> list[str]:
    cells = list(plain)
    for symbols in column:
        for symbol in symbols:
            is_bit = plain[symbol.row] == r"\cw"
            cells[symbol.row] = _mark_on_bit(symbol) if is_bit else _mark(symbol)
        for upper, lower in pairwise(symbols):
            link = "vcw" if plain[lower.row] == r"\cw" else "vqw"
            cells[upper.row] += rf" \{link}{{{lower.row - upper.row}}}"
    return cells


def _mark(symbol: Symbol) -> str:
    if symbol.shape in _MARKS:
        return _MARKS[symbol.shape]
    name = _NAMES.get(symbol.name, symbol.name.replace("†", r"^\dagger"))
    angles = ", ".join(symbol.angles).replace("π", r"\pi")
    return rf"\gate{{{name}({angles})}}" if angles else rf"\gate{{{name}}}"


def _mark_on_bit(symbol: Symbol) -> str:
    """The package's own controls would draw a quantum wire over the classical one."""
    style = {"control": "|[phase]|", "negative": "|[ophase]|"}.get(symbol.shape, "")
    return rf"{style} \cw".lstrip()


def _label(text: str) -> str:
    """pdflatex stops at most characters outside Latin-1."""
    return latex_text(text.replace("…", "...").encode("ascii", "replace").decode())
