"""Chooses the top module of a design, and gives its logic the ports of that module.

Both ways of reading Verilog use this, so they cannot choose different modules.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.formats.nets import Nets, finish, with_buses
from netgen.formats.verilog.expressions import NAME, plain_name
from netgen.formats.verilog.header import Header, ModuleLogic
from netgen.formats.verilog.logic.preprocessor import Source
from netgen.formats.verilog.logic.source import STRING, TEXT, bracketed, line_of, split_list
from netgen.formats.verilog.options import VerilogOptions
from netgen.limits import MAX_WIRES
from netgen.textfile import quoted

_BOUNDARY = re.compile(
    rf"{TEXT}|(?<![\w$])(?:(?:macro)?module\s+(?:automatic\s+)?(?P<name>{NAME})"
    rf"|(?P<end>endmodule)(?![\w$])(?P<label>\s*:\s*{NAME})?)"
)
_WITHOUT_PORTS = re.compile(r"\s*(?:\(\s*\)\s*)?;")
_INSTANCE = re.compile(
    rf"{STRING}|(?:begin|end\w*)\s*:\s*{NAME}|[.$']{NAME}"  # None of these names a module.
    rf"|({NAME})(?=(\s*#|\s*{NAME}\s*[\[(]|\s*\()?)"
)
_DECLARED = re.compile(rf"({NAME})\s*(?:=|$)")


class Design(NamedTuple):
    """A text with no modules but the top one and those that it uses, on their own lines."""

    source: Source
    top: str
    parameters: Mapping[str, str]


class _Span(NamedTuple):
    """Where a module stands in the text."""

    name: str
    start: int
    body: int
    end: int
    stop: int
    """Past any label after `endmodule`."""


def design_of(source: Source, options: VerilogOptions) -> Design:
    """Choose the top module. Raises `FileError` if there is none, or no single one."""
    code, spans = source.code, _spans(source)
    modules = _by_name(source, spans)
    uses = _uses(code, modules)
    top = _top(source, modules, uses, options)
    needed, pending = {top}, [top]
    while pending:
        found = uses[pending.pop()] - needed
        pending += found
        needed |= found
    parts, place = [], 0
    for span in spans:
        cut = span.end if span.name in needed else span.start
        parts += [code[place:cut], "\n" * code.count("\n", cut, span.stop)]
        place = span.stop
    parameters = _parameters(source, modules[top], options)
    return Design(source._replace(code="".join([*parts, code[place:]])), top, parameters)


def logic_of(
    design: Design,
    nets: Nets,
    header: Header,
    lines: Mapping[str, int],
    add_body: Callable[[], None],
) -> ModuleLogic:
    """Return the top module's logic. `lines` has each port's net, and where it is declared."""
    start = nets.line
    sides: dict[str, list[tuple[str, str, str | None, int]]] = {"input": [], "output": []}
    for port, (name, line) in zip(header.ports, lines.items(), strict=True):
        bus = None if port.bounds is None else port.name
        named = zip(port._replace(name=name).bits, port.bits, strict=True)
        sides[port.direction] += [(net, label, bus, line) for net, label in named]
    for direction, bits in sides.items():
        if len(bits) > MAX_WIRES:
            raise nets.error(f"{len(bits):,} {direction} bits are past the limit of {MAX_WIRES:,}")
    for net, label, bus, nets.line in sides["input"]:
        nets.drive(net, nets.add_input(label, bus))
    add_body()
    for net, label, bus, nets.line in sides["output"]:
        nets.add_output(label, nets.value(net), bus)
    nets.line = start
    return ModuleLogic(with_buses(finish(nets)), header, design.source.files)


def _spans(source: Source) -> list[_Span]:
    code, spans, opening = source.code, [], None
    for found in _BOUNDARY.finditer(code):
        if found["name"] and not opening:
            opening = found
        elif found["end"] and opening:
            name = plain_name(opening["name"])
            spans.append(_Span(name, opening.start(), opening.end(), found.end("end"), found.end()))
            opening = None
    if opening or not spans:
        line = line_of(code, len(code.rstrip()))
        problem = "expected a whole module, up to endmodule; the file may be cut short"
        raise source.origins.error(line, problem)
    return spans


def _by_name(source: Source, spans: list[_Span]) -> dict[str, _Span]:
    modules: dict[str, _Span] = {}
    for span in spans:
        first = modules.setdefault(span.name, span)
        if first is not span:
            line, earlier = (line_of(source.code, each.start) for each in (span, first))
            other = source.origins.mention(earlier, line)
            problem = f"module {quoted(span.name)} is defined twice, here and on {other}"
            raise source.origins.error(line, problem)
    return modules


def _uses(code: str, modules: dict[str, _Span]) -> dict[str, set[str]]:
    """Return the modules that each one has instances of, in any branch of a `generate`."""
    if len(modules) == 1:
        return {name: set() for name in modules}
    uses: dict[str, set[str]] = {}
    for name, span in modules.items():
        found = _INSTANCE.finditer(code, span.body, span.end)
        placed = {each[1] for each in found if each[2] is not None}
        uses[name] = set(map(plain_name, placed)) & modules.keys()
    return uses


def _top(
    source: Source, modules: dict[str, _Span], uses: dict[str, set[str]], options: VerilogOptions
) -> str:
    """Without --top, it is the module that no other uses. A test bench has no ports, and no say."""
    code, origins = source.code, source.origins
    asked = next((name for name in modules if name.removeprefix("\\") == options.top), None)
    if options.top and not options.where_they_apply:
        if asked is None:
            problem = f"has no module {quoted(options.top)}; choose from {_listed(modules)}"
            raise origins.error(None, problem)
        return asked
    designs = [name for name, span in modules.items() if not _WITHOUT_PORTS.match(code, span.body)]
    used = {inner for name in designs for inner in uses[name] - {name}}
    tops = [name for name in designs if name not in used] or designs[:1] or list(modules)[:1]
    if len(tops) == 1:
        return tops[0]
    for name in (asked, origins.path.stem):
        if name in tops:
            return name
    problem = f"{quoted(tops[0])} and {quoted(tops[1])} could both be the top module; use --top"
    raise origins.error(line_of(code, modules[tops[1]].start), problem)


def _parameters(source: Source, top: _Span, options: VerilogOptions) -> dict[str, str]:
    if not options.parameters:
        return {}
    declared = _declared_parameters(source.code[top.body : top.end])
    for name in options.parameters:
        if name not in declared and not options.where_they_apply:
            advice = f"choose from {_listed(declared)}" if declared else "leave out --param"
            problem = f"module {quoted(top.name)} has no parameter {quoted(name)}; {advice}"
            raise source.origins.error(line_of(source.code, top.start), problem)
    return {name: str(value) for name, value in options.parameters.items() if name in declared}


def _declared_parameters(body: str) -> list[str]:
    lists = []
    if header := re.match(r"\s*(?:import[^;]*;\s*)*#", body):
        with suppress(NetgenError):  # The reader reports brackets that do not match.
            inside, body = bracketed(body[header.end() :])
            lists.append(re.sub(r"localparam\b.*?(?=\bparameter\b|$)", "", inside, flags=re.DOTALL))
    lists += re.findall(r"(?<![\w$])parameter(?![\w$])([^;]*)", body)
    names = (_DECLARED.search(item) for each in lists for item in split_list(each))
    return [plain_name(found[1]) for found in names if found]


def _listed(names: Iterable[str]) -> str:
    return quoted(", ".join(names))[1:-1]
