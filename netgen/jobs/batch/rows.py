"""Run a job on many files, and return a row for each: its figures, its verdict and its time.

Whatever goes wrong with one file is recorded in that file's row, and the others go on.
"""

import sys
import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from netgen.analysis.figures import marked_lines, stats
from netgen.errors import FileError, NetgenError
from netgen.jobs.batch.files import size_in_bytes
from netgen.jobs.batch.processes import for_each
from netgen.netlist import Netlist
from netgen.verify.verdict import Check


class Result(NamedTuple):
    """What a job found for one file."""

    cells: Mapping[str, object]
    """The figures, by the names of their columns."""
    check: Check | None = None
    data: Mapping[str, object] | None = None
    """What JSON shows in place of the cells, if that has more structure."""


class Row(NamedTuple):
    """One file, and its result or the error that stopped it."""

    source: Path
    outcome: Result | NetgenError
    seconds: float | None = None
    target: Path | None = None
    """The file that the job writes, if it writes one."""


def circuit_figures(netlist: Netlist) -> dict[str, int]:
    """Return the cells for one circuit: the totals of `stats`, its constants and its garbage."""
    return stats(netlist).meaningful_totals() | marked_lines(netlist)


def rows_of(
    label: str, work: Callable[[Path], Result], sources: Sequence[Path], in_parallel: bool = True
) -> list[Row]:
    """Return a row for each `work(source)`. `work` must be picklable, as for `for_each`."""
    outcomes = for_each(label, partial(_timed, work), sources, size_in_bytes, in_parallel)
    return [
        outcome if isinstance(outcome, Row) else Row(source, _named(outcome, source))
        for source, outcome in zip(sources, outcomes, strict=True)
    ]


def rows_written(
    label: str, work: Callable[[Path, Path], Result], names: Mapping[Path, str], folder: Path
) -> list[Row]:
    """Return a row for each `work(source, folder / name)`, where `names` has a name by source.

    A source is refused if its result would replace another source, or another source's result.
    Raises `FileError` if `folder` is a file.
    """
    if folder.exists() and not folder.is_dir():
        raise FileError(folder, None, "is not a folder, which -o must be for several files")
    targets = {source: folder / name for source, name in names.items()}
    owners = {source.resolve(): source for source in targets}
    rows: dict[Path, Row] = {}
    for source, target in targets.items():
        if (owner := owners.setdefault(target.resolve(), source)) != source:
            problem = f"would overwrite {target}, which belongs to {owner}; rename one of the two"
            rows[source] = Row(source, FileError(source, None, problem))
    due = [source for source in targets if source not in rows]
    for row in rows_of(label, partial(_into_target, work, targets), due):
        rows[row.source] = row
    return [rows[source]._replace(target=target) for source, target in targets.items()]


def _into_target(
    work: Callable[[Path, Path], Result], targets: Mapping[Path, Path], source: Path
) -> Result:
    return work(source, targets[source])


def _timed(work: Callable[[Path], Result], source: Path) -> Row:
    start = time.perf_counter()
    outcome: Result | NetgenError
    try:
        outcome = work(source)
    except NetgenError as error:
        outcome = _named(error, source)
    except MemoryError:
        raise
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        problem = f"internal error ({type(error).__name__}: {error}); please report it"
        outcome = FileError(source, None, problem)
    return Row(source, outcome, round(time.perf_counter() - start, 3))


def _named(error: NetgenError, source: Path) -> NetgenError:
    """Among many files, every error must say which one it is about."""
    return error if isinstance(error, FileError) else type(error)(f"{source}: {error}")
