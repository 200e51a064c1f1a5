"""Flattens a hierarchy of modules into one logic graph.

Each instance gets its own parameter values and its own nets, one for every bit. A port connection
acts as a continuous assignment, into the instance for an input and out of it for an output.
"""

from collections.abc import Iterable

from netgen.errors import FileError, NetgenError, TooLarge
from netgen.formats.nets import Nets
from netgen.formats.verilog.expressions import Expression, parse_expression
from netgen.formats.verilog.header import ModuleLogic
from netgen.formats.verilog.logic import words
from netgen.formats.verilog.logic.declarations import declare, header_in
from netgen.formats.verilog.logic.design import Design, logic_of
from netgen.formats.verilog.logic.evaluation import Scope, takes_context
from netgen.formats.verilog.logic.gates import gate_outputs
from netgen.formats.verilog.logic.modules import (
    Assignment,
    Connections,
    Instance,
    Module,
)
from netgen.formats.verilog.logic.operators import widening_error
from netgen.formats.verilog.logic.source import NeedsYosys
from netgen.formats.verilog.logic.words import Word
from netgen.limits import MAX_NESTING
from netgen.textfile import quoted

_VARIABLE_TYPES = {"reg", "logic", "integer"}


def elaborate(modules: dict[str, Module], design: Design) -> ModuleLogic:
    """Return the logic of the top module. Raises `FileError`, `TooLarge` or `NeedsYosys`."""
    nets = Nets(design.source.origins, design.top.removeprefix("\\"))
    try:
        return _Elaborator(nets, modules).logic_of_top(design)
    except NeedsYosys as error:
        error.line = nets.line
        raise
    except (FileError, TooLarge):
        raise
    except NetgenError as error:
        raise nets.error(str(error)) from None


def _instances(module: Module) -> list[Instance]:
    return [each for each in module.body if isinstance(each, Instance)]


class _Elaborator:
    def __init__(self, nets: Nets, modules: dict[str, Module]) -> None:
        self._nets, self._modules = nets, modules
        self._sizes: dict[str, int] = {}
        self._unnamed = 0

    def logic_of_top(self, design: Design) -> ModuleLogic:
        nets, scope, module = self._nets, Scope(self._nets, ""), self._modules[design.top]
        nets.line = module.line
        nets.require_room(self._size(module, 0))
        outside = Scope(nets, "")
        overrides = {n: (parse_expression(text), outside) for n, text in design.parameters.items()}
        directions = declare(module, scope, overrides)
        header = header_in(module, scope, directions)
        lines = {name: directions[name].line for name in module.ports}
        return logic_of(design, nets, header, lines, lambda: self._add_body(module, scope))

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
        raise widening_error(port, width, len(value))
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
