"""The gates behind each statement, under whatever conditions are in force.

The conditions are first joined into one control. A table takes it as one more bit of its address.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import gcd

from netgen.arithmetic import adder
from netgen.arithmetic.lookup import address_width, look_up
from netgen.arithmetic.multi_control import toggle
from netgen.arithmetic.multiplication import multiply
from netgen.arithmetic.operands import Operand, add_operand
from netgen.arithmetic.table_add import add_one_hot_table, add_table
from netgen.lang import modular
from netgen.lang.polynomials import Polynomial, add_polynomial, evaluated, shift_of, wires_in
from netgen.lang.predicates import Term, Test, xor_test
from netgen.lang.scope import Modulus, Scope
from netgen.netlist.gates import wire_of
from netgen.netlist.wires import selected


def add(
    scope: Scope, target: Sequence[int], polynomial: Polynomial, modulus: Modulus | None
) -> None:
    """Add the gates for `target += polynomial`."""
    wrap = modulus.value if modulus else 1 << len(target)
    polynomial = {factors: each for factors, each in polynomial.items() if each % wrap}
    match list(polynomial.items()):
        case []:
            pass
        case _ if modulus:
            modular.add_polynomial(scope, target, polynomial, modulus)
        case [((addend,), 1)] if scope.routines.add is not adder.add:
            # These routines also have their own way of copying under a control.
            with _gated(scope, addend.wires[: len(target)]) as copy:
                gated = Operand(tuple(copy), addend.signed)
                add_operand(scope.builder, target, gated, (), scope.routines.add)
        case _:
            with scope.one_control(apart_from=wires_in(polynomial)) as control:
                add_polynomial(scope, target, polynomial, control)


def add_entry(
    scope: Scope,
    target: Sequence[int],
    address: Sequence[int],
    table: Sequence[int],
    one_hot: bool,
    modulus: Modulus | None,
) -> None:
    """Add the gates for `target += table[address]`, for a binary or a one-hot address."""
    if modulus:
        residues = [entry % modulus.value for entry in table]
        modular.add_loaded(
            scope, target, lambda out: xor_entry(scope, out, address, residues, one_hot), modulus
        )
    elif one_hot:
        with _gated(scope, address) as gated:
            add_one_hot_table(scope.builder, target, gated, table, scope.routines.add)
    else:
        with _conditional_table(scope, address, table) as (wider_address, wider_table):
            add_table(scope.builder, target, wider_address, wider_table, scope.routines.add)


def multiply_by(
    scope: Scope, target: Sequence[int], constant: int, modulus: Modulus | None
) -> None:
    """Add the gates for `target *= constant`, which must have an inverse."""
    if modulus:
        modular.multiply(scope, target, constant, modulus)
    else:
        with scope.one_control() as control:
            multiply(scope.builder, target, constant, control, scope.routines.add)


def swap(scope: Scope, first: Sequence[int], second: Sequence[int]) -> None:
    """Add the gates that exchange two registers. Of three XORs, only the second is controlled."""
    with scope.builder.conjugated(scope.builder.extend, list(zip(second, first, strict=True))):
        xor_register(scope, second, first)


def rotate(scope: Scope, target: Sequence[int], places: int) -> None:
    """Add the gates that move bit i to bit i + places, as two reflections of each cycle."""
    width = len(target)
    if not width or not places % width:
        return
    cycles = gcd(width, places)
    length = width // cycles
    for axis in (0, 1):
        steps = [(step, (axis - step) % length) for step in range(length)]
        pairs = [(start, i, j) for start in range(cycles) for i, j in steps if i < j]
        first = [target[(start + i * places) % width] for start, i, _ in pairs]
        second = [target[(start + j * places) % width] for start, _, j in pairs]
        if pairs:
            swap(scope, first, second)


def rotate_by_register(scope: Scope, target: Sequence[int], places: Operand) -> None:
    """Add the gates that rotate by a power of two under each bit of `places`."""
    for bit, wire in enumerate(places.wires):
        is_sign = places.signed and bit == len(places.wires) - 1
        with scope.controlled_by([wire]):
            rotate(scope, target, -(1 << bit) if is_sign else 1 << bit)


def flip_phase(scope: Scope, terms: Sequence[Term]) -> None:
    """Add the gates that negate the states in which the terms hold."""
    scope.builder.flip_phase(lambda wire: xor_condition(scope, [wire], terms))


def xor_polynomial(scope: Scope, target: Sequence[int], polynomial: Polynomial) -> None:
    """Add the gates for `target ^= polynomial`. A signed value is extended, as in Python."""
    match list(polynomial.items()):
        case [] | [((), _)]:
            xor_constant(scope, target, polynomial.get((), 0))
        case [(factors, coefficient)] if (shift := shift_of(factors, coefficient)) is not None:
            _xor_operand(scope, target[shift:], factors[0])
        case _:
            with evaluated(scope, polynomial, len(target)) as value:
                _xor_operand(scope, target, value)


def xor_constant(scope: Scope, target: Sequence[int], constant: int) -> None:
    """Add the gates for `target ^= constant`."""
    wires = selected(target, constant)
    if len(wires) == 1:
        toggle(scope.builder, wires[0], scope.controls)
    elif wires:
        with scope.one_control() as control:
            scope.routines.fan_out(scope.builder, wires, *control)


def xor_condition(scope: Scope, target: Sequence[int], terms: Sequence[Term]) -> None:
    """Add the gates that flip every bit of the target if all the terms hold."""
    if len(target) == len(terms) == 1 and isinstance(terms[0], Test) and not scope.controls:
        xor_test(scope.builder, target[0], terms[0])
    else:
        with scope.controlled_by(terms):
            xor_constant(scope, target, -1)


def xor_register(scope: Scope, target: Sequence[int], source: Sequence[int]) -> None:
    """Add the gates for `target ^= source`, as far as the shorter register goes."""
    with scope.one_control(apart_from=source) as control:
        if control:
            scope.routines.controlled_xor(scope.builder, target, source, control[0])
        else:
            scope.builder.extend(zip(source, target, strict=False))


def xor_entry(
    scope: Scope, target: Sequence[int], address: Sequence[int], table: Sequence[int], one_hot: bool
) -> None:
    """Add the gates for `target ^= table[address]`, for a binary or a one-hot address."""
    if one_hot:
        with _gated(scope, address) as gated:
            scope.routines.load_one_hot(scope.builder, gated, target, table)
    else:
        with _conditional_table(scope, address, table) as (wider_address, wider_table):
            look_up(scope.builder, target, wider_address, wider_table)


def _xor_operand(scope: Scope, target: Sequence[int], source: Operand) -> None:
    xor_register(scope, target, source.wires)
    if source.signed and (above := target[len(source.wires) :]):
        xor_condition(scope, above, source.wires[-1:])


@contextmanager
def _gated(scope: Scope, wires: Sequence[int]) -> Iterator[Sequence[int]]:
    """The wires' values where the conditions hold, and 0 elsewhere."""
    if not scope.controls:
        yield wires
        return
    with (
        scope.builder.ancillas("gated", len(wires)) as copy,
        scope.builder.conjugated(xor_register, scope, copy, wires),
    ):
        yield copy


@contextmanager
def _conditional_table(
    scope: Scope, address: Sequence[int], table: Sequence[int]
) -> Iterator[tuple[Sequence[int], Sequence[int]]]:
    """The condition becomes the lowest address bit, and selects 0 where it fails."""
    address = address[: address_width(len(table))]
    with scope.one_control(apart_from=address) as control:
        if control:
            pairs = [(0, entry) if control[0] >= 0 else (entry, 0) for entry in table]
            yield [wire_of(control[0]), *address], [entry for pair in pairs for entry in pair]
        else:
            yield address, table
