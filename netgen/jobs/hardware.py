"""Exports a circuit as a Verilog module for hardware, with a test bench.

The module is read back before it gets its name. Reading a pipeline checks its registers, its
latency and its valid signal, and the gates that come back must be those of the circuit.
"""

import os
import random
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from netgen.errors import CheckFailed, FileError, NetgenError
from netgen.formats.registry import format_of
from netgen.formats.verilog import PYVERILOG_REACH, read_with_pyverilog, write_test_bench
from netgen.formats.verilog.header import Header, header_of
from netgen.formats.verilog.options import ModuleStyle
from netgen.formats.verilog.original_ports import qubits_of
from netgen.formats.verilog.reading.labelled_qubits import LabelledQubits
from netgen.formats.verilog.reading.qubits import Qubits
from netgen.formats.verilog.reading.reader import read_with_ports
from netgen.formats.verilog.writer import write_module
from netgen.jobs.checked_export import require_clean_ancillas
from netgen.logic.graph import LogicGraph
from netgen.netlist import Netlist
from netgen.simulation.bitsliced import from_slices, run_slices, to_slices
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check

_BENCH_BITS = 8
"""A bench has up to 2 to this many cases, which Icarus runs in seconds on 10,000 gates."""


@dataclass(frozen=True)
class CheckedModule:
    """A module that was written and read back.

    Attributes:
        reading: The circuit in the file.
        check: The verdict on the file against the circuit that it was made from.
        latency: The clock cycles from an input to its result, or None if there is no clock.
        registers: The data registers in the file, before a synthesis tool removes unused ones.
        bench: The name of the test bench that was written beside it.
    """

    reading: Netlist
    check: Check
    latency: int | None
    registers: int
    bench: str | None = None


def write_checked_verilog(
    netlist: Netlist,
    path: Path,
    style: ModuleStyle,
    source: LogicGraph | None = None,
    cases: Sequence[tuple[int, int]] | None = None,
) -> CheckedModule:
    """Write a module and its bench NAME_tb.sv straight to a staged folder, and check the module.

    `source` has the original ports, which are found by the qubits' labels. With those and no clock
    there is no bench, since the source's own runs on the module. `cases` are pairs of states of
    all qubits for the bench, by default from simulating the circuit.

    Raises `CheckFailed` if the file differs or an ancilla ends at 1, and `NetgenError` if a gate
    is not classical or a port has no qubit.
    """
    require_verilog(path, style)
    if style.original_ports and source is None:
        raise NetgenError("--original-ports needs the logic that the circuit was made from")
    header = header_of(source) if source is not None and style.original_ports else None
    netlist = format_of(path).fit(netlist)
    about_ancillas = require_clean_ancillas(netlist)
    module = write_module(netlist, path, style, header)
    try:
        reading, followed = read_with_ports(path)
        is_small = len(module.netlist.gates) + module.registers <= PYVERILOG_REACH
        readings = [reading, read_with_pyverilog(path)] if is_small else [reading]
    except FileError as error:
        raise CheckFailed(f"{path.name} cannot be read back ({error.problem})") from error
    for each in reversed(readings):
        if each.qubits != netlist.qubits:
            raise CheckFailed(f"{path.name} does not have {netlist.qubits} qubits when read back")
        if header and not _has_ports(each, followed, module.netlist, header):
            raise CheckFailed(f"{path.name} has other ports when read back; nothing was written")
        check = compare(each, module.netlist, Matching(use_ancillas=False)).require(path.name)
        if each.gates != module.netlist.gates:
            raise CheckFailed(f"{path.name} has other gates when read back; nothing was written")
    check = check.assuming(*about_ancillas)
    if header and style.pipeline is None:
        return CheckedModule(reading, check, None, 0)
    bench = _bench_for(path)
    write_test_bench(module, path, cases or _simulated_cases(netlist), bench)
    return CheckedModule(reading, check, module.latency, module.registers, bench.name)


def require_verilog(path: str | os.PathLike[str], style: ModuleStyle) -> None:
    """Raise `NetgenError` if a style is asked for, and the file is not a .v file."""
    if style.flags and Path(path).suffix.lower() != ".v":
        raise NetgenError(f"{style.flags[0]} applies only to Verilog; write a .v file")


def files_written(path: str | os.PathLike[str], style: ModuleStyle) -> list[Path]:
    """Return the file that was asked for, and the test bench that this style adds, if any."""
    path = Path(path)
    has_bench = style.pipeline if style.original_ports else style.flags
    return [path, _bench_for(path)] if has_bench else [path]


def _bench_for(path: Path) -> Path:
    return path.with_name(f"{path.stem}_tb.sv")


def _has_ports(reading: Netlist, followed: Qubits, netlist: Netlist, header: Header) -> bool:
    """Return whether the file's ports have the header's types, and lead to the same qubits."""
    if not isinstance(followed, LabelledQubits):
        return False
    read = Header(header.name, tuple(followed.header_ports))
    types = ([(p.direction, p.bounds, p.is_signed) for p in each.ports] for each in (read, header))
    if next(types) != next(types):
        return False
    return qubits_of(read, reading.wires) == qubits_of(header, netlist.wires)


def _simulated_cases(netlist: Netlist) -> list[tuple[int, int]]:
    """Return every input if there are few, and otherwise seeded samples, with constants held."""
    free = [index for index, wire in enumerate(netlist.wires) if wire.constant is None]
    held = sum(1 << index for index, wire in enumerate(netlist.wires) if wire.constant)
    values = list(range(1 << min(len(free), _BENCH_BITS)))
    if len(free) > _BENCH_BITS:
        generator = random.Random(0)
        values[1:] = [(1 << len(free)) - 1, *(generator.getrandbits(len(free)) for _ in values[2:])]
    starts = [
        held | sum((value >> bit & 1) << index for bit, index in enumerate(free))
        for value in values
    ]
    ends = from_slices(run_slices(netlist, to_slices(starts, netlist.qubits)), len(starts))
    return list(zip(starts, ends, strict=True))
