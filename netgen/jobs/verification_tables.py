"""Run `verify` on many files, for a table with a row for each."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from netgen.errors import FileError
from netgen.formats.logic.files import READERS, options_for_sides
from netgen.formats.registry import FORMATS, read_circuit_or_logic
from netgen.jobs.batch import Result, Row, circuit_figures, files_in, rows_of
from netgen.jobs.verification import SPEC_SUFFIXES, Verification, verify_file
from netgen.netlist import Netlist
from netgen.verify.driver import checked_timeout

_SUFFIXES = tuple(dict.fromkeys([*FORMATS, *READERS]))


def verify_files(paths: Sequence[Path], request: Verification) -> list[Row]:
    """Return a row with the verdict on each file, and on each circuit or logic file in a folder.

    If the reference is a folder, each file is checked against the file of its own name there.
    """
    checked_timeout(request.timeout)
    return rows_of("checking", partial(_row, request), files_in(paths, _SUFFIXES))


def _row(request: Verification, path: Path) -> Result:
    reference = request.reference
    if isinstance(reference, str | os.PathLike):
        reference = Path(reference)
        reference = _namesake(path, reference) if reference.is_dir() else reference
    ours = options_for_sides(request.verilog, reference, request.more_files)[0]
    subject = read_circuit_or_logic(path, ours)
    check = verify_file(path, replace(request, reference=reference), subject)
    figures = circuit_figures(subject) if isinstance(subject, Netlist) else {}
    name = reference.name if isinstance(reference, Path) else f"f on {reference} bits"
    return Result({"reference": name, **figures}, check)


def _namesake(path: Path, folder: Path) -> Path:
    """Find a file's reference: by its name, or its stem, or the stem without RevLib's number."""
    files = files_in([folder], (*_SUFFIXES, *SPEC_SUFFIXES))
    files = [file for file in files if file.resolve() != path.resolve()]
    function = re.sub(r"_[0-9]+$", "", path.stem)
    for found in (
        [file for file in files if file.name == path.name],
        [file for file in files if file.stem == path.stem],
        [file for file in files if file.stem == function],
    ):
        if found[1:]:
            names = " and ".join(file.name for file in found)
            raise FileError(
                path, None, f"could be checked against {names}; name one with --against"
            )
        if found:
            return found[0]
    raise FileError(path, None, f"has no file of its name in {folder} to be checked against")
