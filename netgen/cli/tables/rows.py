"""Print the rows of a batch as a table, and work out the exit status.

Tables for people have the columns that matter most, a short verdict and a row of means. CSV and
JSON are for scripts, so they have every column, the whole verdict and the whole of each error.
"""

from argparse import Namespace
from collections.abc import Mapping, Sequence

from netgen.analysis.figures import TITLES
from netgen.cli.command import DIFFERENT, print_error, status_for
from netgen.cli.tables.means import geometric_means
from netgen.cli.tables.options import stem_of
from netgen.drawing.tables import data_table, json_text, render_table
from netgen.errors import CheckFailed, NetgenError, Undecided
from netgen.jobs.batch import Result, Row
from netgen.textfile import printable
from netgen.verify.verdict import Check

_FOR_SCRIPTS = ("csv", "json")
_MEAN = "geometric mean"
Cells = dict[str, object]


def print_table(
    rows: Sequence[Row],
    arguments: Namespace,
    shown: Sequence[str],
    about: Mapping[str, str] | None = None,
) -> int:
    """Print the table, and each error on standard error. Return the exit status.

    Args:
        rows: What `rows_of` or `rows_written` returned.
        arguments: Has the options that `add_table_options` added.
        shown: The columns for people, unless --columns chooses others.
        about: What holds for every row, such as {"library": "MCT"}. People get it below the
            table, and scripts in every row.
    """
    style, about = arguments.format or "table", about or {}
    errors = [row.outcome for row in rows if isinstance(row.outcome, NetgenError)]
    results = [row.outcome for row in rows if isinstance(row.outcome, Result)]
    for error in errors:
        print_error(error)
    columns = arguments.columns or (arguments.all_columns if style in _FOR_SCRIPTS else shown)
    has_one_folder = len({row.source.parent for row in rows}) == 1
    cells = [_cells(row, style, has_one_folder) for row in rows]
    mean, notes = _mean_row([each for each in cells if "error" not in each], columns)
    has_mean = arguments.means
    if has_mean is None:
        has_mean = style not in _FOR_SCRIPTS and len(results) > 1
    if style == "json" and not arguments.columns:
        print(_as_json(rows, columns, about, mean if has_mean else None))
    elif style in _FOR_SCRIPTS:
        lines = [{**each, **about} for each in ([*cells, mean] if has_mean else cells)]
        print(data_table(lines, ["file", *columns, *about, "error"], style))
    else:
        said = [f"{_title(key).capitalize()}: {value}." for key, value in about.items()]
        said += notes if has_mean else []
        titles = _titles(["file", *columns, "error"], style)
        print(render_table(cells, titles, style, mean if has_mean else None, said))
    if style == "table":
        _print_closing_lines(rows, results)
    if any(result.check is not None and not result.check for result in results):
        return DIFFERENT
    return status_for(*errors)


def _cells(row: Row, style: str, has_one_folder: bool) -> Cells:
    is_short = has_one_folder and style != "json"
    cells: Cells = {"file": row.source.name if is_short else str(row.source)}
    if isinstance(row.outcome, Result):
        verdict = _verdict(row.outcome.check, style)
        return cells | {**row.outcome.cells, "check": verdict, "seconds": row.seconds}
    if style in _FOR_SCRIPTS:
        return cells | {"error": str(row.outcome)}
    return cells | {"error": _mark(row), "check": _mark(row)}


def _verdict(check: Check | None, style: str) -> object:
    if style == "json":
        return None if check is None else check.to_json()
    if check is None:
        return "unchecked"
    if style == "csv":
        return str(check)
    return check.strength if check else "DIFFERS"


def _mark(row: Row) -> str:
    if isinstance(row.outcome, CheckFailed):
        return "DIFFERS"
    if isinstance(row.outcome, Undecided):
        return "undecided"
    return "not written" if row.target else "not read"


def _mean_row(cells: Sequence[Cells], columns: Sequence[str]) -> tuple[Cells, list[str]]:
    """Return the row, and a note for each figure whose mean leaves files out."""
    means = geometric_means(cells, columns)
    notes = {
        f"The mean of {_title(stem_of(column))} is over the {files:,} of {len(cells):,} files "
        "where it is above 0.": None
        for column, (_, files) in means.items()
        if files < len(cells)
    }
    return {"file": _MEAN} | {column: mean for column, (mean, _) in means.items()}, list(notes)


def _as_json(
    rows: Sequence[Row], columns: Sequence[str], about: Mapping[str, str], mean: Cells | None
) -> str:
    objects: list[Cells] = []
    for row in rows:
        entry: Cells = {"file": str(row.source)}
        if isinstance(row.outcome, NetgenError):
            entry["error"] = str(row.outcome)
        else:
            if row.target:
                entry["output"] = str(row.target)
            entry |= {**(row.outcome.data or row.outcome.cells), **about}
            extras = {"check": _verdict(row.outcome.check, "json"), "seconds": row.seconds}
            entry |= {key: value for key, value in extras.items() if key in columns}
        objects.append(entry)
    return json_text([*objects, mean] if mean else objects)


def _titles(columns: Sequence[str], style: str) -> dict[str, str]:
    """In a terminal, "depth before" is followed by just "after", to keep the table narrow."""
    titles = {}
    for previous, column in zip(["", *columns], columns, strict=False):
        figure = stem_of(column)
        side = column.removeprefix(figure).lstrip("_")
        if side and style == "table" and stem_of(previous) == figure:
            titles[column] = side
        elif side == "after" and f"{figure}_before" not in columns:
            titles[column] = _title(figure)
        else:
            titles[column] = f"{_title(figure)} {side}".rstrip()
    if "check" in columns:
        del titles["error"]  # The mark of a bad file stands in place of its verdict.
    return titles


def _title(key: str) -> str:
    return TITLES.get(key, key.replace("_", " "))


def _print_closing_lines(rows: Sequence[Row], results: Sequence[Result]) -> None:
    lines = []
    if rows and rows[0].target:
        folder = printable(str(rows[0].target.parent))
        lines.append(f"Wrote {len(results):,} of {len(rows):,} to {folder}.")
    if any(result.check is not None and result.check.assumptions for result in results):
        lines.append("Some checks make assumptions, which --format csv and --json state in full.")
    if lines:
        print("", *lines, sep="\n")
