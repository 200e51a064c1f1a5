"""Gives an instance of a module its parameters' values, and a net for each declared bit."""

from netgen.errors import NetgenError
from netgen.formats.collector import require_width
from netgen.formats.verilog.expressions import Expression
from netgen.formats.verilog.header import Header, HeaderPort, bit_names, constant_text, width_of
from netgen.formats.verilog.logic.evaluation import Scope
from netgen.formats.verilog.logic.modules import Declaration, Module
from netgen.formats.verilog.logic.signals import INTEGER_BITS, Signal
from netgen.textfile import quoted

Overrides = dict[str, tuple[Expression, Scope]]
"""The parameters that an instance sets, each with the scope that its value is written in."""


def declare(module: Module, scope: Scope, overrides: Overrides) -> dict[str, Declaration]:
    """Fill the scope with the module's signals, and return its ports' declarations.

    Raises `NetgenError` if a name is declared twice, or a port has no direction.
    """
    for each in module.parameters:
        scope.nets.line = each.line
        if each.name in scope.signals or each.value is None:
            raise NetgenError(f"parameter {quoted(each.name)} needs exactly one value")
        value, source = overrides.get(each.name, (each.value, scope))
        scope.signals[each.name] = _parameter(each, scope, value, source)
    directions: dict[str, Declaration] = {}
    typed = {each.name for each in module.parameters}
    for each in module.nets:
        scope.nets.line = each.line
        signal, earlier = _net(each, scope), scope.signals.get(each.name)
        # A port may be declared twice: once with its direction, and once with its type.
        is_port = not each.keywords.isdisjoint(("input", "output", "inout"))
        if each.name in (directions if is_port else typed) or (
            earlier and earlier.bits != signal.bits
        ):
            raise NetgenError(f"{quoted(each.name)} is declared twice; rename one")
        if "inout" in each.keywords:
            raise NetgenError(f"{quoted(each.name)} is an inout; make it an input or an output")
        if is_port:
            directions[each.name] = each
        else:
            typed.add(each.name)
        scope.signals[each.name] = earlier if earlier and earlier.is_signed else signal
    scope.nets.line = module.line
    if sorted(module.ports) != sorted(directions):
        odd = sorted(set(module.ports) ^ set(directions)) or module.ports
        raise NetgenError(
            f"port {quoted(odd[0])} must be in the module's header once, and be declared as "
            "an input or an output"
        )
    return directions


def header_in(module: Module, scope: Scope, directions: dict[str, Declaration]) -> Header:
    """Return the header of a module, once `declare` has filled its scope."""
    ports = []
    for name in module.ports:
        signal, declaration = scope.signals[name], directions[name]
        direction = "input" if "input" in declaration.keywords else "output"
        bounds = _range(declaration, scope)
        ports.append(HeaderPort(name.removeprefix("\\"), direction, bounds, signal.is_signed))
    parameters = []
    for each in module.parameters:
        if "parameter" in each.keywords:
            signal = scope.signals[each.name]
            digits = "".join(str(bit) if bit in (0, 1) else "x" for bit in reversed(signal.bits))
            value = constant_text(digits, signal.is_signed)
            parameters.append((each.name.removeprefix("\\"), value))
    return Header(module.name.removeprefix("\\"), tuple(ports), tuple(parameters))


def _range(declaration: Declaration, scope: Scope) -> tuple[int, int] | None:
    if declaration.bounds is None:
        return (INTEGER_BITS - 1, 0) if "integer" in declaration.keywords else None
    msb, lsb = map(scope.integer, declaration.bounds)
    require_width(width_of((msb, lsb)))
    return msb, lsb


def _is_signed(declaration: Declaration) -> bool:
    return not declaration.keywords.isdisjoint(("signed", "integer"))


def _net(declaration: Declaration, scope: Scope) -> Signal:
    name, bounds = scope.prefix + declaration.name, _range(declaration, scope)
    if bounds is None:
        return Signal([name], _is_signed(declaration))
    msb, lsb = bounds
    return Signal(bit_names(name, bounds), _is_signed(declaration), lsb, 1 if msb >= lsb else -1)


def _parameter(declaration: Declaration, scope: Scope, value: Expression, source: Scope) -> Signal:
    """A parameter with no range takes the width and the sign of its value."""
    bounds = _range(declaration, scope)
    if bounds is None:
        bits, is_signed = source.word(value)
        signal = Signal(bits, is_signed or _is_signed(declaration))
    else:
        msb, lsb = bounds
        width = width_of(bounds)
        bits = source.word(value, width)[0][:width]
        signal = Signal(bits, _is_signed(declaration), lsb, 1 if msb >= lsb else -1)
    if not scope.nets.is_constant(bits):
        raise NetgenError(f"the value of parameter {quoted(declaration.name)} must be a constant")
    return signal
