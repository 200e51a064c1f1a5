"""Adding a constant to a register, and comparing a register with a constant.

A constant is added as a table of one row, or of two if there is a control. A comparison is a ladder
of carries, or with few ancillas the routine of Cleve and DiVincenzo.
"""

from collections.abc import Sequence

from netgen.arithmetic.adder import Adder, add
from netgen.arithmetic.counter import increment
from netgen.arithmetic.multi_control import toggle
from netgen.arithmetic.paper import checkpointed
from netgen.arithmetic.table_add import add_table
from netgen.errors import NetgenError
from netgen.netlist.builder import Builder, require_distinct
from netgen.netlist.wires import bounds, matching


def add_constant(
    builder: Builder,
    target: Sequence[int],
    constant: int,
    control: Sequence[int] = (),
    adder: Adder = add,
) -> None:
    """Add `constant` to `target`, modulo 2^n, if the wire in `control` holds or there is none.

    Two clean ancillas are enough. `adder` is the block that adds the constant once it is loaded.
    Raises `NetgenError` if there is more than one control.
    """
    if len(control) > 1:
        raise NetgenError("an addition takes one control; AND them into a wire with toggle first")
    modulus = 1 << len(target)
    if not control:
        add_table(builder, target, (), [constant], adder)
    elif constant % modulus == 1:
        increment(builder, target, control[0])
    elif constant % modulus == modulus - 1:
        with builder.inverted():
            increment(builder, target, control[0])
    elif control[0] >= 0:
        add_table(builder, target, control, [0, constant], adder)
    else:
        add_table(builder, target, [~control[0]], [constant, 0], adder)


def equal_to(builder: Builder, result: int, register: Sequence[int], constant: int) -> None:
    """Flip `result` if the unsigned `register` equals `constant`, in about 2n Toffolis."""
    with builder.routine("compare"):
        if 0 <= constant < 1 << len(register):
            toggle(builder, result, matching(register, constant))


def greater_than(
    builder: Builder, result: int, register: Sequence[int], constant: int, signed: bool = False
) -> None:
    """Flip `result` if `register` is greater than `constant`.

    A `signed` register is in two's complement. The block takes n - 2 ancillas, or about 2 sqrt(n)
    if the budget is tight.
    """
    require_distinct([result], register)
    lowest, highest = bounds(len(register), signed)
    if constant < lowest:
        builder.flip(result)
    elif constant < highest and builder.spare < len(register) - 2:
        checkpointed.greater_than(builder, result, register, constant, signed)
    elif constant < highest:
        bits = [*register[:-1], ~register[-1]] if signed else register
        with builder.routine("compare"):
            _exceeds(builder, result, bits, constant - lowest)


def _exceeds(builder: Builder, result: int, bits: Sequence[int], constant: int) -> None:
    """Work up from the constant's lowest 0. Each 1 above it is an AND, and each 0 an OR."""
    start = (~constant & (constant + 1)).bit_length() - 1
    exceeds, higher = bits[start], range(start + 1, len(bits))
    if not higher:
        builder.flip(result, exceeds)
        return
    with builder.ancillas("carry", len(higher) - 1) as carries:
        ladder = []
        for i, wire in zip(higher, [*carries, result], strict=True):
            if constant >> i & 1:
                ladder.append((bits[i], exceeds, wire))
                exceeds = wire
            else:
                ladder.append((~bits[i], ~exceeds, wire))
                exceeds = ~wire
        builder.extend([*ladder, *reversed(ladder[:-1])])
        if exceeds < 0:
            builder.flip(result)
