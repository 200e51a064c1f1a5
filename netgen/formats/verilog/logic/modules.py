"""Parses the statements of structural Verilog into modules.

A module is its ports, declarations, continuous assignments and instances. Widths may depend on
parameters, so nothing is evaluated until the module is instantiated.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.formats.nets.origins import Origins
from netgen.formats.verilog.expressions import NAME, Expression, parse_expression, plain_name
from netgen.formats.verilog.logic.source import (
    NeedsYosys,
    UnknownSyntax,
    bracketed,
    connections,
    split_list,
    split_range,
    statements,
)
from netgen.textfile import quoted

_FIRST_WORD = re.compile(rf"\s*({NAME})\s*")
_DECLARING = {
    *("input", "output", "inout", "wire", "tri", "uwire", "reg", "logic", "supply0", "supply1"),
    *("signed", "unsigned", "parameter", "localparam", "integer"),
}
_FOR_YOSYS = ("real", "realtime", "time", "wand", "wor", "int", "bit", "var", "enum", "struct")
_ASSIGNMENT = re.compile(r"((?:[^=\\]++|\\\S*+)*+)=(.*)", re.DOTALL)
_DELAY = re.compile(rf"#\s*(?:[0-9][0-9_.]*|{NAME})\s*")

Connections = dict[str | int, Expression | None]
"""By name or by position. None stands for an empty connection."""


class Declaration(NamedTuple):
    """One name, with the keywords and the range before it, and the value after it."""

    line: int
    name: str
    keywords: frozenset[str]
    bounds: tuple[Expression, Expression] | None
    value: Expression | None


class Assignment(NamedTuple):
    """A continuous assignment."""

    line: int
    target: Expression
    value: Expression


class Instance(NamedTuple):
    """A gate primitive, a Yosys cell or a copy of a module."""

    line: int
    cell: str
    name: str
    parameters: Connections
    pins: Connections


@dataclass
class Module:
    """A module as written. `ports` has the order of its header."""

    name: str
    line: int
    ports: list[str] = field(default_factory=list)
    parameters: list[Declaration] = field(default_factory=list)
    nets: list[Declaration] = field(default_factory=list)
    body: list[Assignment | Instance] = field(default_factory=list)


def parse_modules(code: str, origins: Origins) -> dict[str, Module]:
    """Return the modules by name. Raises `FileError` for bad syntax, or `NeedsYosys`."""
    modules: dict[str, Module] = {}
    module, line = None, 1
    try:
        for line, text in statements(code):
            if text == "\0":
                break
            if module is None:
                module = _header(line, text)
                modules[module.name] = module
            elif text == "endmodule":
                module = None
            elif text.strip():
                _add_statement(module, line, text)
        else:
            if module is None and modules:
                return modules
        raise NetgenError("expected a whole module, up to endmodule; the file may be cut short")
    except NeedsYosys as error:
        error.line = line
        raise
    except NetgenError as error:
        raise origins.error(line, str(error)) from None


def _first_word(text: str) -> tuple[str, str]:
    found = _FIRST_WORD.match(text)
    return (found[1], text[found.end() :]) if found else ("", text.lstrip())


def _unreadable(text: str) -> UnknownSyntax:
    return UnknownSyntax(quoted(" ".join(text.split())))


def _expression(text: str) -> Expression:
    try:
        return parse_expression(text)
    except NetgenError:
        raise _unreadable(text) from None


def _header(line: int, text: str) -> Module:
    keyword, rest = _first_word(text)
    name, rest = _first_word(rest)
    if keyword != "module" or not name:
        raise _unreadable(text)
    module = Module(plain_name(name), line)
    if rest.startswith("#"):
        inside, rest = bracketed(rest[1:])
        if inside.strip():
            if _first_word(inside)[0] not in ("parameter", "localparam"):
                inside = f"parameter {inside}"
            module.parameters += _declarations(line, inside)
    line += text.count("\n", 0, len(text) - len(rest))
    inside, rest = bracketed(rest) if rest else ("", "")
    if rest:
        raise _unreadable(rest)
    if _first_word(inside)[0] in _DECLARING:
        module.nets += _declarations(line, inside)
        module.ports = [each.name for each in module.nets]
    elif inside.strip():
        for name, rest in map(_first_word, split_list(inside)):
            if rest or not name:
                raise NeedsYosys("a port that is not a plain name")
            module.ports.append(plain_name(name))
    return module


def _add_statement(module: Module, line: int, text: str) -> None:
    keyword, rest = _first_word(text)
    if keyword == "assign":
        for item in split_list(_without_delay(rest)):
            if not (found := _ASSIGNMENT.match(item)):
                raise _unreadable(text)
            module.body.append(Assignment(line, *map(_expression, found.groups())))
    elif keyword in ("parameter", "localparam"):
        module.parameters += _declarations(line, text)
    elif keyword in _DECLARING:
        module.nets += _declarations(line, text)
    elif keyword in _FOR_YOSYS:
        raise NeedsYosys(f"`{keyword}`")
    elif keyword and keyword not in ("module", "endmodule") and "(" in rest:
        module.body += _instances(line, plain_name(keyword), rest)
    else:
        raise _unreadable(text)


def _without_delay(text: str) -> str:
    """A delay changes when a value arrives, and not what it is."""
    if not text.startswith("#"):
        return text
    return text[found.end() :] if (found := _DELAY.match(text)) else bracketed(text[1:])[1]


def _declarations(line: int, text: str) -> list[Declaration]:
    """A name with no keyword before it is declared like the one before."""
    declarations, keywords, bounds = [], frozenset[str](), None
    for item in split_list(text):
        start = line + item.count("\n", 0, len(item) - len(item.lstrip()))
        line += item.count("\n")
        name, rest = _first_word(item)
        if name in _DECLARING:
            keywords, bounds = frozenset(), None
            while name in _DECLARING:
                keywords |= {name}
                name, rest = _first_word(rest)
            if not name and rest.startswith("["):
                inside, rest = bracketed(rest)
                bounds = _bounds(inside)
            if not name:
                name, rest = _first_word(_without_delay(rest))
        if name in _FOR_YOSYS or rest.startswith("["):
            raise NeedsYosys(f"`{name}`" if name in _FOR_YOSYS else "an array")
        if not name or (rest and not rest.startswith("=")):
            raise _unreadable(item)
        value = _expression(rest[1:]) if rest else None
        declarations.append(Declaration(start, plain_name(name), keywords, bounds, value))
    return declarations


def _bounds(text: str) -> tuple[Expression, Expression]:
    if len(ends := split_range(text)) == 1:
        raise NetgenError(f"expected a range such as [7:0], not {quoted(f'[{text}]')}")
    return _expression(ends[0]), _expression(ends[1])


def _instances(line: int, cell: str, text: str) -> list[Instance]:
    parameters: Connections = {}
    if found := _DELAY.match(text):
        parameters, text = _connections(found[0][1:].partition(".")[0]), text[found.end() :]
    elif text.startswith("#"):
        inside, text = bracketed(text[1:])
        parameters = _connections(inside)
    instances = []
    for item in split_list(text):
        name, rest = _first_word(item)
        if rest.startswith("["):
            raise NeedsYosys("an array of instances")
        inside, rest = bracketed(rest)
        if rest:
            raise _unreadable(rest)
        instances.append(Instance(line, cell, name, parameters, _connections(inside)))
    return instances


def _connections(text: str) -> Connections:
    found: Connections = {}
    for key, _, value in connections(text):
        if value.lstrip().startswith("."):
            raise NeedsYosys("a connection without a value")
        if key in found:
            raise NetgenError(f"{quoted(str(key))} is connected twice")
        found[key] = _expression(value) if value.strip() else None
    return found
