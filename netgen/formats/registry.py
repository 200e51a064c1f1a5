"""Read and write circuits in the format that a file's extension names.

`FORMATS` has a row for each extension, with its reader, its writer and the gates that it holds.
"""

import os
import re
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netgen import progress
from netgen.errors import FileError, NetgenError
from netgen.formats import kickmix, qasm, verilog
from netgen.formats.gate_lists import qc, real, tfc
from netgen.formats.logic import is_logic, read_logic, tables
from netgen.formats.logic.files import require_options_apply
from netgen.formats.names import legal_names
from netgen.formats.verilog.options import VerilogOptions
from netgen.logic import TruthTable
from netgen.logic.graph import LogicGraph
from netgen.netlist import Kind, Netlist
from netgen.netlist.classical_bits import without_unused_bits
from netgen.netlist.substitute import expand_composites
from netgen.staging import staged_file
from netgen.textfile import TextFile, quoted

Writer = Callable[[Netlist, Path], None]


class Format(NamedTuple):
    """A circuit format: how to read it, how to write it, and what it can hold."""

    read: Callable[[Path], Netlist]
    write: Writer
    fit_gates: Callable[[Netlist], Netlist]
    """Rewrites the gates that the format has no name for, as far as that is possible."""
    kinds: tuple[Kind, ...] = tuple(Kind)
    """The kinds of gate that a file can hold once they are fitted."""
    holds_phases: bool = False
    """Whether it can hold any Clifford+T circuit."""
    holds_bits: bool = False
    """Whether it can hold any measurements and conditions."""
    can_write: Callable[[Netlist], bool] | None = None
    """Decides on a fitted circuit, for a format whose rules are more than a list of kinds."""

    def can_hold(self, netlist: Netlist) -> bool:
        """Return whether a file in this format can have the circuit's gates, once fitted."""
        if self.holds_bits:
            return True
        if self.can_write:
            return self.can_write(self.fit(netlist))
        netlist = without_unused_bits(netlist)
        if netlist.qubits < len(netlist.wires):
            return False
        if netlist.is_classical:
            return True
        return bool(np.isin(self.fit(netlist).gates.kinds, self.kinds).all())

    def fit(self, netlist: Netlist) -> Netlist:
        """Return an equal netlist with the gates that a file in this format would have."""
        return self.fit_gates(netlist if self.holds_bits else without_unused_bits(netlist))


def _of_qubits_only(writer: Writer) -> Writer:
    """Adapt the writer of a format that has no classical bits."""

    def write_qubits(netlist: Netlist, path: Path) -> None:
        netlist = without_unused_bits(netlist)
        if netlist.qubits < len(netlist.wires):
            raise NetgenError(
                f"{path.suffix} files cannot hold the circuit's measurements or conditions; "
                "write .qasm instead"
            )
        writer(netlist, path)

    return write_qubits


def _as_nots(netlist: Netlist) -> Netlist:
    return expand_composites(netlist, (Kind.SWAP, Kind.PERES, Kind.PERES_DG))


_QASM_2 = Format(qasm.read, qasm.write, qasm.fit_version_2, holds_phases=True, holds_bits=True)
FORMATS = {
    ".real": Format(real.read, _of_qubits_only(real.write), real.fit, real.HELD_KINDS),
    ".tfc": Format(tfc.read, _of_qubits_only(tfc.write), tfc.fit, tfc.HELD_KINDS),
    ".qc": Format(qc.read, _of_qubits_only(qc.write), qc.fit, qc.HELD_KINDS, holds_phases=True),
    ".qasm": _QASM_2,
    ".qasm2": _QASM_2,
    ".qasm3": _QASM_2._replace(write=qasm.write_version_3, fit_gates=qasm.fit_version_3),
    ".kmx": Format(kickmix.read, kickmix.write, kickmix.fit, can_write=kickmix.can_hold),
    ".v": Format(verilog.read, _of_qubits_only(verilog.write), _as_nots, (Kind.X,)),
}
TABLE_READERS = {".pla": tables.read_pla, ".spec": tables.read_spec}

_STRING = "<string>"
_PIPELINE_MARK = re.compile(rb"localparam LATENCY\b.*\bvalid_after\b", re.DOTALL)


def format_of(path: str | os.PathLike[str]) -> Format:
    """Return the circuit format that the extension names, or raise `FileError`."""
    suffix = Path(path).suffix.lower()
    if suffix in FORMATS:
        return FORMATS[suffix]
    if suffix in TABLE_READERS or is_logic(path):
        sort = "a truth table" if suffix in TABLE_READERS else "a logic network"
        advice = "give it to verify --against, or make a circuit of it with synth"
        raise FileError(path, None, f"is {sort}, not a circuit; {advice}")
    raise FileError(path, None, f"has no known extension; use one of {' '.join(FORMATS)}")


def read(path: str | os.PathLike[str]) -> Netlist:
    """Read a circuit file.

    Args:
        path: A file that ends in .real, .tfc, .qc, .qasm, .qasm2, .qasm3, .kmx or .v.

    Returns:
        The circuit, with the file's names, registers, labels and leading comments.

    Raises:
        FileError: The file cannot be read. The message gives the line and the cause.
    """
    with progress.step(f"reading {Path(path).name}"):
        return format_of(path).read(Path(path))


def read_circuit_or_logic(
    path: str | os.PathLike[str], options: VerilogOptions | None = None
) -> Netlist | LogicGraph:
    """Read a file of any format. Verilog is a circuit if it is a list of reversible gates.

    Raises `FileError` if the file is neither a circuit nor combinational logic.
    """
    require_options_apply(path, options)
    if not is_logic(path):
        return read(path)
    if Path(path).suffix.lower() in FORMATS and not (options and options.need_logic):
        try:
            return read(path)
        except FileError:
            # This error says what is wrong with a pipeline. The next would blame its clock.
            if _PIPELINE_MARK.search(TextFile.load(path).data):
                raise
    return read_logic(path, options)


def write(netlist: Netlist, path: str | os.PathLike[str]) -> None:
    """Write a circuit file without checking it. `netgen.export` also reads it back and checks it.

    Args:
        netlist: The circuit.
        path: The file, whose extension picks the format. It appears only once it is whole.

    Raises:
        NetgenError: The format cannot hold one of the gates, or the file cannot be written.
    """
    writer = format_of(path).write
    with staged_file(path) as scratch:
        writer(netlist, scratch)


def as_written(netlist: Netlist, path: str | os.PathLike[str]) -> Netlist:
    """Return the circuit with the gates that it would have in the file `path`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Writing the file gives the same warnings.
        return format_of(path).fit(netlist)


def to_string(netlist: Netlist, format: str) -> str:
    """Return the text that `write` would put into a file.

    Args:
        netlist: The circuit.
        format: "real", "tfc", "qc", "qasm" (or "qasm2"), "qasm3", "kmx" or "verilog".

    Raises:
        NetgenError: The format is unknown, or cannot hold one of the gates.
    """
    with tempfile.TemporaryDirectory(prefix="netgen-") as folder:
        stem = legal_names([netlist.name[:100]])[0]  # A Verilog module takes the file's name.
        path = Path(folder, stem + _suffix_of(format))
        format_of(path).write(netlist, path)
        return path.read_text(encoding="utf-8")


def from_string(text: str, format: str) -> Netlist:
    """Read a circuit from the text of a file.

    Args:
        text: The text.
        format: "real", "tfc", "qc", "qasm" (or "qasm2"), "qasm3", "kmx" or "verilog".

    Returns:
        The circuit.

    Raises:
        NetgenError: The format is unknown, or the text cannot be read.
    """
    with tempfile.TemporaryDirectory(prefix="netgen-") as folder:
        path = Path(folder, "circuit" + _suffix_of(format))
        path.write_bytes(text.encode(errors="replace"))
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                netlist = read(path)
        except FileError as error:
            raise FileError(_STRING, error.line, error.problem) from None
    for warning in caught:
        message = str(warning.message).replace(str(path), _STRING)
        warnings.warn(message, warning.category, stacklevel=2)
    return netlist


def is_table(path: str | os.PathLike[str]) -> bool:
    """Return whether the extension is that of a truth table."""
    return Path(path).suffix.lower() in TABLE_READERS


def read_table(path: str | os.PathLike[str]) -> TruthTable:
    """Read a truth table.

    Args:
        path: A file that ends in .pla or .spec.

    Returns:
        The table.

    Raises:
        FileError: The file cannot be read. The message gives the line and the cause.
    """
    if not is_table(path):
        raise FileError(path, None, f"is not a truth table; use {' or '.join(TABLE_READERS)}")
    return TABLE_READERS[Path(path).suffix.lower()](Path(path))


def _suffix_of(format_name: str) -> str:
    name = str(format_name).lower().removeprefix(".")
    suffix = ".v" if name == "verilog" else f".{name}"
    if suffix not in FORMATS:
        known = ", ".join("verilog" if each == ".v" else each[1:] for each in FORMATS)
        raise NetgenError(f"unknown format {quoted(name)}; choose from {known}")
    return suffix
