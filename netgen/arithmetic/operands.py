"""Adding and comparing registers that differ in width or in sign, or that share qubits."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from netgen.arithmetic.adder import (
    Adder,
    add,
    add_if,
    adding,
    adding_with_fresh_carries,
    less_than,
)
from netgen.arithmetic.counter import increment
from netgen.arithmetic.multi_control import fan_out, gated, one_control, toggle
from netgen.netlist.builder import Builder


class Operand(NamedTuple):
    """Wires that are read as a number, in two's complement if `signed`."""

    wires: tuple[int, ...]
    signed: bool = False

    def extended(self, width: int) -> tuple[int, ...]:
        """Return the wire that each of the low `width` bits equals. Bits that are 0 have none."""
        sign = self.wires[-1:] if self.signed else ()
        return (self.wires + sign * width)[:width]


def add_operand(
    builder: Builder,
    target: Sequence[int],
    addend: Operand,
    control: Sequence[int] = (),
    adder: Adder = add,
) -> None:
    """target += addend, mod 2^n, if the wire in `control` holds or there is none."""
    wires = addend.wires[: len(target)]
    if not wires:
        return
    has_fresh_carries = builder.measured and builder.spare >= len(target)
    is_gating_cheaper = builder.measured and builder.spare >= len(target) + len(wires)
    if control and (is_gating_cheaper or adder is not add):
        with gated(builder, wires, control) as copy:
            add_operand(builder, target, Operand(tuple(copy), addend.signed), (), adder)
    elif adder is not add or (len(wires) == len(target) and not control):
        with _widened(builder, Operand(wires, addend.signed), len(target)) as widened:
            adder(builder, target, widened)
    elif len(wires) == len(target):
        with one_control(builder, control, apart_from=wires) as (wire,):
            add_if(builder, target, wires, wire)
    else:
        with one_control(builder, control, apart_from=wires) as apart:
            _add_narrow(builder, target, Operand(wires, addend.signed), apart, has_fresh_carries)


def operands_equal(builder: Builder, result: int, left: Operand, right: Operand) -> None:
    """Flip `result` if the two numbers are equal."""
    with (
        builder.routine("compare"),
        _aligned(builder, left, right) as (first, second),
        builder.conjugated(builder.extend, list(zip(second, first, strict=True))),
    ):
        toggle(builder, result, [~wire for wire in first])


def operand_less(builder: Builder, result: int, left: Operand, right: Operand) -> None:
    """Flip `result` if the left number is less than the right."""
    with _aligned(builder, left, right) as (first, second):
        # With their signs negated, signed numbers are in the order of unsigned ones.
        signs = [first[-1], second[-1]] if left.signed or right.signed else []
        with builder.conjugated(fan_out, builder, signs):
            less_than(builder, result, first, second)


def _add_narrow(
    builder: Builder,
    target: Sequence[int],
    addend: Operand,
    control: Sequence[int],
    has_fresh_carries: bool,
) -> None:
    """Add to the low bits. The high bits gain the carry, and lose the addend's sign bit."""
    low, high = target[: len(addend.wires)], target[len(addend.wires) :]
    if has_fresh_carries and not control:
        adding_to_low = adding_with_fresh_carries(builder, low, addend.wires)
    else:
        adding_to_low = adding(builder, low, addend.wires, control)

    def count_up(carry: int) -> None:
        with one_control(builder, [carry, *control]) as (wire,):
            increment(builder, high, wire)

    if not addend.signed:
        with adding_to_low as carry:
            count_up(carry)
        return
    # Under a sign of 1 the high bits fall by 1 unless there is a carry, so their complement rises.
    with (
        builder.ancillas("sign", 1) as (sign,),
        builder.conjugated(fan_out, builder, [sign, *high], addend.wires[-1]),
        adding_to_low as carry,
        builder.conjugated(builder.flip, sign, carry),
    ):
        count_up(sign)


@contextmanager
def _aligned(
    builder: Builder, left: Operand, right: Operand
) -> Iterator[tuple[list[int], list[int]]]:
    """The two numbers on separate wires, in a width that holds both."""
    if left.signed == right.signed:
        width = max(len(left.wires), len(right.wires))
    else:
        width = max(len(each.wires) + (not each.signed) for each in (left, right))
    with (
        _widened(builder, left, width) as first,
        _widened(builder, right, width, apart_from=set(first)) as second,
    ):
        yield first, second


@contextmanager
def _widened(
    builder: Builder, operand: Operand, width: int, apart_from: Collection[int] = ()
) -> Iterator[list[int]]:
    """The number on `width` wires. Ancillas extend it, and replace its wires in `apart_from`."""
    own, sources = operand.wires, operand.extended(width)
    copied = [bit for bit in range(width) if bit >= len(own) or own[bit] in apart_from]
    with builder.ancillas("extension", len(copied)) as fresh:
        wires = dict(enumerate(own)) | dict(zip(copied, fresh, strict=True))
        copying = [(sources[bit], wires[bit]) for bit in copied if bit < len(sources)]
        with builder.conjugated(builder.extend, copying):
            yield [wires[bit] for bit in range(width)]
