"""Synthesise many files, with a row of figures for each."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from netgen.formats.logic.files import READERS
from netgen.formats.registry import format_of
from netgen.jobs.batch import Result, Row, circuit_figures, files_in, rows_written
from netgen.jobs.synthesis.run import Synthesis

Synthesizer = Callable[[Path, Path], Synthesis]
"""`synthesize_file`, with its options bound."""


def synthesize_files(
    paths: Sequence[Path], folder: Path, synthesizer: Synthesizer, suffix: str
) -> list[Row]:
    """Write a circuit into `folder` for each file of logic, and for each one in any folder.

    A circuit is named after its source, whose extension stays if two sources differ only in that.
    """
    format_of(f"circuit{suffix}")
    sources = files_in(paths, READERS)
    stems = Counter(source.stem for source in sources)
    names = {each: (each.name if stems[each.stem] > 1 else each.stem) + suffix for each in sources}
    return rows_written("synthesising", partial(result_of, synthesizer), names, folder)


def result_of(synthesizer: Synthesizer, source: Path, target: Path) -> Result:
    """Synthesise one file, and return its cells for the table."""
    made = synthesizer(source, target)
    return Result(circuit_figures(made.netlist), made.check)
