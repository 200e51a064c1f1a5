"""Conditions on registers, such as `X[0] & (S == 3)`.

Making a condition adds no gate. It only records how to compute each comparison, and the gates are
added when a statement uses it.
"""

from __future__ import annotations

from numbers import Integral
from typing import NoReturn

from netgen.errors import NetgenError
from netgen.lang.predicates import NEVER, Term, Test, all_of, either_but_not_both
from netgen.lang.refusals import Value, abridged
from netgen.lang.scope import Scope


class Condition(Value):
    """A bit or a comparison, or several joined by `&`, `|`, `^` and `~`.

    Using one in Python's own `if` raises `NetgenError`, because it has no value until the circuit
    runs.
    """

    def __init__(self, owner: Scope, terms: tuple[Term, ...], text: str) -> None:
        self._scope, self._terms = owner, terms
        self._text = abridged(text)

    def __and__(self, other: Condition | int) -> Condition:
        other = self._partner(other, "&")
        return Condition(self._scope, self._terms + other._terms, self._joined("and", other))

    def __or__(self, other: Condition | int) -> Condition:
        other = self._partner(other, "|")
        return Condition(self._scope, (~(~self & ~other))._terms, self._joined("or", other))

    def __xor__(self, other: Condition | int) -> Condition:
        other = self._partner(other, "^")
        test = either_but_not_both(self._scope.builder, self._as_one_term(), other._as_one_term())
        return Condition(self._scope, (test,), self._joined("xor", other))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def __invert__(self) -> Condition:
        opposite = ~self._as_one_term()
        terms: tuple[Term, ...] = (opposite,)
        if isinstance(opposite, Test) and not opposite.negated and opposite.joined_by == "&":
            terms = opposite.parts
        return Condition(self._scope, terms, f"not {self._bracketed()}")

    def __eq__(self, other: Condition | int) -> Condition:  # type: ignore[override]
        if isinstance(other, Integral) and other in (0, 1):
            return self if other else ~self
        return ~(self ^ self._partner(other, "=="))

    def __ne__(self, other: Condition | int) -> Condition:  # type: ignore[override]
        return ~(self == other)

    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise NetgenError(
            "a condition has no value until the circuit runs; write `with program.when(...)` for "
            "`if`, & for `and`, | for `or`, ~ for `not`, and (1 < X) & (X < 5) for 1 < X < 5"
        )

    def _as_one_term(self) -> Term:
        return all_of(self._scope.builder, self._terms)

    def _partner(self, other: object, symbol: str) -> Condition:
        if isinstance(other, Integral) and other in (0, 1):
            return Condition(self._scope, () if other else (NEVER,), str(other))
        if not isinstance(other, Condition) or other._scope is not self._scope:
            raise NetgenError(
                f"`{self._text}` is one bit, so {symbol} needs 0, 1 or a condition of the same "
                f"program; put each comparison in brackets: (S == 1) {symbol} B[0]"
            )
        return other

    def _joined(self, word: str, other: Condition) -> str:
        return f"{self._bracketed(word)} {word} {other._bracketed(word)}"

    def _bracketed(self, beside: str = "") -> str:
        is_mixed = any(f" {word} " in self._text for word in {"and", "or", "xor"} - {beside})
        return f"({self._text})" if is_mixed else self._text


def terms_of(condition: Condition, scope: Scope) -> tuple[Term, ...]:
    """Return the terms that must all hold. Raises `NetgenError` unless it is of this program."""
    if not isinstance(condition, Condition) or condition._scope is not scope:
        raise NetgenError(
            "expected a bit of this program such as B[0], or a comparison such as S == 3"
        )
    return condition._terms
