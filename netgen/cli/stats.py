"""`netgen stats`: the figures of one circuit in full, or a row for each of many."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, Commands, add_command, print_error
from netgen.cli.tables.options import add_table_options

if TYPE_CHECKING:
    from netgen.analysis import Stats

_COLUMNS = (
    *("qubits", "ancillas", "peak_ancillas", "gates", "toffoli", "paired_toffoli"),
    *("unpaired_toffoli", "cx", "t", "measurements", "depth", "toffoli_depth", "t_depth"),
    *("quantum_cost", "qubits_times_depth", "constants", "garbage"),
)
_SHOWN = (
    *("qubits", "constants", "garbage", "gates", "toffoli", "cx", "t", "depth", "t_depth"),
    "quantum_cost",
)
_MOST_ROWS, _MOST_PATH_STEPS = 10, 6
"""The summary then fits one screen."""
_MOST_GATES_IN_TIMELINE = 1_000_000
"""Past this, the timeline is tens of megabytes of JSON, so it has to be asked for."""


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = ["netgen stats out/schumacher_n8_lookup.qasm", "netgen stats revlib/ --format csv"]
    parser = add_command(commands, "stats", "count qubits, gates, depth and cost", examples, run)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE|FOLDER")
    add_table_options(parser, _COLUMNS)
    parser.add_argument(
        "--verbose",
        action="store_true",
        help="add the cost of each part; in JSON, all timelines",
    )


def run(arguments: Namespace) -> int:
    """Print the figures, and return the exit status."""
    from netgen.analysis import stats
    from netgen.drawing.tables import json_text
    from netgen.formats import read
    from netgen.jobs.statistics import as_data

    first, *others = arguments.files
    is_table = arguments.columns or arguments.means or arguments.format not in (None, "json")
    if others or first.is_dir() or is_table:
        return _print_rows(arguments)
    netlist = read(first)
    figures = stats(netlist)
    if arguments.format == "json":
        has_timeline = arguments.verbose or figures.gates <= _MOST_GATES_IN_TIMELINE
        if not has_timeline:
            print_error("note: the circuit is large, so its timeline is left out; add --verbose")
        print(json_text({"file": str(first), **as_data(netlist, figures, has_timeline)}))
    else:
        print("\n\n".join(_summary(figures) + (_parts(figures) if arguments.verbose else [])))
    return DONE


def _print_rows(arguments: Namespace) -> int:
    from netgen.cli.tables.rows import print_table
    from netgen.jobs.statistics import stats_of_files

    rows = stats_of_files(arguments.files, arguments.verbose and arguments.format == "json")
    return print_table(rows, arguments, _SHOWN)


def _summary(figures: Stats) -> list[str]:
    from netgen.analysis.figures import PAIRED_NOTE, TITLES
    from netgen.drawing.tables import table

    totals = figures.shown_totals()
    sections = [table([(TITLES[name], value) for name, value in totals.items()])]
    if figures.gates:
        sections.append(table([("kind", "gates"), *figures.gates_by_kind.items()]))
    if "paired_toffoli" in totals:
        sections.append(PAIRED_NOTE)
    return sections


def _parts(figures: Stats) -> list[str]:
    from netgen.analysis.parts import cost_rows, grouped_path
    from netgen.drawing.diagrams.layout import shortened
    from netgen.drawing.tables import render_table

    tables = [cost_rows(figures, what, _MOST_ROWS) for what in ("statement", "subroutine")]
    sections = [render_table(rows, titles) for rows, titles in tables if rows]
    steps = [f"{shortened(name, 40)} ({length:,})" for name, length in grouped_path(figures)]
    if len(steps) > _MOST_PATH_STEPS:
        hidden = f"{len(steps) - _MOST_PATH_STEPS:,} more"
        steps[_MOST_PATH_STEPS // 2 : -_MOST_PATH_STEPS // 2] = [hidden]
    through = f", through {' > '.join(steps)}" if sections else ""
    return [*sections, f"critical path: {figures.depth:,} gates{through}"]
