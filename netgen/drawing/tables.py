"""Tables of figures, as aligned text, CSV, JSON, LaTeX or Markdown.

A cell is a number, a string, or None where there is no figure. Strings often come from users'
file names, so each format escapes them: they stay text in a spreadsheet, in TeX and in a browser.
"""

import csv
import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence

from netgen.textfile import printable

Row = Mapping[str, object]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")
_LATEX_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"{{{character}}}" for character in "[]*-`'"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def render_table(
    rows: Sequence[Row],
    titles: Mapping[str, str],
    style: str = "table",
    summary: Row | None = None,
    notes: Sequence[str] = (),
) -> str:
    """Return the rows in one of the styles table, csv, json, latex and markdown.

    `titles` gives the columns in order, as each one's key and its heading. CSV and JSON use the
    keys and keep every column, so that scripts can rely on them. The other styles are for people:
    they use the headings, leave out a figure that is 0 or missing throughout, and end with the
    `summary` row and the `notes`.
    """
    if style == "json":
        return json.dumps([{key: row.get(key) for key in titles} for row in rows], indent=2)
    if style == "csv":
        return _as_csv([list(titles), *([row.get(key) for key in titles] for row in rows)])
    keys = [key for key in titles if any(_has_figure(row, key) for row in rows)]
    cells: list[list[object]] = [[titles[key] for key in keys]]
    cells += ([row.get(key) for key in keys] for row in ([*rows, summary] if summary else rows))
    if style == "latex":
        return _as_latex(cells, summary is not None, notes)
    text = table(cells) if style == "table" else _as_markdown(cells)
    return "\n".join([text, "", *notes]) if notes else text


def data_table(rows: Sequence[Row], keys: Iterable[str], style: str = "csv") -> str:
    """Return these columns of the rows as CSV or JSON, which have no headings but the keys."""
    return render_table(rows, {key: key for key in keys}, style)


def table(rows: Sequence[Sequence[object]]) -> str:
    """Return the rows as aligned text. Columns that hold numbers line up on the right."""
    lines = _aligned([list(map(_shown, row)) for row in rows], _are_numbers(rows))
    return "\n".join("  ".join(line).rstrip() for line in lines)


def json_text(data: object, indent: str = "") -> str:
    """Return indented JSON, in which a list of whole numbers stays on one line."""
    inner = indent + "  "
    if isinstance(data, dict) and data:
        items = (f"{json.dumps(key)}: {json_text(value, inner)}" for key, value in data.items())
        return "{" + ",".join(f"\n{inner}{item}" for item in items) + f"\n{indent}}}"
    if isinstance(data, list | tuple) and data and not isinstance(data[0], int):
        return "[" + ",".join(f"\n{inner}{json_text(x, inner)}" for x in data) + f"\n{indent}]"
    return json.dumps(data)


def latex_text(text: str) -> str:
    """Return LaTeX that prints `text` as it is."""
    return printable(text).translate(_LATEX_ESCAPES)


def _has_figure(row: Row, key: str) -> bool:
    """The two columns of a figure before and after stay together, even if one is all 0."""
    figure, _, side = key.rpartition("_")
    if side in ("before", "after") and key in row:
        return bool(row.get(f"{figure}_before") or row.get(f"{figure}_after"))
    return bool(row.get(key))


def _shown(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.3f}" if round(abs(cell), 3) < 10 else f"{cell:,.1f}"
    return "" if cell is None else f"{cell:,}" if isinstance(cell, int) else printable(str(cell))


def _are_numbers(rows: Sequence[Sequence[object]]) -> list[bool]:
    columns = zip(*rows, strict=True)
    return [any(isinstance(cell, int | float) for cell in column) for column in columns]


def _aligned(cells: list[list[str]], are_numbers: list[bool]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [
        [
            cell.rjust(width) if is_number else cell.ljust(width)
            for cell, width, is_number in zip(row, widths, are_numbers, strict=True)
        ]
        for row in cells
    ]


def _as_csv(rows: Sequence[Sequence[object]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(_spreadsheet_cell, row) for row in rows)
    return stream.getvalue().removesuffix("\n")


def _spreadsheet_cell(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula, unless an apostrophe comes first."""
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if cell.lstrip(" ").startswith(_FORMULA_STARTS) else text


def _as_latex(rows: Sequence[Sequence[object]], has_summary: bool, notes: Sequence[str]) -> str:
    are_numbers = _are_numbers(rows)
    cells = [[latex_text(_shown(cell)) for cell in row] for row in rows]
    heading, *body = (" & ".join(line) + r" \\" for line in _aligned(cells, are_numbers))
    columns = "".join("r" if is_number else "l" for is_number in are_numbers)
    rule = r"\hline"
    if has_summary:
        body.insert(-1, rule)
    below = [rf"\multicolumn{{{len(columns)}}}{{l}}{{{latex_text(note)}}} \\" for note in notes]
    opening = [rf"\begin{{tabular}}{{{columns}}}", rule, heading, rule]
    return "\n".join([*opening, *body, rule, *below, r"\end{tabular}"])


def _as_markdown(rows: Sequence[Sequence[object]]) -> str:
    are_numbers = _are_numbers(rows)
    # An underscore inside a word is plain text, and benchmark names are full of them.
    special = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")
    cells = [[special.sub(r"\\\g<0>", _shown(cell)) for cell in row] for row in rows]
    cells.insert(1, ["--:" if is_number else "---" for is_number in are_numbers])
    return "\n".join(f"| {' | '.join(line)} |" for line in _aligned(cells, are_numbers))
