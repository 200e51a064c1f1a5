"""Multiplication modulo 2^n: by a constant, and of two registers.

A constant's multiples are looked up for a few bits of the register at a time (Gidney's windowed
arithmetic, arXiv:1905.07682). Two registers are multiplied by additions and subtractions, which
unlike controlled additions cost no more than an adder (Litinski, arXiv:2410.00899).
"""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext

from netgen.arithmetic.adder import Adder, add
from netgen.arithmetic.constant import add_constant
from netgen.arithmetic.multi_control import fan_out, gated
from netgen.arithmetic.operands import Operand, add_operand
from netgen.arithmetic.table_add import add_table
from netgen.netlist.builder import Builder

_WINDOW_WIDTHS = range(1, 11)
"""A window of 10 bits is the best for an adder of about 10,000 bits."""


def add_multiple(
    builder: Builder,
    target: Sequence[int],
    factor: Operand,
    constant: int,
    control: Sequence[int] = (),
    adder: Adder = add,
) -> None:
    """target += constant * factor, if the wire in `control` holds or there is none."""
    width = len(target)
    factor = factor._replace(wires=factor.wires[:width])
    digits = signed_digits(constant, width)
    if len(digits) > 1 and control:
        with gated(builder, factor.wires, control) as copy:
            add_multiple(builder, target, Operand(tuple(copy), factor.signed), constant, (), adder)
        return
    size = window_width(width - len(factor.wires) // 2, builder.spare - width)
    starts = range(0, len(factor.wires), size)
    by_windows = sum(_window_cost(width - start, size) for start in starts)
    if len(digits) <= 1 or sum(width - place for place in digits) <= by_windows:
        for place, digit in digits.items():
            with builder.inverted() if digit < 0 else nullcontext():
                add_operand(builder, target[place:], factor, control, adder)
    else:
        for start, address, values in windows(factor, size):
            add_table(builder, target[start:], address, [constant * v for v in values], adder)


def multiply(
    builder: Builder,
    target: Sequence[int],
    odd: int,
    control: Sequence[int] = (),
    adder: Adder = add,
) -> None:
    """target *= odd, in place, if the wire in `control` holds or there is none."""
    width = len(target)
    odd %= 1 << width
    if odd <= 1:
        return
    if odd == (1 << width) - 1:
        fan_out(builder, target, *control)
        add_constant(builder, target, 1, control, adder)
        return
    size = min(window_width(width // 2, builder.spare - width), width - 1)
    # A window's product changes only that window and the bits above it, so the top goes first.
    for start, low, values in reversed(list(windows(Operand(tuple(target)), size))):
        if high := target[start + size :]:
            with gated(builder, low, control) as address:
                add_table(builder, high, address, [odd * v >> size for v in values], adder)
        multiply(builder, low, odd, control, adder)


def add_product(
    builder: Builder,
    target: Sequence[int],
    first: Operand,
    second: Operand,
    control: Sequence[int] = (),
    adder: Adder = add,
) -> None:
    """target += first * second, if the wire in `control` holds or there is none."""
    multiplier, addend = sorted((first, second), key=lambda factor: len(factor.wires))
    with gated(builder, multiplier.wires[: len(target)], control) as bits:
        if len(bits) == 1:
            add_multiple(builder, target, addend, -1 if multiplier.signed else 1, bits, adder)
        elif bits:
            # Modulo 2^n the top bit may as well be a sign, which saves an addition.
            is_signed = multiplier.signed or len(bits) == len(target)
            _add_or_subtract_for_each_bit(builder, target, bits, is_signed, addend, adder)


def _add_or_subtract_for_each_bit(
    builder: Builder,
    target: Sequence[int],
    bits: Sequence[int],
    is_signed: bool,
    addend: Operand,
    adder: Adder,
) -> None:
    """Bit i is worth 2^(i-1) (1 + s), where s is 1 or -1. The terms without s are added as one."""
    top = len(bits) - 1
    add_multiple(builder, target, addend, -1, [~bits[0]], adder)
    for i in range(1, top + 1):
        subtracts = bits[i] if is_signed and i == top else ~bits[i]
        with builder.conjugated(fan_out, builder, target[i - 1 :], subtracts):
            add_operand(builder, target[i - 1 :], addend, (), adder)
    if not is_signed:
        add_operand(builder, target[top:], addend, (), adder)


def signed_digits(constant: int, width: int) -> dict[int, int]:
    """Return the fewest digits 1 and -1, by their places, that make a constant modulo 2^width."""
    digits = {}
    for place in range(width):
        if constant & 1:
            digits[place] = 1 if place == width - 1 else 2 - constant % 4
            constant -= digits[place]
        constant >>= 1
    return digits


def windows(operand: Operand, size: int) -> Iterator[tuple[int, Sequence[int], list[int]]]:
    """Yield the place of each run of `size` bits, its wires, and what each pattern is worth."""
    for start in range(0, len(operand.wires), size):
        wires = operand.wires[start : start + size]
        values = list(range(1 << len(wires)))
        if operand.signed and start + size >= len(operand.wires):
            half = len(values) // 2
            values[half:] = range(-half, 0)
        yield start, wires, values


def window_width(adder_cost: int, room: int) -> int:
    """Return the width with the fewest ANDs for each bit, among those whose lookup fits `room`."""
    fitting = (size for size in _WINDOW_WIDTHS if _window_cost(0, size) <= max(room, 1))
    return min(fitting, key=lambda size: _window_cost(adder_cost, size) / size)


def _window_cost(adder_cost: int, size: int) -> int:
    """A lookup computes each product of two or more address bits."""
    return adder_cost + (1 << size) - size - 1
