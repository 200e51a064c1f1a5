"""`netgen stats`: the figures of one circuit in full, or a row for each of many."""

from __future__ import annotations

import json
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, Commands, add_command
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


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = ["netgen stats out/schumacher_n8_lookup.qasm", "netgen stats revlib/ --format csv"]
    parser = add_command(commands, "stats", "count qubits, gates, depth and cost", examples, run)
    parser.add_argument("files", type=Path, nargs="+", metavar="FILE|FOLDER")
    add_table_options(parser, _COLUMNS)
    parser.add_argument(
        "--verbose", action="store_true", help="for one file, add the cost of each of its parts"
    )


def run(arguments: Namespace) -> int:
    """Print the figures, and return the exit status."""
    from netgen.analysis import stats
    from netgen.formats import read

    first, *others = arguments.files
    if others or first.is_dir() or arguments.columns or arguments.format not in (None, "json"):
        return _print_rows(arguments)
    figures = stats(read(first))
    if arguments.format == "json":
        print(json.dumps({"file": str(first), **figures.as_dict()}, indent=2))
    else:
        print("\n\n".join(_summary(figures) + (_parts(figures) if arguments.verbose else [])))
    return DONE


def _print_rows(arguments: Namespace) -> int:
    from netgen.cli.tables.rows import print_table
    from netgen.jobs.statistics import stats_of_files

    return print_table(stats_of_files(arguments.files), arguments, _SHOWN)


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

    sections = [
        render_table(*cost_rows(figures, what, _MOST_ROWS))
        for what, costs in (("statement", figures.statements), ("subroutine", figures.subroutines))
        if len(costs) > 1
    ]
    steps = [f"{shortened(name, 40)} ({length:,})" for name, length in grouped_path(figures)]
    if len(steps) > _MOST_PATH_STEPS:
        hidden = f"{len(steps) - _MOST_PATH_STEPS:,} more"
        steps[_MOST_PATH_STEPS // 2 : -_MOST_PATH_STEPS // 2] = [hidden]
    through = f", through {' > '.join(steps)}" if len(figures.statements) > 1 else ""
    return [*sections, f"critical path: {figures.depth:,} gates{through}"]
