"""Read and write RevLib's .real format, versions 1.0 and 2.0.

A header names the qubits, which RevLib calls lines, and may define macros and modules. Those are
expanded where they are called.
"""

import os
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Literal

from netgen.errors import NetgenError, NetgenWarning
from netgen.formats.gate_lists import garbage_masks
from netgen.formats.gate_lists.reader import Dialect, GateListReader, Subcircuit, numbered
from netgen.formats.names import legal_names
from netgen.formats.notes import header_notes
from netgen.formats.render import LineStyle, gate_lines, heads_by_shape, require_kinds, write_text
from netgen.limits import MAX_NESTING
from netgen.netlist import Bus, Kind, Netlist, Wire
from netgen.netlist.kinds import KINDS
from netgen.netlist.substitute import expand_composites
from netgen.textfile import TextFile, quoted

_NAMES = {
    Kind.X: "t",
    Kind.SWAP: "f",
    Kind.PERES: "p",
    Kind.PERES_DG: "pi",
    Kind.V: "v",
    Kind.VDG: "v+",
}
HELD_KINDS = tuple(_NAMES)
_KINDS = {name: kind for kind, name in _NAMES.items()}
_KINDS |= {"p+": Kind.PERES_DG, "vi": Kind.VDG, "vp": Kind.VDG}
_DIALECT = Dialect(lambda name, _: _KINDS.get(name), re.compile(r"-(.+)"), commas=False)
_STYLE = LineStyle(comment="#", separator=" ", terminator="\n", negated="-{}")
_PERES_KINDS = (Kind.PERES, Kind.PERES_DG)
_LABEL = re.compile(r'"([^"]*)"|(\S+)')


def read(path: Path) -> Netlist:
    """Read a .real file and the modules it names. Raises `FileError` with the line and cause."""
    netlist = _read(path, {}, depth=0)
    if not garbage_masks.is_backwards(netlist):
        return netlist
    warnings.warn(f"{path}: {garbage_masks.BACKWARDS}", NetgenWarning, stacklevel=2)
    return garbage_masks.turned_round(netlist)


def _read(path: Path, modules: dict[Path, Subcircuit], depth: int) -> Netlist:
    """`modules` holds the module files that have been read already."""
    reader = GateListReader(TextFile.load(path), _DIALECT)
    with reader.collector.placing_errors():
        header = _read_header(reader, modules, depth)
        wires = header.wires()
        reader.read_gates(header.indices, ".end")
    return reader.collector.netlist(wires, header.buses)


def _read_header(reader: GateListReader, modules: dict[Path, Subcircuit], depth: int) -> "Header":
    header = Header()
    for line in reader.lines(".begin"):
        keyword, *words = line.split()
        if keyword.lower() == ".begin":
            break
        if keyword.lower() == ".define" and words:
            reader.define(words[0], partial(reader.read_subcircuit, words[1:], ".enddefine"))
        elif keyword.lower() == ".module" and words:
            file_name = line.split(maxsplit=2)[2].strip('"') if words[1:] else None
            reader.define(words[0], partial(_read_module, reader, file_name, modules, depth + 1))
        else:
            header.read(line)
    return header


def _read_module(
    reader: GateListReader, file_name: str | None, modules: dict[Path, Subcircuit], depth: int
) -> Subcircuit:
    """A module is a whole circuit, in another file or written out in place."""
    if depth > MAX_NESTING:
        raise NetgenError(f"modules include each other, or nest past {MAX_NESTING} levels")
    if file_name is None:
        outer, reader.subcircuits = reader.subcircuits, {}
        names = [wire.name for wire in _read_header(reader, modules, depth).wires()]
        module, reader.subcircuits = reader.read_subcircuit(names, ".end"), outer
        return replace(module, takes_controls=True)
    path = reader.collector.file.path.parent / file_name
    if path.suffix.lower() != ".real" or not os.path.isfile(path):  # noqa: PTH113 (never raises)
        raise NetgenError(f"the module {quoted(file_name)} is not a .real file beside this one")
    if (key := path.resolve()) not in modules:
        circuit = _read(path, modules, depth)
        modules[key] = Subcircuit(circuit.qubits, circuit.gates, takes_controls=True)
    reader.count_defined(len(modules[key].gates))
    return modules[key]


def fit(netlist: Netlist) -> Netlist:
    """Return an equal netlist without controlled Peres gates, which the format lacks."""
    gates = netlist.gates
    if any(gates.control_counts()[gates.kinds == kind].any() for kind in _PERES_KINDS):
        return expand_composites(netlist, _PERES_KINDS)
    return netlist


def write(netlist: Netlist, path: Path) -> None:
    """Write a .real file. Raises `NetgenError` for a gate that the format cannot hold."""
    require_kinds(netlist, HELD_KINDS, ".real")
    netlist = fit(netlist)
    names = legal_names(wire.name for wire in netlist.wires)
    body = gate_lines(netlist, _STYLE, names, heads_by_shape(netlist.gates, _head))
    write_text(path, _header_lines(netlist, names), body, [".end\n"])


class Header:
    """The statements before .begin, which .spec files share."""

    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self.buses: list[Bus] = []
        self._width: int | None = None
        self._fields: dict[str, Sequence[str]] = {}

    def read(self, line: str) -> None:
        """Take in one line. Raises `NetgenError` if it is unknown or contradicts another."""
        keyword, *words = line.split()
        keyword = keyword.lower()
        if keyword in (".numvars", ".varnum"):
            if not re.fullmatch(r"[0-9]{1,9}", "".join(words[:2])) or len(words) > 1:
                raise NetgenError(f"{keyword} takes one whole number")
            self._agree(keyword, int(words[0]))
        elif keyword == ".variables":
            self._set(keyword, words)
            self.indices = numbered(words)
        elif keyword in (".inputs", ".outputs"):
            self._set(keyword, [inside or bare for inside, bare in _LABEL.findall(line)[1:]])
        elif keyword in (".constants", ".garbage"):
            mask, allowed = "".join(words), "01-" if keyword == ".constants" else "1-"
            if set(mask) - set(allowed):
                raise NetgenError(f"{keyword} may hold only the characters {allowed}")
            self._set(keyword, mask)
        elif keyword in (".inputbus", ".outputbus") and words:
            self._add_bus(words[0], words[1:], "input" if keyword == ".inputbus" else "output")
        elif keyword == ".state":
            raise NetgenError("sequential circuits (.state) are not supported; remove the line")
        elif keyword != ".version":
            raise NetgenError(f"expected a header line or .begin, not {quoted(line)}")

    def wires(self) -> list[Wire]:
        """Return the wires that the header describes. Raises `NetgenError` if it names none."""
        if not self.indices:
            raise NetgenError("the header names no lines; add .variables")
        blank, fields = "-" * len(self.indices), self._fields
        constants, garbage = fields.get(".constants", blank), fields.get(".garbage", blank)
        return [
            Wire(
                name,
                constant=None if constants[index] == "-" else int(constants[index]),
                garbage=garbage[index] == "1",
                input_label=fields[".inputs"][index] if ".inputs" in fields else None,
                output_label=fields[".outputs"][index] if ".outputs" in fields else None,
            )
            for name, index in self.indices.items()
        ]

    def _set(self, keyword: str, entries: Sequence[str]) -> None:
        if keyword in self._fields:
            raise NetgenError(f"{keyword} appears twice; keep one")
        self._agree(keyword, len(entries))
        self._fields[keyword] = entries

    def _agree(self, keyword: str, width: int) -> None:
        if self._width not in (None, width):
            raise NetgenError(
                f"{keyword} has {width} entries, but the circuit has {self._width} lines; "
                "give one for each line"
            )
        self._width = width

    def _add_bus(self, name: str, lines: list[str], side: Literal["input", "output"]) -> None:
        for line in lines:
            if line not in self.indices:
                raise NetgenError(f"line {quoted(line)} of the bus is not among the .variables")
        self.buses.append(Bus(name, tuple(self.indices[line] for line in lines), side))


def _head(kind: Kind, controls: int, *_: object) -> str:
    is_sized = kind in (Kind.X, Kind.SWAP)
    return f"{_NAMES[kind]}{controls + KINDS[kind].targets if is_sized else ''} "


def _header_lines(netlist: Netlist, names: list[str]) -> Iterator[str]:
    wires = [_as_read(wire, name) for wire, name in zip(netlist.wires, names, strict=True)]
    inputs = " ".join(_written(wire.input_label) for wire in wires)
    outputs = " ".join(_written(wire.output_label) for wire in wires)
    yield from header_notes(netlist, wires, _STYLE.comment, buses=False)
    yield f".version {'2.0' if netlist.buses or chr(34) in inputs + outputs else '1.0'}\n"
    yield f".numvars {len(wires)}\n.variables {' '.join(names)}\n"
    yield f".inputs {inputs}\n.outputs {outputs}\n"
    yield f".constants {''.join('-' if w.constant is None else str(w.constant) for w in wires)}\n"
    yield f".garbage {''.join('1' if wire.garbage else '-' for wire in wires)}\n"
    for bus in netlist.buses:
        members = " ".join(names[wire] for wire in bus.wires)
        yield f".{bus.side}bus {re.sub(r'[^A-Za-z0-9_.-]', '_', bus.name) or '_'} {members}\n"
    for kind in _PERES_KINDS:
        if (netlist.gates.kinds == kind).any():
            steps = (" ".join("abc"[slot] for slot in on) for _, on in KINDS[kind].definition)
            body = "".join(f"t {step}\n" for step in steps)
            yield f".define {_NAMES[kind]} a b c\n.cost 4\n{body}.enddefine\n"
    yield ".begin\n"


def _as_read(wire: Wire, name: str) -> Wire:
    """An ancilla is a constant 0 that is not garbage: its final 0 matters."""
    start = name if wire.constant is None else str(wire.constant)
    end = "0" if wire.ancilla else "g" if wire.garbage else name
    start, end = (
        re.sub(r'["#\x00-\x1f]', "_", label or default)
        for label, default in ((wire.input_label, start), (wire.output_label, end))
    )
    return Wire(name, wire.constant, wire.garbage, input_label=start, output_label=end)


def _written(label: str | None) -> str:
    return str(label) if re.fullmatch(r"\w+", str(label)) else f'"{label}"'
