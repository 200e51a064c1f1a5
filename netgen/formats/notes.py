"""Comments in circuit files: the user's leading comments, and netgen's own notes.

A note carries what a format has no words for: ancillas, labels, buses and block names. Each is
`netgen:KEY JSON` on a line of its own. Other tools ignore notes, and no gate depends on one.
"""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from netgen.errors import NetgenError
from netgen.netlist import Block, Bus, Netlist, Wire

FORMAT_VERSION = 1

_NOTE = re.compile(r"\s*netgen:(format|name|wire|bus|signed|block)\s+(.*)")
_WIRE_FIELDS = {
    "name": lambda value: isinstance(value, str),
    "constant": lambda value: value is None or (type(value) is int and value in (0, 1)),
    "garbage": lambda value: isinstance(value, bool),
    "ancilla": lambda value: isinstance(value, bool),
    "input_label": lambda value: isinstance(value, str),
    "output_label": lambda value: isinstance(value, str),
}
_UNSAFE_IN_COMMENTS = {ord(character): f"\\u{ord(character):04x}" for character in "/*`;"}
_DIRECTIVE = re.compile(
    r"\s*(netgen:|synthesis|synopsys|verilator|pragma|cadence|ambit|@|[io](\s+[0-9]+)+\s*$)",
    re.IGNORECASE,
)
"""Comments that some tool would obey: notes, Verilog pragmas, and MQT's qubit layouts."""
_COMMENT_BRACKET = re.compile(r"/(?=\*)|\*(?=/)")


def comment_lines(comments: Iterable[str], mark: str) -> Iterator[str]:
    """Yield a user's text as comment lines that start with `mark`, and that no tool will obey."""
    for comment in comments:
        for line in comment.splitlines() or [""]:
            text = "".join(each if each.isprintable() else " " for each in line).rstrip()
            text = _COMMENT_BRACKET.sub(r"\g<0> ", text)
            if text.endswith("\\"):
                text += " ."  # A last backslash could join the next line on.
            yield f"{mark} {'> ' if _DIRECTIVE.match(text) else ''}{text}".rstrip() + "\n"


def note(comment: str, key: str, value: object) -> str:
    """Return the line of one note, where `comment` is the format's comment mark."""
    return f"{comment} netgen:{key} {json.dumps(value).translate(_UNSAFE_IN_COMMENTS)}\n"


def header_notes(
    netlist: Netlist, as_read: Sequence[Wire], comment: str, buses: bool = True
) -> Iterator[str]:
    """Yield the leading comments, then notes on whatever the format alone would lose.

    `as_read` holds the qubits as a reader would give them back without notes.
    """
    yield from comment_lines(netlist.comments, comment)
    yield note(comment, "format", FORMAT_VERSION)
    yield note(comment, "name", netlist.name)
    for wire, plain in zip(netlist.wires, as_read, strict=False):
        if wire != plain:
            lost = {
                field: value
                for field, value in asdict(wire).items()
                if field in _WIRE_FIELDS and value is not None and value != getattr(plain, field)
            }
            if lost:
                yield note(comment, "wire", [plain.name, lost])
    for bus in netlist.buses if buses else ():
        yield note(comment, "bus", [bus.name, bus.side, [as_read[w].name for w in bus.wires]])
    if signed := [[bus.name, bus.side] for bus in netlist.buses if bus.signed]:
        yield note(comment, "signed", signed)


def block_notes(netlist: Netlist, comment: str) -> dict[int, str]:
    """Return the note to write before each gate that starts a block, by the gate's index."""
    notes, texts = {}, dict[tuple[str, ...], str]()
    previous: tuple[str, ...] = ()
    for block in netlist.blocks:
        if block.path != previous and block.stop > block.start:
            if block.path not in texts:
                texts[block.path] = note(comment, "block", block.path)
            notes[block.start], previous = texts[block.path], block.path
    return notes


class Notes:
    """Gathers the notes of a file being read."""

    def __init__(self) -> None:
        self._name: str | None = None
        self._wires: dict[str, dict[str, Any]] = {}
        self._buses: list[tuple[str, Any, list[str]]] = []
        self._signed: list[Any] = []
        self._starts: dict[int, tuple[str, ...]] = {0: ()}
        self._leading: list[str] = []

    def read(self, comment: str, gates_so_far: int, is_leading: bool = False) -> bool:
        """Take in a comment's text if it is a note or a leading comment.

        Returns False for a damaged note, and raises `NetgenError` for one from a newer netgen.
        """
        found = _NOTE.match(comment.replace("\t", " "))
        if not found:
            if is_leading:
                self._leading.append(comment.removeprefix(" ").rstrip())
            return True
        try:
            value = json.loads(found[2])
            json.dumps(value, ensure_ascii=False).encode()  # Half a surrogate pair is not text.
        except (ValueError, RecursionError):
            value = None
        match found[1], value:
            case "format", int(version):
                if version > FORMAT_VERSION:
                    raise NetgenError("a newer netgen wrote this file; upgrade to read it")
            case "name", str(name):
                self._name = name
            case "block", list(path) if _all_text(path):
                self.start_block(tuple(path), gates_so_far)
            case "signed", list(buses):
                self._signed += buses
            case "wire", [str(name), dict(fields)] if _are_wire_fields(fields):
                self._wires[name] = fields
            case "bus", [str(name), "input" | "output" as side, list(wires)] if _all_text(wires):
                self._buses.append((name, side, wires))
            case _:
                return False
        return True

    def start_block(self, path: tuple[str, ...], gates_so_far: int) -> None:
        """Name the gates that follow."""
        self._starts[gates_so_far] = path

    def applied_to(self, netlist: Netlist) -> Netlist:
        """Return the netlist with the names, marks, buses, blocks and comments that were read."""
        index_of = {wire.name: index for index, wire in enumerate(netlist.wires[: netlist.qubits])}
        buses = [
            Bus(name, tuple(index_of[wire] for wire in wires), side)
            for name, side, wires in self._buses
            if all(wire in index_of for wire in wires)
        ]
        stops = [*list(self._starts)[1:], len(netlist.gates)]
        blocks = [
            Block(path, start, stop)
            for (start, path), stop in zip(self._starts.items(), stops, strict=True)
            if stop > start
        ]
        return Netlist(
            tuple(map(self._noted, netlist.wires)),
            netlist.gates,
            tuple(blocks),
            self._name or netlist.name,
            self._with_signs((*netlist.buses, *buses)),
            tuple(self._leading) if any(self._leading) else netlist.comments,
        )

    def _with_signs(self, buses: Iterable[Bus]) -> tuple[Bus, ...]:
        return tuple(
            replace(bus, signed=True) if [bus.name, bus.side] in self._signed else bus
            for bus in buses
        )

    def _noted(self, wire: Wire) -> Wire:
        if wire.classical or wire.name not in self._wires:
            return wire
        noted = replace(wire, **self._wires[wire.name])
        return replace(noted, ancilla=noted.ancilla and noted.constant == 0)


def _all_text(values: list[Any]) -> bool:
    return all(isinstance(value, str) for value in values)


def _are_wire_fields(fields: dict[str, Any]) -> bool:
    return all(key in _WIRE_FIELDS and _WIRE_FIELDS[key](value) for key, value in fields.items())
