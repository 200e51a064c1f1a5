"""The options that choose a table's style and columns, and that ask for a folder of results."""

from argparse import ArgumentTypeError, BooleanOptionalAction
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from netgen.cli.command import Parser, comma_list

STYLES = ("table", "csv", "json", "latex", "markdown")
CIRCUIT_COLUMNS = (
    "qubits",
    "constants",
    "garbage",
    "gates",
    "toffoli",
    "cx",
    "t",
    "depth",
    "toffoli_depth",
    "t_depth",
    "measurements",
    "quantum_cost",
)
"""Cells that `circuit_figures` gives. A table may also have "check" and "seconds"."""


def add_table_options(parser: Parser, columns: Sequence[str]) -> None:
    """Add --format, --json, --columns and --means. `columns` lists all that the table can have."""
    styles = parser.add_mutually_exclusive_group()
    styles.add_argument("--format", choices=STYLES, help="print one row for each file")
    styles.add_argument(
        "--json",
        action="store_const",
        const="json",
        dest="format",
        help="the same as --format json",
    )
    parser.add_argument(
        "--columns",
        type=partial(_chosen, columns),
        metavar="LIST",
        help=f"the table's columns, from {', '.join(_stems(columns))}",
    )
    parser.add_argument(
        "--means",
        action=BooleanOptionalAction,
        help="end with a row of geometric means (default: except in csv and json)",
    )
    parser.set_defaults(all_columns=tuple(columns))


def is_folder(output: str) -> bool:
    """Return whether the text given to -o names a folder, which need not exist yet."""
    return output.endswith(("/", "\\")) or Path(output).is_dir()


def before_and_after(names: Iterable[str]) -> list[str]:
    """Return the two columns that each figure has in a comparison."""
    return [f"{name}_{side}" for name in names for side in ("before", "after")]


def stem_of(column: str) -> str:
    """Return the figure that a column such as "depth_after" is about."""
    figure, _, side = column.rpartition("_")
    return figure if side in ("before", "after", "ratio") else column


def _stems(columns: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(map(stem_of, columns)))


def _chosen(columns: Sequence[str], text: str) -> list[str]:
    chosen = []
    for name in comma_list(text):
        if name in columns:
            chosen.append(name)
        elif f"{name}_before" in columns:
            chosen += before_and_after([name])
        elif name != "file":
            raise ArgumentTypeError(f"no column {name!r}; choose from {', '.join(_stems(columns))}")
    if not chosen:
        raise ArgumentTypeError("name at least one column")
    return chosen
