"""Reads Verilog in netgen's structural style, however it is laid out."""

import ast
import re
from pathlib import Path

from netgen.errors import NetgenError
from netgen.formats.collector import Collector
from netgen.formats.verilog.lines import NOT_A_GATE, Lines
from netgen.limits import require_gates_fit
from netgen.netlist import Netlist
from netgen.textfile import TextFile, quoted

_NET = r"[A-Za-z_][\w$]*+(?:\[[0-9]++\])?"
_AS_WRITTEN = re.compile(
    rf"\s*+wire ([A-Za-z_]\w*+); assign \1 = "
    rf"(?:~({_NET})|({_NET}) \^ (?:(~?{_NET})|\((~?{_NET}(?: & ~?{_NET})++)\)));".encode()
)
_ASIDE = rb"//[^\n]*+|/\*.*?\*/|\(\*.*?\*\)|`(?:default_nettype|timescale|resetall)[^\n]*+"
_GAP = re.compile(rb"\s*+(" + _ASIDE + rb")?", re.DOTALL)
_ASIDES = re.compile(_ASIDE, re.DOTALL)
_STATEMENT = re.compile(rb"(endmodule\b)|((?:[^;/(]++|" + _ASIDE + rb"|[/(](?!\*))*+);", re.DOTALL)
_MODULE = re.compile(r"module [^\s(]+ ?\((.*)\)")
_PORT = re.compile(
    r"(?:(input|output)\b ?(?:wire\b ?)?(?:\[([0-9]{1,9}):0\] ?)?)?([A-Za-z_][\w$]*)"
)
_LONGEST_EXPRESSION = 100_000


def read(path: Path) -> Netlist:
    collector, lines = Collector(TextFile.load(path)), Lines()
    with collector.placing_errors():
        _Reader(collector, lines).read_module()
    return collector.netlist(lines.wires, gates=lines.gates.finish())


class _Reader:
    def __init__(self, collector: Collector, lines: Lines) -> None:
        self._collector, self._lines, self._data = collector, lines, collector.file.data

    def read_module(self) -> None:
        heading, place = self._statement(self._skip_gaps(0))
        found = _MODULE.fullmatch(heading)
        if not found:
            raise NetgenError(
                "expected `module NAME (PORTS);`; only netgen's own style can be read"
            )
        if found[1].strip().startswith(("input", "output")):
            self._declare_ports(found[1])
        while True:
            place = self._skip_gaps(self._skim(place))
            text, place = self._statement(place)
            if text == "endmodule":
                break
            self._interpret(text)
        self._lines.finish()
        if self._skip_gaps(place) < len(self._data):
            raise NetgenError("there is more after endmodule; keep one module in the file")

    def _skim(self, place: int) -> int:
        """Take gates for as long as they stand just as the writer lays them out."""
        lines, data, collector = self._lines, self._data, self._collector
        while found := _AS_WRITTEN.match(data, place):
            net, negated, previous, control, controls = found.groups()
            collector.place = place = found.end()
            lines.declare(name := net.decode())
            if negated:
                lines.assign(name, negated.decode(), ())
            else:
                lines.assign(name, previous.decode(), (control or controls).decode().split(" & "))
        require_gates_fit(len(lines.gates), "the circuit")
        return place

    def _skip_gaps(self, place: int) -> int:
        self._collector.count = len(self._lines.gates)
        while (gap := _GAP.match(self._data, place)) and gap.end() > place:
            self._collector.place = place = gap.end()
            if gap[1] and gap[1].startswith(b"//"):
                self._collector.comment(gap[1][2:].decode())
        return place

    def _statement(self, place: int) -> tuple[str, int]:
        found = _STATEMENT.match(self._data, place)
        if not found:
            raise NetgenError("the file ends before endmodule; it may have been cut short")
        words = _ASIDES.sub(b" ", found[1] or found[2]).decode().split()
        return re.sub(r" ?([\[:]) ?| (\])", r"\1\2", " ".join(words)), found.end()

    def _interpret(self, text: str) -> None:
        keyword, _, rest = text.partition(" ")
        if re.match(r"(in|out)put\b", text):
            self._declare_ports(text)
            return
        if keyword not in ("wire", "assign"):
            raise NetgenError(f"cannot read {quoted(text)}; only wire and assign are supported")
        for item in rest.split(","):
            net, equals, value = (part.strip() for part in item.partition("="))
            if not re.fullmatch(_NET, net) or (keyword == "assign" and not equals):
                raise NetgenError(
                    f"cannot read {quoted(item)}; nets must be plain and one bit wide"
                )
            if keyword == "wire":
                self._lines.declare(net)
            if equals:
                self._lines.assign(net, *_gate(value))

    def _declare_ports(self, text: str) -> None:
        direction, width = "", None
        for item in text.split(","):
            found = _PORT.fullmatch(item.strip())
            if not found or not (found[1] or direction):
                raise NetgenError(
                    f"cannot read the port {quoted(item)}; write `input wire [3:0] a_in`"
                )
            if found[1]:
                direction, width = found[1], int(found[2]) + 1 if found[2] else None
            self._lines.add_port(direction, found[3], width)


def _gate(text: str) -> tuple[str, list[str] | None]:
    """Python gives ~, & and ^ the same precedence as Verilog, so its parser serves."""
    nets = re.findall(_NET, text)
    shape = re.sub(_NET, " n ", text)
    try:
        if len(shape) > _LONGEST_EXPRESSION or not re.fullmatch(r"[n ~&^()]+", shape):
            raise SyntaxError(shape)
        tree = ast.parse(shape.strip(), mode="eval").body
    except (SyntaxError, RecursionError, MemoryError):
        raise NetgenError(NOT_A_GATE) from None
    match tree:
        case ast.Name():
            return nets[0], None
        case ast.UnaryOp(operand=ast.Name()):
            return nets[0], []
        case ast.BinOp(left=ast.Name(), op=ast.BitXor(), right=product):
            return nets[0], [
                sign + net for sign, net in zip(_signs(product), nets[1:], strict=True)
            ]
    raise NetgenError(NOT_A_GATE)


def _signs(product: ast.expr) -> list[str]:
    signs, pending = [], [product]
    while pending:
        match pending.pop():
            case ast.BinOp(left=left, op=ast.BitAnd(), right=right):
                pending += [right, left]
            case ast.UnaryOp(operand=ast.Name()):
                signs.append("~")
            case ast.Name():
                signs.append("")
            case _:
                raise NetgenError(NOT_A_GATE)
    return signs
