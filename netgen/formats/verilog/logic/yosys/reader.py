"""Has Yosys elaborate a design, passes its warnings on, and builds the top module's logic."""

import re
from collections.abc import Mapping

from netgen.errors import FileError, NetgenError, TooLarge
from netgen.formats.nets import Nets
from netgen.formats.verilog.expressions import plain_name
from netgen.formats.verilog.header import Header, HeaderPort, ModuleLogic, constant_text
from netgen.formats.verilog.logic.design import Design, logic_of
from netgen.formats.verilog.logic.source import line_of
from netgen.formats.verilog.logic.yosys import rtlil
from netgen.formats.verilog.logic.yosys.instances import Elaborated, Instance
from netgen.formats.verilog.logic.yosys.preparation import OUTERMOST, prepared
from netgen.formats.verilog.logic.yosys.running import Outcome, elaborate
from netgen.formats.verilog.logic.yosys.source_text import SourceText
from netgen.formats.verilog.logic.yosys.unknowns import NUMBER_WITH_X, marked, without_x
from netgen.limits import MAX_NESTING
from netgen.textfile import quoted

_OUT_OF_RANGE = re.compile(r"out of bounds|out of range", re.IGNORECASE)
_NOT_OF_CONCERN = re.compile(r"Replacing memory|tri-state logic|netgen_")
"""Warnings about netgen's own settings, or that an error of netgen's says better."""
_UNKNOWN_TASK = re.compile(r"resolve task name ('[^']*')")
_MISSING_MODULE = re.compile(r"Module ('[^']*') referenced in .* is not part of the design")


def read_through_yosys(design: Design, yosys: str) -> ModuleLogic:
    """Return the top module's logic. Raises `FileError` or `TooLarge`."""
    origins = design.source.origins
    nets = Nets(origins, design.top.removeprefix("\\"))
    nets.line = 0
    try:
        files = prepared(design)
        outcome, text = _elaborated(design, yosys, files), SourceText(files["design.v"])
        modules = rtlil.parse(_with_marked_x(design, yosys, files, outcome))
        top = modules[modules[f"\\{OUTERMOST}"].cells[0].kind]
        nets.line = top.span.line
        nets.require_room(_size(top, modules, {}, 0))
        ports = _ports(top, text)
        top.wires |= ports
        lines = {plain_name(name): wire.span.line for name, wire in ports.items()}
        shared = Elaborated(nets, modules, text, _out_of_range(outcome), set())
        header = _header(nets.name, ports, top.parameters)
        logic = logic_of(design, nets, header, lines, Instance(shared, top, "").add)
    except FileError:
        raise
    except TooLarge as error:
        raise error if nets.line else TooLarge(str(nets.error(str(error)))) from None
    except NetgenError as error:
        raise nets.error(str(error)) from None
    for line, problem in outcome.warnings:
        if not _NOT_OF_CONCERN.search(problem):
            origins.warn(line, f"Yosys says: {problem}")
    for line, problem in sorted(shared.advice):
        origins.warn(line, problem)
    return logic


def _elaborated(design: Design, yosys: str, files: dict[str, bytes]) -> Outcome:
    """A .v file may be in either language, and SystemVerilog's keywords are names in Verilog."""
    has_sv = any(file.suffix.lower() in (".sv", ".svh") for file in design.source.files)
    outcome = elaborate(yosys, files, has_sv)
    if outcome.error is None:
        return outcome
    second = elaborate(yosys, files, not has_sv)
    if second.error is None:
        return second
    line, cause = second.error if "syntax error" in outcome.error.text else outcome.error
    if "syntax error" in cause:  # The language that got further is more likely the right one.
        line, cause = max(outcome.error, second.error)
    if line > design.source.code.count("\n"):  # It is about the module that sets the parameters.
        line, cause = 0, f"{cause}; check --param" if design.parameters else cause
    missing = _MISSING_MODULE.match(cause)
    if unknown := missing or _UNKNOWN_TASK.search(cause):
        place = re.search(rf"(?<![\w$]){re.escape(unknown[1][1:-1])}(?![\w$])", design.source.code)
        line = line_of(design.source.code, place.start()) if place else line
    if missing:
        raise design.source.origins.error(line, f"module {missing[1]} is not defined; add its file")
    raise design.source.origins.error(line, f"Yosys cannot read the design: {cause}")


def _with_marked_x(design: Design, yosys: str, files: dict[str, bytes], outcome: Outcome) -> str:
    """Return the RTLIL, in which each x is marked unless the user wrote it."""
    plain = without_x(files)
    reference = outcome if plain == files else elaborate(yosys, plain, outcome.is_system_verilog)
    if (text := marked(outcome.rtlil, reference.rtlil)) is not None:
        return text
    origins, code = design.source.origins, design.source.code
    if undefined := _out_of_range(outcome):
        raise origins.error(*undefined)
    first = next((each.start() for each in NUMBER_WITH_X.finditer(code) if each[1]), 0)
    origins.warn(
        line_of(code, first),
        "an x decides what is built, so a constant index or divisor that is out of range would "
        "also become a don't-care; keep x out of constant conditions",
    )
    return outcome.rtlil


def _out_of_range(outcome: Outcome) -> tuple[int, str] | None:
    for line, text in outcome.warnings:
        if _OUT_OF_RANGE.search(text):
            name = re.search(r"'([^']*)'", text)
            return line, f"an index of {quoted(name[1]) if name else 'a net'} is outside its range"
    return None


def _ports(top: rtlil.Module, text: SourceText) -> dict[str, rtlil.Wire]:
    """Return the ports in order. Older versions of Yosys do not tell [0:0] from a scalar."""
    ports = sorted(
        (wire.position, name, wire) for name, wire in top.wires.items() if wire.direction
    )
    return {
        name: wire._replace(bounds=(0, 0))
        if not wire.bounds and text.has_range(wire.span)
        else wire
        for _, name, wire in ports
    }


def _header(name: str, ports: Mapping[str, rtlil.Wire], parameters: Mapping[str, str]) -> Header:
    listed = (
        HeaderPort(port[1:], "input" if w.direction == "input" else "output", w.bounds, w.is_signed)
        for port, w in ports.items()
    )
    values = []
    for parameter, value in parameters.items():
        if digits := rtlil.digits_of(value):
            values.append((parameter[1:], constant_text(digits, "'" not in value or "s" in value)))
    return Header(name, tuple(listed), tuple(values))


def _size(
    module: rtlil.Module, modules: Mapping[str, rtlil.Module], sizes: dict[int, int], depth: int
) -> int:
    """Return how many wires a module has once flattened, without flattening it."""
    if depth > MAX_NESTING:
        raise NetgenError("a module contains itself, or modules nest too deeply")
    if id(module) not in sizes:
        inner = (modules[cell.kind] for cell in module.cells if cell.kind in modules)
        sizes[id(module)] = len(module.wires) + sum(
            _size(each, modules, sizes, depth + 1) for each in inner
        )
    return sizes[id(module)]
