"""Angles as text, in both directions."""

import ast
import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache

import numpy as np

from netgen.errors import NetgenError
from netgen.textfile import quoted

_FINEST_FRACTION = 1 << 20
_LONGEST_EXPRESSION = 10_000
_TOKEN = re.compile(r"((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(\w+)|([-+*/(),\s])|(.)")
_CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau}
_FUNCTIONS: dict[str, Callable[[float], float]] = {
    name: getattr(math, name)
    for name in ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "sqrt")
} | {"ln": math.log}
_OPERATORS: dict[type[ast.AST], Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}


def angle_text(angle: float) -> str:
    """A multiple of pi if it is one, else a plain decimal: some readers reject exponents."""
    steps = round(angle / math.pi * _FINEST_FRACTION)
    if abs(angle - steps * math.pi / _FINEST_FRACTION) > 4e-15:
        return np.format_float_positional(angle, trim="0")
    top, bottom = Fraction(steps, _FINEST_FRACTION).as_integer_ratio()
    multiple = {0: "0", 1: "pi", -1: "-pi"}.get(top, f"{top}*pi")
    return multiple if bottom == 1 else f"{multiple}/{bottom}"


def evaluate(text: str, variables: Mapping[str, float]) -> tuple[float, ...]:
    """The values of a comma-separated list of expressions."""
    try:
        values = tuple(_value(node, variables) for node in parse(text))
    except (ArithmeticError, ValueError, RecursionError):
        values = (math.nan,)
    if not all(abs(value) < 1e9 for value in values):
        raise NetgenError(f"the angle {quoted(text)} has no usable value; check its arithmetic")
    return values


@lru_cache(maxsize=4096)
def parse(text: str) -> list[ast.expr]:
    """Python's grammar serves, once numbers are floats and no name can be a keyword."""
    try:
        if len(text) <= _LONGEST_EXPRESSION:
            tree = ast.parse(f"[{_TOKEN.sub(_as_python, text)}]", mode="eval").body
            if isinstance(tree, ast.List):
                return tree.elts
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        pass
    raise NetgenError(f"cannot read the angle {quoted(text)}; write it like 3*pi/4 or 0.25")


def _as_python(token: re.Match[str]) -> str:
    number, name, symbol, other = token.groups()
    if number:
        return f" {float(number)!r} "
    return f" _{name} " if name else symbol or ("**" if other == "^" else "?")


def _value(node: ast.expr, variables: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=float(number)):
            return number
        case ast.Name(id=name) if name[1:] in variables or name[1:] in _CONSTANTS:
            return variables[name[1:]] if name[1:] in variables else _CONSTANTS[name[1:]]
        case ast.Name(id=name):
            raise NetgenError(f"unknown name {quoted(name[1:])} in an angle; give it a value")
        case ast.UnaryOp(op=op, operand=operand):
            return _OPERATORS[type(op)](_value(operand, variables))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, variables), _value(right, variables))
        case ast.Call(func=ast.Name(id=name), args=[argument]) if name[1:] in _FUNCTIONS:
            return _FUNCTIONS[name[1:]](_value(argument, variables))
    raise ValueError(node)
