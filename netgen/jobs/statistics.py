"""The `stats` job: read circuit files and count their figures."""

from collections.abc import Iterable
from pathlib import Path

from netgen.analysis.figures import marked_lines, stats
from netgen.formats.registry import read
from netgen.jobs.batch import Result, Row, circuit_files, rows_of, size_in_bytes

_BYTES_WORTH_PROCESSES = 500_000
"""Reading this much takes about as long as starting the processes."""


def stats_of_files(paths: Iterable[Path]) -> list[Row]:
    """Return a row of figures for each file. A folder stands for the circuits in it."""
    files = circuit_files(paths)
    is_large = sum(map(size_in_bytes, files)) > _BYTES_WORTH_PROCESSES
    return rows_of("files", _result, files, is_large)


def _result(path: Path) -> Result:
    netlist = read(path)
    figures, marks = stats(netlist), marked_lines(netlist)
    return Result(figures.meaningful_totals() | marks, data=figures.as_dict() | marks)
