"""Flattens a hierarchy of modules into one logic graph.

Each instance gets its own parameter values and its own nets, one for every bit. A port connection
acts as a continuous assignment, into the instance for an input and out of it for an output.
"""

from collections.abc import Iterable
from pathlib import Path

from netgen.errors import FileError, NetgenError, TooLarge
from netgen.formats.collector import require_width
from netgen.formats.nets import Nets, with_buses
from netgen.formats.verilog.expressions import Expression
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.declarations import declare
from netgen.formats.verilog.logic.evaluation import Scope, takes_context
from netgen.formats.verilog.logic.gates import gate_outputs
from netgen.formats.verilog.logic.modules import (
    Assignment,
    Connections,
    Instance,
    Module,
)
from netgen.formats.verilog.logic.source import NeedsYosys
from netgen.formats.verilog.logic.words import Word
from netgen.limits import MAX_NESTING
from netgen.logic.graph import LogicGraph
from netgen.textfile import quoted

_VARIABLE_TYPES = {"reg", "logic", "integer"}


def elaborate(modules: dict[str, Module], path: Path) -> LogicGraph:
    """Return the logic of the top module. Raises `FileError`, `TooLarge` or `NeedsYosys`."""
    top = _top_module(modules, path)
    nets = Nets(path, top.name.removeprefix("\\"))
    try:
        _Elaborator(nets, modules).add_top(top)
    except NeedsYosys as error:
        error.line = nets.line
        raise
    except (FileError, TooLarge):
        raise
    except NetgenError as error:
        raise nets.error(str(error)) from None
    nets.line = top.line
    return with_buses(nets.finish())


def _top_module(modules: dict[str, Module], path: Path) -> Module:
    used = {each.cell for module in modules.values() for each in _instances(module)}
    tops = [name for name in modules if name not in used] or list(modules)[:1]
    tops = [name for name in tops if modules[name].ports] or tops
    return modules[top_among({name: modules[name].line for name in tops}, path)]


def top_among(lines: dict[str, int], path: Path) -> str:
    """Return the only module that is listed with its line, or else the one named like the file."""
    first, *others = lines
    if others and path.stem not in lines:
        problem = (
            f"{quoted(first)} and {quoted(others[0])} could both be the top module; "
            "name the file after the one to read"
        )
        raise FileError(path, lines[others[0]], problem)
    return path.stem if others else first


def _instances(module: Module) -> list[Instance]:
    return [each for each in module.body if isinstance(each, Instance)]


class _Elaborator:
    def __init__(self, nets: Nets, modules: dict[str, Module]) -> None:
        self._nets, self._modules = nets, modules
        self._sizes: dict[str, int] = {}
        self._unnamed = 0

    def add_top(self, module: Module) -> None:
        nets, scope = self._nets, Scope(self._nets, "")
        nets.line = module.line
        nets.require_room(self._size(module, 0))
        directions = declare(module, scope, {})
        ports = [
            (net, net.removeprefix("\\"), name.removeprefix("\\") if net != name else None, name)
            for name in module.ports
            for net in map(str, scope.signals[name].bits)
        ]
        require_width(len(ports) // 2)
        for net, label, bus, name in ports:
            if "input" in directions[name].keywords:
                nets.line = directions[name].line
                nets.drive(net, nets.add_input(label, bus))
        self._add_body(module, scope)
        for net, label, bus, name in ports:
            if "output" in directions[name].keywords:
                nets.line = directions[name].line
                nets.add_output(label, nets.value(net), bus)

    def _size(self, module: Module, depth: int) -> int:
        """Return how many statements a module has once flattened, without flattening it."""
        if depth > MAX_NESTING:
            raise NetgenError(f"module {quoted(module.name)} contains itself, or nests too deeply")
        if module.name not in self._sizes:
            inner = (self._modules.get(each.cell) for each in _instances(module))
            sizes = (self._size(each, depth + 1) for each in inner if each)
            self._sizes[module.name] = len(module.body) + sum(sizes)
        return self._sizes[module.name]

    def _add_body(self, module: Module, scope: Scope) -> None:
        nets = self._nets
        for each in module.nets:
            nets.line, signal = each.line, scope.signals[each.name]
            if each.value is not None:
                value = scope.word(each.value, len(signal.bits))[0]
                is_variable = "wire" not in each.keywords and each.keywords & _VARIABLE_TYPES
                if is_variable and not nets.is_constant(value):
                    raise NetgenError(
                        f"this gives the variable {quoted(each.name)} only its first value; "
                        "make it a wire, or use assign"
                    )
                self._drive(map(str, signal.bits), value)
            elif not each.keywords.isdisjoint(("supply0", "supply1")):
                level = int("supply1" in each.keywords)
                self._drive(map(str, signal.bits), [level] * len(signal.bits))
        for statement in module.body:
            nets.line = statement.line
            if isinstance(statement, Assignment):
                targets = scope.targets(statement.target)
                self._drive(targets, _sized(scope, statement.value, len(targets)))
            elif statement.cell in self._modules:
                self._add_module(statement, scope)
            else:
                for pin, literal in gate_outputs(statement, scope):
                    self._drive_pin(pin, scope, [literal], False)

    def _drive(self, targets: Iterable[str], value: Word) -> None:
        for net, literal in zip(targets, value, strict=False):
            self._nets.drive(net, literal)

    def _drive_pin(self, pin: Expression, scope: Scope, value: Word, is_signed: bool) -> None:
        targets = scope.targets(pin)
        self._drive(targets, words.resized(value, len(targets), is_signed))

    def _add_module(self, instance: Instance, outer: Scope) -> None:
        module = self._modules[instance.cell]
        self._unnamed += not instance.name
        inner = Scope(self._nets, f"{outer.prefix}{instance.name or self._unnamed}.")
        settable = [each.name for each in module.parameters if "parameter" in each.keywords]
        given = _by_name(instance.parameters, settable, "parameter", module.name)
        pins = _by_name(instance.pins, module.ports, "port", module.name)
        overrides = {name: (value, outer) for name, value in given.items()}
        directions = declare(module, inner, overrides)
        for is_input in (True, False):
            self._nets.line = instance.line
            for name, pin in pins.items():
                signal = inner.signals[name]
                if is_input and "input" in directions[name].keywords:
                    self._drive(
                        map(str, signal.bits), _port_value(outer, pin, len(signal.bits), name)
                    )
                elif not is_input and "output" in directions[name].keywords:
                    self._drive_pin(pin, outer, inner.values(signal), signal.is_signed)
            if is_input:
                self._add_body(module, inner)


def _sized(scope: Scope, expression: Expression, width: int) -> Word:
    return scope.word(expression, width)[0][:width]


def _port_value(scope: Scope, expression: Expression, width: int, port: str) -> Word:
    """The standard computes it at the port's width, but Yosys and Icarus extend it afterwards."""
    value, is_signed = scope.word(expression)
    extended = words.resized(value, width, is_signed)
    if (
        len(value) < width
        and takes_context(expression)
        and extended != _sized(scope, expression, width)
    ):
        raise NetgenError(
            f"port {quoted(port)} has {width} bits but its expression has {len(value)}, and tools "
            "disagree on how to widen that; assign it to a wire first"
        )
    return extended


def _by_name(
    connections: Connections, names: list[str], what: str, module: str
) -> dict[str, Expression]:
    found = {}
    for key, expression in connections.items():
        if key not in (range(len(names)) if isinstance(key, int) else names):
            which = f"number {key + 1}" if isinstance(key, int) else quoted(key)
            raise NetgenError(f"module {quoted(module)} has no {what} {which}")
        if expression is not None:
            found[names[key] if isinstance(key, int) else key] = expression
    return found
