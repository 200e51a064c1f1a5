"""The value of an expression such as `3 * X + Y * Z - 1`, and the gates that add or compute it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import product
from math import prod

from netgen.arithmetic.multiplication import add_multiple, add_product, signed_digits
from netgen.arithmetic.operands import Operand
from netgen.errors import NetgenError
from netgen.lang.scope import Scope
from netgen.netlist.wires import bounds

Polynomial = dict[tuple[Operand, ...], int]
"""The coefficient, never 0, of each product of no, one or two registers."""


def plus(first: Polynomial, second: Polynomial, times: int = 1) -> Polynomial:
    """Return the first polynomial plus a multiple of the second."""
    total = Counter(first)
    total.update({factors: times * coefficient for factors, coefficient in second.items()})
    return {factors: coefficient for factors, coefficient in total.items() if coefficient}


def times(first: Polynomial, second: Polynomial) -> Polynomial:
    """Return the product. Raises `NetgenError` if that multiplies three registers."""
    total: Polynomial = {}
    for left, coefficient in first.items():
        if any(len(left + right) > 2 for right in second):
            raise NetgenError(
                "a product takes at most two registers; compute X * Y into ancillas with "
                "program.computed, and multiply those"
            )
        row = {tuple(sorted(left + right)): other for right, other in second.items()}
        total = plus(total, row, coefficient)
    return total


def wires_in(polynomial: Polynomial) -> frozenset[int]:
    """Return the wires of all its registers."""
    return frozenset(wire for factors in polynomial for each in factors for wire in each.wires)


def extent(polynomial: Polynomial) -> tuple[int, int]:
    """Return bounds below and above on its value."""
    lowest = highest = 0
    for factors, coefficient in polynomial.items():
        corners = product(*(bounds(len(each.wires), each.signed) for each in factors))
        values = [coefficient * prod(corner) for corner in corners]
        lowest, highest = lowest + min(values), highest + max(values)
    return lowest, highest


def layout(polynomial: Polynomial) -> tuple[int, bool]:
    """Return the width of a register that holds every value, and whether it is signed."""
    lowest, highest = extent(polynomial)
    if lowest >= 0:
        return highest.bit_length(), False
    return max(~lowest, highest).bit_length() + 1, True


def shift_of(factors: tuple[Operand, ...], coefficient: int) -> int | None:
    """Return k if the term is one register times 2^k."""
    is_shift = len(factors) == 1 and coefficient > 0 and coefficient.bit_count() == 1
    return coefficient.bit_length() - 1 if is_shift else None


def add_polynomial(
    scope: Scope, target: Sequence[int], polynomial: Polynomial, control: Sequence[int] = ()
) -> None:
    """target += polynomial, modulo 2^n, if the wire in `control` holds or there is none."""
    builder, routines = scope.builder, scope.routines
    for factors, coefficient in polynomial.items():
        if not factors:
            if constant := coefficient % (1 << len(target)):
                routines.add_constant(builder, target, constant, control)
        elif len(factors) == 1:
            add_multiple(builder, target, factors[0], coefficient, control, routines.add)
        elif len(digits := signed_digits(coefficient, len(target))) > 1:
            with evaluated(scope, {factors[:1]: coefficient}, len(target)) as multiple:
                add_product(builder, target, multiple, factors[1], control, routines.add)
        else:
            for place, digit in digits.items():
                with builder.inverted() if digit < 0 else nullcontext():
                    first, second = factors
                    add_product(builder, target[place:], first, second, control, routines.add)


@contextmanager
def evaluated(
    scope: Scope, polynomial: Polynomial, most_bits: int | None = None
) -> Iterator[Operand]:
    """Hold the value in ancillas, or only its low bits, while the body runs."""
    builder, (width, signed) = scope.builder, layout(polynomial)
    width = width if most_bits is None else min(width, most_bits)

    def evaluate(wires: Sequence[int]) -> None:
        rest = dict(polynomial)
        for factors, coefficient in polynomial.items():
            # The ancillas start at 0, so one term can be copied instead of added.
            if (shift := shift_of(factors, coefficient)) is not None:
                builder.extend(zip(factors[0].extended(width), wires[shift:], strict=False))
                del rest[factors]
                break
        add_polynomial(scope, wires, rest)

    with builder.ancillas("value", width) as wires, builder.conjugated(evaluate, wires):
        yield Operand(tuple(wires), signed)
