"""The `stats` job: read circuit files and count their figures."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from netgen.analysis.figures import Stats, marked_lines, stats
from netgen.analysis.timing import timeline
from netgen.formats.registry import read
from netgen.jobs.batch import Result, Row, circuit_files, rows_of, size_in_bytes
from netgen.netlist import Netlist

_BYTES_WORTH_PROCESSES = 500_000
"""Reading this much takes about as long as starting the processes."""


def stats_of_files(paths: Iterable[Path], with_timelines: bool = False) -> list[Row]:
    """Return a row of figures for each file. A folder stands for the circuits in it."""
    files = circuit_files(paths)
    is_large = sum(map(size_in_bytes, files)) > _BYTES_WORTH_PROCESSES
    return rows_of("files", partial(_result, with_timelines), files, is_large)


def as_data(netlist: Netlist, figures: Stats, with_timeline: bool) -> dict[str, Any]:
    """Return what `stats --json` shows of a circuit with these figures."""
    data = figures.as_dict() | marked_lines(netlist)
    if with_timeline:
        data["timeline"] = timeline(netlist).as_dict()
    return data


def _result(with_timeline: bool, path: Path) -> Result:
    netlist = read(path)
    figures = stats(netlist)
    cells = figures.meaningful_totals() | marked_lines(netlist)
    return Result(cells, data=as_data(netlist, figures, with_timeline))
