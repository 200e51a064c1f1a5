"""Ripple-carry addition and comparison of two registers of equal width.

The adder is that of Takahashi, Tani and Kunihiro, which keeps each carry in the addend's own qubits
and so needs no ancilla. For a circuit that may measure, Gidney's adder is used if there is room for
its carries.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from netgen.arithmetic.multi_control import fan_out
from netgen.errors import NetgenError
from netgen.netlist.builder import Builder, require_distinct

Adder = Callable[[Builder, Sequence[int], Sequence[int]], None]
"""A block that adds its second register to its first."""


def add(builder: Builder, target: Sequence[int], addend: Sequence[int]) -> None:
    """Add `addend` to `target` in place, modulo 2^n, in 2n - 3 Toffolis and with no ancilla.

    If the builder is `measured`, it uses n - 1 ancillas where it can. Raises `NetgenError` if the
    registers overlap or differ in width.
    """
    require_equal_widths(target, addend)
    require_distinct(target, addend)
    with builder.routine("add"):
        if len(target) <= 1:
            builder.extend(zip(addend, target, strict=True))
        elif builder.measured and builder.spare >= len(target) - 1:
            _add_with_fresh_carries(builder, target, addend)
        else:
            # The top carry is never read again, so it goes straight into the sum.
            builder.flip(target[-1], addend[-1])
            _carries_up(builder, target[:-1], addend[:-1], target[-1])
            _sums_down(builder, target[:-1], addend[:-1])


def add_if(builder: Builder, target: Sequence[int], addend: Sequence[int], control: int) -> None:
    """Add if the control holds, in 3n - 2 Toffolis. The carries are undone, so they need none."""
    with builder.routine("add"):
        _ripple(builder, target, addend)
        _sums_down(builder, target, addend, [control])


@contextmanager
def adding(
    builder: Builder, target: Sequence[int], addend: Sequence[int], control: Sequence[int] = ()
) -> Iterator[int]:
    """Add `addend` to `target`. Half way through, yield a wire that holds the carry out.

    With a wire in `control`, the target changes only where that holds. The carry ignores it.
    """
    with builder.ancillas("carry", 1) as (carry,):
        with builder.routine("add"):
            _carries_up(builder, target, addend, carry)
        yield carry
        with builder.routine("add"):
            builder.flip(carry, addend[-1], target[-1])
            _sums_down(builder, target, addend, control)
            if len(target) > 1:
                builder.flip(carry, addend[-1])


@contextmanager
def adding_with_fresh_carries(
    builder: Builder, target: Sequence[int], addend: Sequence[int]
) -> Iterator[int]:
    """Do as `adding` does with Gidney's adder, on n ancillas."""
    with builder.ancillas("carry", len(target)) as carries:
        with builder.routine("add"):
            _fresh_carries_up(builder, target, addend, carries)
        yield carries[-1]
        with builder.routine("add"):
            _fresh_sums_down(builder, target, addend, carries)


def less_than(builder: Builder, result: int, left: Sequence[int], right: Sequence[int]) -> None:
    """Flip `result` if `left` is less than `right`, both unsigned, in 2n - 1 Toffolis.

    The answer is the carry out of ~left + right. Raises `NetgenError` if the registers overlap or
    differ in width.
    """
    require_equal_widths(left, right)
    require_distinct([result], left, right)
    if not left:
        return
    with builder.routine("compare"), builder.conjugated(fan_out, builder, left):
        if builder.measured and builder.spare >= len(left):
            with (
                builder.ancillas("carry", len(left)) as carries,
                builder.conjugated(_fresh_carries_up, builder, left, right, carries),
            ):
                builder.flip(result, carries[-1])
            return
        if len(left) > 1:
            builder.flip(result, right[-1])
        with builder.conjugated(_ripple, builder, left, right):
            builder.flip(result, right[-1], left[-1])


def _ripple(builder: Builder, target: Sequence[int], addend: Sequence[int]) -> None:
    """Above bit 0, leave a ^ b on the target and a ^ carry on the addend.

    This is the adder of Takahashi, Tani and Kunihiro: carry' = a ^ (a ^ b)(a ^ carry).
    """
    width = len(target)
    builder.extend((addend[i], target[i]) for i in range(1, width))
    builder.extend((addend[i], addend[i + 1]) for i in range(width - 2, 0, -1))
    builder.extend((addend[i], target[i], addend[i + 1]) for i in range(width - 1))


def _carries_up(builder: Builder, target: Sequence[int], addend: Sequence[int], out: int) -> None:
    if len(target) > 1:
        builder.flip(out, addend[-1])
    _ripple(builder, target, addend)
    builder.flip(out, addend[-1], target[-1])


def _sums_down(
    builder: Builder, target: Sequence[int], addend: Sequence[int], control: Sequence[int] = ()
) -> None:
    width = len(target)
    for i in range(width - 1, 0, -1):
        builder.flip(target[i], *control, addend[i])
        builder.flip(addend[i], addend[i - 1], target[i - 1])
    builder.extend((addend[i], addend[i + 1]) for i in range(1, width - 1))
    builder.flip(target[0], *control, addend[0])
    builder.extend(zip(addend[1:], target[1:], strict=True))


def _add_with_fresh_carries(builder: Builder, target: Sequence[int], addend: Sequence[int]) -> None:
    """Gidney's adder: each carry is an AND into a wire at 0, so erasing it takes no T gate."""
    with builder.ancillas("carry", len(target) - 1) as carries:
        _fresh_carries_up(builder, target, addend, carries)
        builder.flip(target[-1], carries[-1])
        _fresh_sums_down(builder, target, addend, carries)


def _fresh_carries_up(
    builder: Builder, target: Sequence[int], addend: Sequence[int], carries: Sequence[int]
) -> None:
    """Leave the carry out of bit i on `carries[i]`."""
    builder.flip(carries[0], addend[0], target[0])
    for i in range(1, len(carries)):
        fan_out(builder, (addend[i], target[i]), carries[i - 1])
        builder.flip(carries[i], addend[i], target[i])
        builder.flip(carries[i], carries[i - 1])


def _fresh_sums_down(
    builder: Builder, target: Sequence[int], addend: Sequence[int], carries: Sequence[int]
) -> None:
    for i in range(len(carries) - 1, 0, -1):
        builder.flip(carries[i], carries[i - 1])
        builder.flip(carries[i], addend[i], target[i])
        builder.flip(addend[i], carries[i - 1])
    builder.flip(carries[0], addend[0], target[0])
    builder.extend(zip(addend, target, strict=True))


def require_equal_widths(first: Sequence[int], second: Sequence[int]) -> None:
    """Raise `NetgenError` unless the two registers have the same number of bits."""
    if len(first) != len(second):
        raise NetgenError("the two registers must have equal widths; slice the wider one")
