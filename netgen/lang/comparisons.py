"""The tests behind `==` and `>`, from which the other comparisons follow.

Both sides are first brought to the form "value against constant". A register, or the difference of
two, is compared where it stands. Any other value is computed into ancillas.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from netgen.arithmetic.operands import Operand, operand_less, operands_equal
from netgen.lang.polynomials import Polynomial, evaluated, extent, layout, plus, wires_in
from netgen.lang.predicates import NEVER, Term, Test
from netgen.lang.scope import Scope


def compared(scope: Scope, left: Polynomial, symbol: str, right: Polynomial) -> tuple[Term, ...]:
    """Return the terms of the condition `left symbol right`."""
    value = plus(left, right, -1)
    constant = -value.pop((), 0)
    if symbol in ("==", "!="):
        term = _equals(scope, value, constant)
    else:
        term = _exceeds(scope, value, constant - 1 if symbol in (">=", "<") else constant)
    is_negated = symbol in ("!=", "<=", "<")
    if isinstance(term, bool):
        return () if term != is_negated else (NEVER,)
    return (~term if is_negated else term,)


def _equals(scope: Scope, value: Polynomial, constant: int) -> Term | bool:
    lowest, highest = extent(value)
    if not value or not lowest <= constant <= highest:
        return not value and constant == 0
    if constant == 0 and (pair := _as_difference(value)):
        return Test(wires_in(value), lambda out, _: operands_equal(scope.builder, out, *pair))
    if list(value.values()) == [-1]:
        value, constant = plus({}, value, -1), -constant

    def xor_into(out: int, wires: Sequence[int]) -> None:
        scope.routines.equal_to(scope.builder, out, wires, constant % (1 << len(wires)))

    return _test_of(scope, value, xor_into)


def _exceeds(scope: Scope, value: Polynomial, constant: int) -> Term | bool:
    lowest, highest = extent(value)
    if not lowest <= constant < highest:
        return constant < lowest
    if list(value.values()) == [-1]:
        return ~_exceeds(scope, plus({}, value, -1), -constant - 1)
    if constant in (0, -1) and (pair := _as_difference(value)):
        # X - Y > 0 is Y < X, and X - Y > -1 is the opposite of X < Y.
        left, right = pair if constant else pair[::-1]
        test = Test(wires_in(value), lambda out, _: operand_less(scope.builder, out, left, right))
        return ~test if constant else test
    if constant == -1 and (register := _as_register(value)):
        return ~register.wires[-1]
    _, signed = layout(value)

    def xor_into(out: int, wires: Sequence[int]) -> None:
        scope.routines.greater_than(scope.builder, out, wires, constant, signed)

    return _test_of(scope, value, xor_into)


def _test_of(
    scope: Scope, value: Polynomial, xor_into: Callable[[int, Sequence[int]], None]
) -> Test:
    @contextmanager
    def operand() -> Iterator[Sequence[int]]:
        if register := _as_register(value):
            yield register.wires
        else:
            with evaluated(scope, value) as computed:
                yield computed.wires

    return Test(wires_in(value), xor_into, operand)


def _as_register(value: Polynomial) -> Operand | None:
    match list(value.items()):
        case [((register,), 1)]:
            return register
    return None


def _as_difference(value: Polynomial) -> tuple[Operand, Operand] | None:
    match list(value.items()):
        case [((first,), 1), ((second,), -1)] | [((second,), -1), ((first,), 1)]:
            return first, second
    return None
