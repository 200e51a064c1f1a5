"""A controlled incrementer that works with however few clean ancillas there are.

With enough of them it is a ladder of carries. Otherwise it subtracts a borrowed register and then
that register's complement, and where too few qubits can be borrowed it splits the target in two.
"""

from collections.abc import Sequence

from netgen.arithmetic.adder import add
from netgen.arithmetic.multi_control import fan_out, toggle
from netgen.netlist.builder import Builder, require_distinct
from netgen.netlist.gates import wire_of

_WIDEST_CASCADE = 3
"""Up to here a NOT for each bit takes at most 5 Toffolis, where two subtractions take up to 10."""


def increment(builder: Builder, target: Sequence[int], control: int) -> None:
    """Add 1 to `target`, modulo 2^n, if `control` holds.

    It takes 2n - 3 Toffolis with n - 2 clean ancillas, and about 4n on borrowed qubits.
    """
    require_distinct(target, [control])
    with builder.routine("increment"):
        _increment(builder, target, control)


def _increment(builder: Builder, target: Sequence[int], control: int) -> None:
    width = len(target)
    idle = len(builder.borrow(width + 1, avoid=[control, *target]))
    if width > 2 and builder.spare >= width - 2:
        _on_clean_wires(builder, target, control)
    elif width <= _WIDEST_CASCADE:
        for i in reversed(range(width)):
            toggle(builder, target[i], [control, *target[:i]])
    elif idle + builder.spare > width:
        _on_borrowed_wires(builder, target, control, clean=width + 1 - idle)
    else:
        # Split off just enough low bits for the high ones to find wires to borrow.
        split = max((width + 2 - idle - builder.spare) // 2, 1)
        low, high = target[:split], target[split:]
        with (
            builder.ancillas("carry", 1) as (carry,),
            builder.conjugated(toggle, builder, carry, [control, *low]),
        ):
            _increment(builder, high, carry)
        _increment(builder, low, control)


def _on_clean_wires(builder: Builder, target: Sequence[int], control: int) -> None:
    top = len(target) - 1
    with builder.ancillas("carry", top - 1) as ancillas:
        carry = [control, *ancillas]
        for i in range(1, top):
            builder.flip(carry[i], carry[i - 1], target[i - 1])
        builder.flip(target[top], carry[top - 1], target[top - 1])
        for i in range(top - 1, 0, -1):
            builder.flip(target[i], carry[i])
            builder.flip(carry[i], carry[i - 1], target[i - 1])
        builder.flip(target[0], control)


def _on_borrowed_wires(builder: Builder, target: Sequence[int], control: int, clean: int) -> None:
    """Whatever g holds, x - g - ~g is x + 1. The control joins as the lowest bit of x."""
    extended = [wire_of(control), *target]
    with builder.ancillas("carry", clean):
        borrowed = builder.borrow(len(extended), avoid=extended)
        if control < 0:
            builder.flip(extended[0])
        for _ in range(2):
            with builder.inverted():
                add(builder, extended, borrowed)
            fan_out(builder, borrowed)
        if control >= 0:
            builder.flip(extended[0])
