"""Arithmetic on registers, such as `3 * X + Y * Z`, and comparisons of the results.

An expression adds no gate and never wraps around. It only records a polynomial, which a statement
or a condition later turns into gates.
"""

from __future__ import annotations

from typing import NoReturn

from netgen.arithmetic.numbers import whole_number
from netgen.arithmetic.operands import Operand
from netgen.errors import NetgenError
from netgen.lang.comparisons import compared
from netgen.lang.conditions import Condition
from netgen.lang.polynomials import Polynomial, plus, times
from netgen.lang.refusals import Value, abridged
from netgen.lang.scope import Scope
from netgen.limits import MAX_WIRES


class Number(Value):
    """The operators that registers, bits and expressions share."""

    _scope: Scope

    def _polynomial(self) -> Polynomial:
        raise NotImplementedError

    def __add__(self, other: Number | int) -> Expression:
        return self._result(plus(self._polynomial(), self._value_of(other)), self, "+", other)

    def __sub__(self, other: Number | int) -> Expression:
        return self._result(plus(self._polynomial(), self._value_of(other), -1), self, "-", other)

    def __rsub__(self, other: int) -> Expression:
        return self._result(plus(self._value_of(other), self._polynomial(), -1), other, "-", self)

    def __mul__(self, other: Number | int) -> Expression:
        return self._result(times(self._polynomial(), self._value_of(other)), self, "*", other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Expression:
        return Expression(self._scope, plus({}, self._polynomial(), -1), f"-{_bracketed(self)}")

    def __pos__(self) -> Expression:
        return Expression(self._scope, self._polynomial(), self._text)

    def __lshift__(self, places: int) -> Expression:
        return self._result(plus({}, self._polynomial(), 1 << _places(places)), self, "<<", places)

    def __rshift__(self, places: int) -> Expression:
        places = _places(places)
        match list(self._polynomial().items()):
            case []:
                return self._result({}, self, ">>", places)
            case [((register,), 1)]:
                sign = register.wires[-1:] if register.signed else ()
                shifted = polynomial_of(register.wires[places:] or sign, register.signed)
                return self._result(shifted, self, ">>", places)
        raise NetgenError(
            f">> shifts only a register; compute `{self._text}` into ancillas with "
            "program.computed, and shift those"
        )

    def __eq__(self, other: Number | int) -> Condition:  # type: ignore[override]
        return self._compared("==", other)

    def __ne__(self, other: Number | int) -> Condition:  # type: ignore[override]
        return self._compared("!=", other)

    def __lt__(self, other: Number | int) -> Condition:
        return self._compared("<", other)

    def __le__(self, other: Number | int) -> Condition:
        return self._compared("<=", other)

    def __gt__(self, other: Number | int) -> Condition:
        return self._compared(">", other)

    def __ge__(self, other: Number | int) -> Condition:
        return self._compared(">=", other)

    __hash__ = object.__hash__

    def _compared(self, symbol: str, other: Number | int) -> Condition:
        terms = compared(self._scope, self._polynomial(), symbol, self._value_of(other))
        return Condition(self._scope, terms, f"{self._text} {symbol} {text_of(other)}")

    def _value_of(self, other: Number | int) -> Polynomial:
        if isinstance(other, Number):
            if other._scope is not self._scope:
                raise NetgenError(f"{other._text} belongs to another program")
            return other._polynomial()
        if isinstance(other, Value):
            raise NetgenError(
                f"`{other._text}` cannot be part of an expression or a comparison; XOR it into "
                "ancillas with program.computed, and use those"
            )
        constant = whole_number(other)
        return {(): constant} if constant else {}

    def _result(
        self, polynomial: Polynomial, left: Number | int, symbol: str, right: Number | int
    ) -> Expression:
        first = text_of(left) if symbol in ("+", "-") else _bracketed(left)
        second = text_of(right) if symbol == "+" else _bracketed(right)
        return Expression(self._scope, polynomial, f"{first} {symbol} {second}")


class Expression(Number):
    """A sum of registers, their multiples and their products, which has no qubits of its own."""

    def __init__(self, scope: Scope, polynomial: Polynomial, text: str) -> None:
        self._scope, self._value = scope, polynomial
        self._text = abridged(text)
        self._token = object()
        scope.unused[self._token] = self._text

    def _polynomial(self) -> Polynomial:
        self._scope.unused.pop(self._token, None)
        return self._value

    def __iadd__(self, other: object) -> NoReturn:
        raise NetgenError(
            f"`{self._text}` is an expression, so no statement can change it; change a register, "
            "or write E = E + ... for a longer expression"
        )

    __isub__ = __imul__ = __ixor__ = __iadd__


def polynomial_of(wires: tuple[int, ...], signed: bool) -> Polynomial:
    """Return the value of a register on these wires."""
    return {(Operand(wires, signed),): 1} if wires else {}


def text_of(value: object) -> str:
    """Return an operand as it stands in the name of a block, where every constant is k."""
    return value._text if isinstance(value, Value) else "k"


def _bracketed(value: object) -> str:
    text = text_of(value)
    return f"({text})" if any(f" {symbol} " in text for symbol in ("+", "-", "<<", ">>")) else text


def _places(amount: int) -> int:
    if isinstance(amount, Value):
        raise NetgenError("a shift takes a constant; write program.rotate(X, S) for a register")
    places = whole_number(amount, "a shift")
    if not 0 <= places <= MAX_WIRES:
        raise NetgenError(f"a shift must be from 0 to {MAX_WIRES:,} places")
    return places
