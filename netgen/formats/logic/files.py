"""Chooses the reader or writer of combinational logic by a file's extension."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from netgen import progress
from netgen.errors import FileError
from netgen.formats.logic import aiger, blif, tables
from netgen.formats.nets import with_buses
from netgen.formats.verilog import logic as verilog_logic
from netgen.formats.verilog.header import ModuleLogic
from netgen.formats.verilog.options import VerilogOptions
from netgen.logic.graph import LogicGraph
from netgen.logic.truth_table import graph_of_table
from netgen.staging import staged_file
from netgen.textfile import TextFile

_WRITTEN_BY_NETGEN = b"// netgen:format "
_VERILOG = (".v", ".sv", ".vh", ".svh")


def _read_pla(path: Path) -> LogicGraph:
    return with_buses(graph_of_table(tables.read_pla(path), path.stem))


def _read_spec(path: Path) -> LogicGraph:
    table = tables.read_spec(path)
    names = [wire.name for wire in table.wires or ()]
    named = replace(table, input_labels=names, output_labels=names)
    return with_buses(graph_of_table(named, path.stem))


READERS: dict[str, Callable[[Path], LogicGraph]] = {
    **dict.fromkeys(_VERILOG, verilog_logic.read),
    ".blif": blif.read,
    ".aig": aiger.read,
    ".aag": aiger.read,
    ".pla": _read_pla,
    ".spec": _read_spec,
}
WRITERS: dict[str, Callable[[LogicGraph, Path, Sequence[str]], None]] = {
    ".blif": blif.write,
    ".aig": aiger.write,
    ".aag": aiger.write,
    ".pla": tables.write_pla,
    ".spec": tables.write_spec,
}


def is_logic(path: str | os.PathLike[str]) -> bool:
    """Return whether `read_logic` knows the file's extension. A .v file may also be a circuit."""
    return Path(path).suffix.lower() in READERS


def is_verilog(path: str | os.PathLike[str]) -> bool:
    """Return whether the extension is that of Verilog or SystemVerilog."""
    return Path(path).suffix.lower() in _VERILOG


def require_options_apply(path: str | os.PathLike[str], verilog: VerilogOptions | None) -> None:
    """Raise `FileError` if a design's options are given for a file that is not Verilog."""
    if verilog is None or not (
        verilog.more_files if verilog.where_they_apply else verilog.is_given
    ):
        return
    for file in (path, *verilog.more_files):
        if not is_verilog(file):
            advice = "only Verilog takes several files, --top, -I, -D and --param"
            raise FileError(file, None, f"is not a .v or .sv file; {advice}")


def options_for_sides(
    verilog: VerilogOptions, reference: object, more_files: Sequence[str | os.PathLike[str]]
) -> tuple[VerilogOptions, VerilogOptions]:
    """Return the options for the file under test, which has `more_files`, and for the reference.

    They must fit the reference if that is a design of the user's, and otherwise the file.
    """
    is_design = (
        isinstance(reference, Path)
        and is_verilog(reference)
        and _WRITTEN_BY_NETGEN not in TextFile.load(reference).data
    )
    return (
        replace(verilog, more_files=more_files, where_they_apply=is_design),
        replace(verilog, where_they_apply=not is_design),
    )


def files_read(path: str | os.PathLike[str], subject: object) -> list[Path]:
    """Return the files that something was read from, so that no output replaces one of them."""
    return list(subject.files) if isinstance(subject, ModuleLogic) else [Path(path)]


def holds_logic(path: str | os.PathLike[str]) -> bool:
    """Return whether `write_logic` knows the file's extension."""
    return Path(path).suffix.lower() in WRITERS


def read_logic(path: str | os.PathLike[str], verilog: VerilogOptions | None = None) -> LogicGraph:
    """Read combinational logic from Verilog, BLIF, AIGER or a truth table.

    Args:
        path: A .v, .sv, .blif, .aig, .aag, .pla or .spec file.
        verilog: For Verilog, the design's other files, its top module, macros and parameters.

    Returns:
        A graph of ANDs and XORs, whose ports have the file's names and order.

    Raises:
        FileError: The file is damaged, or has a latch, a clock or a combinational loop.
        TooLarge: The logic has more gates than the limit.
    """
    if not is_logic(path):
        raise FileError(path, None, f"is not a logic file; use one of {' '.join(READERS)}")
    require_options_apply(path, verilog)
    with progress.step(f"reading {Path(path).name}"):
        if is_verilog(path):
            return verilog_logic.read(Path(path), verilog)
        return READERS[Path(path).suffix.lower()](Path(path))


def write_logic(
    graph: LogicGraph, path: str | os.PathLike[str], comments: Sequence[str] = ()
) -> None:
    """Write logic as BLIF, AIGER or a truth table, without checking the file.

    Args:
        graph: The function. AIGER cannot hold its don't-cares, and gets one value for each.
        path: A .blif, .aig, .aag, .pla or .spec file.
        comments: Lines of text for the file's comment.

    Raises:
        FileError: The extension is none of those, or the file cannot be written.
        TooLarge: A truth table would have more than 20 inputs.
    """
    writer = WRITERS.get(Path(path).suffix.lower())
    if writer is None:
        raise FileError(path, None, f"cannot hold logic; use one of {' '.join(WRITERS)}")
    with staged_file(path) as scratch:
        writer(graph, scratch, comments)
