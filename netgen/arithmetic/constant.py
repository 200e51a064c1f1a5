"""The ways to add a constant to a register and to compare the two."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from netgen.arithmetic import carry_chain, checkpointed
from netgen.arithmetic.counter import increment
from netgen.arithmetic.multi_control import toggle
from netgen.arithmetic.table_add import add_table
from netgen.netlist.builder import Builder


class Routines(NamedTuple):
    add: Callable[[Builder, Sequence[int], int, Sequence[int]], None]
    equal_to: Callable[[Builder, int, Sequence[int], int], None]
    greater_than: Callable[[Builder, int, Sequence[int], int, bool], None]


def add_constant(
    builder: Builder, target: Sequence[int], constant: int, control: Sequence[int] = ()
) -> None:
    """target += constant, mod 2^n, if the one control, if any, holds. Two clean wires suffice."""
    modulus = 1 << len(target)
    if not control:
        add_table(builder, target, (), [constant])
    elif constant % modulus == 1:
        increment(builder, target, control[0])
    elif constant % modulus == modulus - 1:
        with builder.inverted():
            increment(builder, target, control[0])
    elif control[0] >= 0:
        add_table(builder, target, control, [0, constant])
    else:
        add_table(builder, target, [~control[0]], [constant, 0])


def equal_to(builder: Builder, result: int, register: Sequence[int], constant: int) -> None:
    """result ^= (register == constant)."""
    with builder.routine("compare"):
        toggle(builder, result, matching(register, constant))


def greater_than(
    builder: Builder, result: int, register: Sequence[int], constant: int, signed: bool = False
) -> None:
    """result ^= (register > constant), in less workspace if the budget is tight."""
    routines = carry_chain if builder.spare >= len(register) else checkpointed
    routines.greater_than(builder, result, register, constant, signed)


def matching(register: Sequence[int], constant: int) -> list[int]:
    """The controls that all hold when the register equals the constant."""
    return [wire if constant >> i & 1 else ~wire for i, wire in enumerate(register)]


ROUTINES = {
    "compact": Routines(add_constant, equal_to, greater_than),
    "paper": Routines(carry_chain.conditional_add, carry_chain.equal_to, carry_chain.greater_than),
    "paper-sqrt": Routines(
        checkpointed.conditional_add, checkpointed.equal_to, checkpointed.greater_than
    ),
}
