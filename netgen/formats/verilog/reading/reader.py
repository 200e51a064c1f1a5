"""Reads a Verilog module that is a list of reversible gates, as netgen writes them.

Statements that stand exactly as the writer lays them out are matched by one regular expression.
Any other layout is taken apart statement by statement, with expressions parsed by Verilog's rules.
The first module is the circuit, and any others must be blocks that it places.
"""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path

from netgen.errors import NetgenError
from netgen.formats.collector import Collector
from netgen.formats.verilog.expressions import LEAF, Expression, parse_expression
from netgen.formats.verilog.header import Bounds
from netgen.formats.verilog.original_ports import MARK
from netgen.formats.verilog.ports import valid_pipeline_text
from netgen.formats.verilog.reading.labelled_qubits import qubits_for
from netgen.formats.verilog.reading.qubits import NOT_A_GATE, USE_SYNTH, Qubits, Subcircuit
from netgen.limits import MAX_NESTING, require_gates_fit
from netgen.netlist import Block, Gates, Netlist, Wire
from netgen.resources import template
from netgen.textfile import TextFile, quoted

_NAME = r"[A-Za-z_][\w$]*+"
_NET = rf"{_NAME}(?:\[-?[0-9]++\])?"
_RANGE = r"(?:\[(-?[0-9]{1,9}):(-?[0-9]{1,9})\] ?)?"
_AS_WRITTEN = re.compile(
    rf"\s*+(?:wire ({_NAME}); assign \1 = "
    rf"(?:~({_NET})|({_NET}) \^ (?:(~?{_NET})|\((~?{_NET}(?: & ~?{_NET})++)\)))"
    rf"|reg ({_NAME}); always @\(posedge clk\) (if \(ce\) )?\6 <= ({_NET})"
    rf"|assign ({_NET}) = ({_NET}));".encode()
)
_ASIDE = (
    rb"//[^\n]*+|/\*.*?\*/|\(\*.*?\*\)"
    rb"|`(?:default_nettype\s+\w+|timescale[\w \t.]*/[ \t]*[0-9]+[ \t]*[a-z]+|resetall)"
)
_GAP = re.compile(rb"\s*+(" + _ASIDE + rb")?", re.DOTALL)
_ASIDES = re.compile(_ASIDE, re.DOTALL)
# Before Python 3.11.5, `(...)*+` loses its place if a branch fails half way. `(?>...)` does not.
_STATEMENT = re.compile(
    rb"(endmodule\b)|((?>(?:[^;/(]++|" + _ASIDE + rb"|[/(](?!\*))*));", re.DOTALL
)
_MODULE = re.compile(r"module [^\s(]+ ?\((.*)\)")
_PORT = re.compile(rf"(?:(input|output)\b ?(?:wire\b ?)?(signed\b ?)?{_RANGE})?({_NAME})")
_WIRES = re.compile(rf"wire\b ?{_RANGE}(.*)")
_ZERO = re.compile(r"(?:[0-9]*'[bdh])?0+")
_LATENCY = re.compile(r"localparam LATENCY ?= ?([0-9]{1,9})")
_REGISTER = re.compile(
    rf"reg ({_NAME})|always ?@ ?\( ?posedge clk ?\) ?(if ?\( ?ce ?\) ?)?({_NAME}) ?<= ?({_NET})"
)
_INSTANCE = re.compile(rf"({_NAME}) {_NAME} ?\((.*)\)")
_PIN = re.compile(rf"\. ?({_NAME}) ?\( ?({_NET}) ?\)")
_LATER_MODULE = re.compile(rf"(?<=\n\n)module ({_NAME}) \($".encode(), re.MULTILINE)
_ORDER = re.compile(r"\s*netgen:order\s+(\[.*\])\s*")
_TOKEN = re.compile(r"[\w']+|<=|\S")


def read(path: Path) -> Netlist:
    """Return the circuit in a module, pipelined or not. Raises `FileError` if it is not one."""
    return read_with_ports(path)[0]


def read_with_ports(path: Path) -> tuple[Netlist, Qubits]:
    """Return the circuit, and what was learnt of the module's ports while following its qubits."""
    file = TextFile.load(path)
    with Collector(file).placing_errors():
        data, qubits = qubits_for(file.data)
    collector = Collector(TextFile(path, data))
    with collector.placing_errors():
        reader = _Reader(collector, qubits, _Blocks(collector.file))
        wires, gates = reader.read_top()
    netlist = collector.netlist(wires, gates=gates)
    return replace(qubits.labelled(netlist, wires), blocks=reader.blocks_in(netlist)), qubits


class _Blocks:
    """The modules after the first. Each is read when it is first placed."""

    def __init__(self, file: TextFile) -> None:
        self._file, self._depth = file, 0
        self._read: dict[str, tuple[Subcircuit, tuple[Block, ...]]] = {}
        self._places: dict[str, int] | None = None
        self._stops: dict[int, int] = {}

    def named(self, name: str) -> tuple[Subcircuit, tuple[Block, ...]]:
        if self._places is None:
            headings = _LATER_MODULE.finditer(self._file.data)
            self._places = {found[1].decode(): found.start() for found in headings}
        if name not in self._places or self._depth > MAX_NESTING:
            raise NetgenError(f"{quoted(name)} is not a block of reversible gates; {USE_SYNTH}")
        if name not in self._read:
            self._depth += 1
            collector, qubits, start = Collector(self._file), Qubits(), self._places[name]
            with collector.placing_errors():
                reader = _Reader(collector, qubits, self)
                self._stops[start] = reader.read_module(start)
                inner = qubits.as_subcircuit()
            self._read[name] = inner, reader.blocks_in(collector.netlist((), gates=inner.gates))
            self._depth -= 1
        return self._read[name]

    def stop_of(self, place: int) -> int | None:
        """Return where the module that starts at this place ends, if it has been read."""
        return self._stops.get(place)


class _Reader:
    def __init__(self, collector: Collector, qubits: Qubits, blocks: _Blocks) -> None:
        self._collector, self._qubits, self._data = collector, qubits, collector.file.data
        self._blocks = blocks
        self._placed: dict[int, tuple[Block, ...]] = {}
        self._order: list[str] = []
        self._valid_to_come: list[str] = []

    def read_top(self) -> tuple[list[Wire], Gates]:
        place = self.read_module(self._skip_gaps(0, is_leading=True))
        circuit = self._qubits.finish(self._order)
        while (place := self._skip_gaps(place)) < len(self._data):
            if (stop := self._blocks.stop_of(place)) is None:
                raise NetgenError(f"there is more after endmodule; {USE_SYNTH}")
            place = stop
        return circuit

    def read_module(self, place: int) -> int:
        """Follow the qubits through the module that starts at a place, and return where it ends."""
        heading, place = self._statement(place)
        found = _MODULE.fullmatch(heading)
        if not found:
            raise NetgenError(f"expected `module NAME (PORTS);`; {USE_SYNTH}")
        listed = [name.strip() for name in found[1].split(",")]
        if re.match(r"(in|out)put\b", listed[0]):
            self._declare_ports(found[1])
            listed = []
        self._order = [name.removesuffix("_in") for name in listed if name.endswith("_in")]
        while True:
            place = self._skip_gaps(place if self._valid_to_come else self._read_as_written(place))
            if not self._valid_to_come and _AS_WRITTEN.match(self._data, place):
                continue
            text, place = self._statement(place)
            if text == "endmodule" and not self._valid_to_come:
                break
            self._interpret(text)
        if listed and sorted(listed) != sorted(self._qubits.port_names):
            raise NetgenError("the list of ports does not agree with their declarations")
        return place

    def blocks_in(self, netlist: Netlist) -> tuple[Block, ...]:
        """Return the module's blocks, with each instance divided into the blocks inside it."""
        blocks = []
        for path, start, stop, _ in netlist.blocks:
            inner = self._placed.get(start, ())
            if not inner or inner[-1].stop != stop - start:
                inner = (Block((), 0, stop - start),)
            blocks += [Block(path + b.path, start + b.start, start + b.stop) for b in inner]
        return tuple(blocks)

    def _read_as_written(self, place: int) -> int:
        qubits, data, collector = self._qubits, self._data, self._collector
        while found := _AS_WRITTEN.match(data, place):
            net, negated, previous, control, controls, register, enable, source, copy, of = (
                found.groups()
            )
            collector.place = place = found.end()
            if net:
                factors = () if negated else (control or controls).decode().split(" & ")
                qubits.add_gate(net.decode(), (negated or previous).decode(), factors)
            elif register:
                qubits.declare_register(name := register.decode())
                qubits.clock(name, source.decode(), bool(enable))
            else:
                qubits.assign(copy.decode(), of.decode(), None)
        require_gates_fit(len(qubits.gates), "the circuit")
        return place

    def _skip_gaps(self, place: int, is_leading: bool = False) -> int:
        self._collector.count = len(self._qubits.gates)
        while (gap := _GAP.match(self._data, place)) and gap.end() > place:
            self._collector.place = place = gap.end()
            if gap[1] and gap[1].startswith(b"//"):
                self._comment(gap[1].decode(), is_leading)
        return place

    def _comment(self, comment: str, is_leading: bool) -> None:
        if found := _ORDER.fullmatch(comment[2:]):
            self._order = re.findall(r'"(\w+)"', found[1])
        elif not is_leading or comment.rstrip() not in _own_comments():
            self._collector.comment(comment[2:], is_leading)

    def _statement(self, place: int) -> tuple[str, int]:
        found = _STATEMENT.match(self._data, place)
        if not found:
            raise NetgenError("the file ends before endmodule; it may have been cut short")
        words = _ASIDES.sub(b" ", found[1] or found[2]).decode().split()
        return re.sub(r" ?([\[:]) ?| (\])", r"\1\2", " ".join(words)), found.end()

    def _interpret(self, text: str) -> None:
        qubits = self._qubits
        if self._valid_to_come:
            expected = self._valid_to_come.pop(0)
            if _TOKEN.findall(text) != _TOKEN.findall(expected):
                raise NetgenError(f"the pipeline's valid signal is broken; expected `{expected};`")
        elif re.match(r"(in|out)put\b", text):
            self._declare_ports(text)
        elif found := _WIRES.fullmatch(text):
            for item in found[3].split(","):
                self._declare_wire(item, _bounds(found[1], found[2]))
        elif text.startswith("assign "):
            for item in text.removeprefix("assign ").split(","):
                self._assign(*_sides(item, needs_value=True))
        elif found := _LATENCY.fullmatch(text):
            qubits.start_pipeline(int(found[1]))
            self._valid_to_come = _valid_statements(qubits.has_enable)
        elif (found := _REGISTER.fullmatch(text)) and found[1]:
            qubits.declare_register(found[1])
        elif found:
            qubits.clock(found[3], found[4], bool(found[2]))
        elif found := _INSTANCE.fullmatch(text):
            self._place(*found.groups())
        else:
            raise NetgenError(f"{quoted(text)} is not a reversible gate; {USE_SYNTH}")

    def _declare_wire(self, item: str, bounds: Bounds | None) -> None:
        net, value = _sides(item, needs_value=False)
        if _ZERO.fullmatch(value):
            self._qubits.tie_to_zero(net, bounds)
            return
        if "[" in net or (value and bounds):
            raise NetgenError(NOT_A_GATE)
        if self._qubits.alias(net, value):
            return
        self._qubits.declare(net, bounds)
        if value:
            self._assign(net, value)

    def _assign(self, net: str, value: str) -> None:
        expression = parse_expression(value)
        root, is_negated = _below_nots(expression, len(expression.operations) - 1)
        kind, operands, _ = expression.operations[root]
        if kind == LEAF:
            self._qubits.assign(net, expression.leaves[0], () if is_negated else None)
            return
        if kind not in ("Xor", "Xnor"):
            raise NetgenError(NOT_A_GATE)
        left, right = (_factors(expression, operand) for operand in operands)
        if len(right) == 1 and (left[1:] or self._qubits.ends_qubit_of(net, right[0].lstrip("~"))):
            left, right = right, left
        if len(left) > 1:
            raise NetgenError(NOT_A_GATE)
        is_negated ^= (kind == "Xnor") ^ left[0].startswith("~")
        if is_negated and len(right) == 1:
            right, is_negated = [f"~{right[0]}".removeprefix("~~")], False
        self._qubits.assign(net, left[0].lstrip("~"), right, is_negated)

    def _place(self, module: str, connections: str) -> None:
        inner, blocks = self._blocks.named(module)
        pins = [_PIN.fullmatch(item.strip()) for item in connections.split(",")]
        nets = {found[1]: found[2] for found in pins if found}
        if len(nets) != len(pins):
            raise NetgenError(f"connect each port once, by name, to one net; {USE_SYNTH}")
        self._placed[len(self._qubits.gates)] = blocks
        self._qubits.place(inner, nets)

    def _declare_ports(self, text: str) -> None:
        direction, bounds, is_signed = "", None, False
        for item in text.split(","):
            found = _PORT.fullmatch(item.strip())
            if not found or not (found[1] or direction):
                raise NetgenError(
                    f"the port {quoted(item.strip())} is not like `input wire [3:0] a_in`; "
                    f"{USE_SYNTH}"
                )
            if found[1]:
                direction, is_signed, bounds = found[1], bool(found[2]), _bounds(found[3], found[4])
            self._qubits.add_port(direction, found[5], bounds, is_signed)


def _bounds(msb: str | None, lsb: str) -> Bounds | None:
    return None if msb is None else (int(msb), int(lsb))


def _valid_statements(has_enable: bool) -> list[str]:
    """Return the statements that follow LATENCY in every pipeline."""
    code = _ASIDES.sub(b"", valid_pipeline_text(1, has_enable).encode()).decode()
    return [statement.strip() for statement in code.split(";")[1:-1]]


@cache
def _own_comments() -> set[str]:
    """Return the lines that open netgen's modules, which are not the circuit's own comments."""
    texts = [template(name).template for name in ("module.v", "data_module.v", "original_module.v")]
    return {line for text in (*texts, MARK) for line in text.splitlines() if line.startswith("//")}


def _sides(item: str, needs_value: bool) -> tuple[str, str]:
    net, equals, value = (part.strip() for part in item.partition("="))
    if not re.fullmatch(_NET, net) or (not value and (needs_value or equals)):
        raise NetgenError(f"{quoted(item.strip())} is not a reversible gate; {USE_SYNTH}")
    return net, value


def _below_nots(expression: Expression, position: int) -> tuple[int, bool]:
    is_negated = False
    while expression.operations[position].kind == "Unot":
        position, is_negated = expression.operations[position].operands[0], not is_negated
    return position, is_negated


def _factors(expression: Expression, root: int) -> list[str]:
    """Return the nets of a product, each with ~ before it if it is negated."""
    factors, pending = [], [root]
    while pending:
        position, is_negated = _below_nots(expression, pending.pop())
        kind, operands, _ = expression.operations[position]
        if kind == LEAF:
            net = expression.leaves[operands[0]]
            factors.append(f"~{net}" if is_negated else net)
        elif kind == "And" and not is_negated:
            pending += reversed(operands)
        else:
            raise NetgenError(NOT_A_GATE)
    return factors
