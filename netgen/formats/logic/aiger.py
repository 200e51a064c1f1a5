"""AIGER, the format for And-Inverter Graphs, in its binary (.aig) and text (.aag) forms.

A file has a header `aig M I L O A`, which counts variables, inputs, latches, outputs and ANDs.
The ports and ANDs follow, then optional names. The binary form leaves out the inputs, and stores
each AND as two differences between literals, seven bits to a byte.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from netgen.errors import FileError
from netgen.formats.nets import Nets, distinct_port_names, finish, needed_nodes, with_buses
from netgen.formats.notes import comment_lines
from netgen.formats.render import write_text
from netgen.limits import MAX_FILE_BYTES, MAX_WIRES
from netgen.logic.graph import AND, FALSE, LogicGraph
from netgen.textfile import TextFile, quoted

_SYMBOL = re.compile(r"([io])([0-9]{1,9}) (.+)")
_LONGEST_DIFFERENCE = 5
"""Bytes of seven bits each, for a literal of 32 bits."""


def read(path: Path) -> LogicGraph:
    """Read either form, whatever the extension. Raises `FileError` for latches or damage."""
    reader = _Reader(path)
    return with_buses(reader.read())


def write(graph: LogicGraph, path: Path, comments: Sequence[str]) -> None:
    """Write the binary form to .aig and the text form to .aag. A XOR takes three ANDs."""
    plain = _without_xors(graph)
    inputs, outputs = distinct_port_names(graph)
    first = len(inputs) + 1
    ands = [(2 * n, node.second, node.first) for n, node in enumerate(plain.nodes) if n >= first]
    counts = f"{len(plain.nodes) - 1} {len(inputs)} 0 {len(outputs)} {len(ands)}\n"
    ends = [f"{port.literal}\n" for port in plain.outputs]
    symbols = [
        f"{side}{position} {name}\n"
        for side, names in (("i", inputs), ("o", outputs))
        for position, name in enumerate(names)
    ]
    symbols += ["c\n", *comment_lines(comments, "#")] if comments else []
    if path.suffix.lower() == ".aag":
        starts = [f"{port.literal}\n" for port in plain.inputs]
        gates = [f"{result} {high} {low}\n" for result, high, low in ands]
        write_text(path, [f"aag {counts}"], starts, ends, gates, symbols)
        return
    data = bytearray("".join([f"aig {counts}", *ends]).encode())
    for result, high, low in ands:
        for difference in (result - high, high - low):
            while difference >> 7:
                data.append(difference & 0x7F | 0x80)
                difference >>= 7
            data.append(difference)
    path.write_bytes(data + "".join(symbols).encode())


def _without_xors(graph: LogicGraph) -> LogicGraph:
    plain, literals = LogicGraph(), {0: FALSE}
    for port in graph.inputs:
        literals[port.literal >> 1] = plain.add_input(port.name)
    for node in needed_nodes(graph, [port.literal for port in graph.outputs]):
        operation, *operands = graph.nodes[node]
        a, b = (literals[each >> 1] ^ each & 1 for each in operands)
        if operation == AND:
            literals[node] = plain.and_(a, b)
        else:
            literals[node] = plain.and_(plain.or_(a, b), plain.and_(a, b) ^ 1)
    for port in graph.outputs:
        plain.add_output(port.name, literals[port.literal >> 1] ^ port.literal & 1)
    return plain


def _load(path: Path) -> bytes:
    """Return the file's bytes, in which the last line ends only if it does in the file."""
    raw = b"\n"
    with suppress(OSError):  # Loading it as text gives the usual message.
        if path.is_file() and path.stat().st_size <= MAX_FILE_BYTES:
            raw = path.read_bytes()
    if raw.startswith(b"aig "):
        return raw
    data = TextFile.load(path).data
    return data if raw.rstrip(b"\0\x1a")[-1:].isspace() else data.removesuffix(b"\n")


class _Reader:
    def __init__(self, path: Path) -> None:
        self._data, self._place = _load(path), 0
        self._nets = Nets(path, path.stem)
        self._nets.line = 0
        self._largest = 0

    def read(self) -> LogicGraph:
        nets = self._nets
        is_binary, inputs, outputs, ands = self._header()
        nets.drive("literal 0", FALSE)
        for position in range(inputs):
            literal = 2 * position + 2 if is_binary else self._literals(1)[0]
            self._drive(literal, nets.add_input(f"x{position}"))
        for position in range(outputs):
            nets.add_output(f"y{position}", self._value(self._literals(1)[0]))
        for position in range(ands):
            result = 2 * (inputs + position + 1)
            result, first, second = self._binary_and(result) if is_binary else self._literals(3)
            self._drive(result, nets.and_(self._value(first), self._value(second)))
        self._symbols()
        return finish(nets)

    def _header(self) -> tuple[bool, int, int, int]:
        header = self._line()
        if not re.fullmatch(r"a[ai]g(\s+[0-9]{1,30}){5,9}", header):
            raise self._nets.error("expected an AIGER header, `aig M I L O A` or `aag M I L O A`")
        form, *words = header.split()
        variables, inputs, latches, outputs, ands, *properties = map(int, words)
        if latches:
            raise self._nets.error(
                f"the design has {latches} {'latch' if latches == 1 else 'latches'}; only "
                "combinational logic can be read (ABC's `comb` turns latches into ports)"
            )
        if any(properties):
            raise self._nets.error("model-checking properties are not supported; make them outputs")
        if variables < inputs + ands or (form == "aig" and variables != inputs + ands):
            raise self._nets.error("the header's M does not agree with its inputs and ANDs")
        if (ports := max(inputs, outputs)) > MAX_WIRES:
            raise self._nets.error(f"{ports:,} ports are past the limit of {MAX_WIRES:,}")
        self._nets.require_room(ands)
        self._largest = 2 * variables + 1
        return form == "aig", inputs, outputs, ands

    def _line(self) -> str:
        text = ""
        while not text:
            if self._place >= len(self._data):
                raise self._cut_short()
            text = self._next_line()
        if self._place > len(self._data):  # The last number may have lost some digits.
            raise self._nets.error("the last line has no end, so the file may be cut short")
        return text

    def _next_line(self) -> str:
        end = self._data.find(b"\n", self._place)
        end = len(self._data) if end < 0 else end
        text, self._place = self._data[self._place : end], end + 1
        self._nets.line += 1
        return text.decode(errors="replace").strip()

    def _literals(self, count: int) -> list[int]:
        line = self._line()
        words = line.split()
        if len(words) != count or not all(re.fullmatch("[0-9]{1,11}", word) for word in words):
            raise self._nets.error(f"expected {count} literal(s), not {quoted(line)}")
        literals = list(map(int, words))
        if max(literals) > self._largest:
            raise self._nets.error(f"literal {max(literals)} is past the header's last variable")
        return literals

    def _binary_and(self, result: int) -> list[int]:
        literals = [result]
        for _ in range(2):
            difference = 0
            for shift in range(0, 7 * _LONGEST_DIFFERENCE, 7):
                if self._place >= len(self._data):
                    raise self._cut_short()
                byte = self._data[self._place]
                self._place += 1
                difference |= (byte & 0x7F) << shift
                if byte < 0x80:
                    break
            literals.append(literals[-1] - difference)
        if literals[1] == result or literals[2] < 0:
            problem = f"the AND gate for literal {result} is damaged; copy the file as binary"
            raise self._nets.origins.error(None, problem)
        return literals

    def _symbols(self) -> None:
        while self._place < len(self._data):
            line = self._next_line()
            if line.startswith("c"):
                return
            if line and self._place > len(self._data):
                problem = "the last line has no end, so this name may be cut short"
                self._nets.origins.warn(self._nets.line, problem)
            found = _SYMBOL.fullmatch(line)
            ports = self._nets.inputs if line.startswith("i") else self._nets.outputs
            if found and int(found[2]) < len(ports):
                ports[int(found[2])] = ports[int(found[2])]._replace(name=found[3])
            elif line:
                raise self._nets.error(f"expected a port's name or `c`, not {quoted(line)}")

    def _value(self, literal: int) -> int:
        return self._nets.value(f"literal {literal & ~1}") ^ literal & 1

    def _drive(self, literal: int, value: int) -> None:
        if literal & 1 or not literal:
            raise self._nets.error(f"an input or AND needs an even literal above 0, not {literal}")
        self._nets.drive(f"literal {literal}", value)

    def _cut_short(self) -> FileError:
        return self._nets.origins.error(None, "ends before its header says; it may be cut short")
