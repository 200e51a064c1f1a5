"""Addition and multiplication modulo a constant.

A target has just the bits that numbers below the modulus need. Where the wire in `control` holds,
or there is none, the target must be below the modulus. Elsewhere it is left as it is.
"""

from collections.abc import Callable, Sequence
from functools import partial

from netgen.arithmetic.adder import Adder, add
from netgen.arithmetic.constant import add_constant, greater_than
from netgen.arithmetic.lookup import look_up
from netgen.arithmetic.multi_control import fan_out, gated, swap
from netgen.arithmetic.multiplication import window_width, windows
from netgen.arithmetic.operands import Operand, add_operand, operand_less
from netgen.arithmetic.table_add import add_table
from netgen.netlist.builder import Builder
from netgen.netlist.gates import wire_of


class Modular:
    """The blocks for one modulus and one control."""

    def __init__(
        self, builder: Builder, modulus: int, control: Sequence[int] = (), adder: Adder = add
    ) -> None:
        self._builder, self._modulus, self._control, self._adder = builder, modulus, control, adder

    def add_constant(self, target: Sequence[int], constant: int) -> None:
        """target += constant, in two comparisons and one addition."""
        builder, modulus = self._builder, self._modulus
        constant %= modulus
        if not constant:
            return
        control = [wire_of(wire) for wire in self._control]
        table, offset = [constant, constant - modulus], 0
        if control:
            # As the top bit of the target, the control takes part in both comparisons. Where it
            # is 0 nothing wraps, and the unused entry is the one that keeps the table linear.
            table, offset = [0, -modulus, *table], 1 << len(target)
        with (
            builder.conjugated(fan_out, builder, [~wire for wire in self._control if wire < 0]),
            builder.ancillas("wrapped", 1) as (wrapped,),
        ):
            greater_than(builder, wrapped, [*target, *control], offset + modulus - constant - 1)
            add_table(builder, target, [wrapped, *control], table, self._adder)
            # The sum has wrapped around exactly if it is now less than the constant.
            greater_than(builder, wrapped, [*target, *control], offset + constant - 1)
            builder.flip(wrapped, *control)

    def add_reduced(self, target: Sequence[int], addend: Sequence[int]) -> None:
        """target += addend, which must be below the modulus."""
        with gated(self._builder, addend[: len(target)], self._control) as copy:
            self._add(target, copy)

    def add_unreduced(self, target: Sequence[int], addend: Sequence[int]) -> None:
        """target += addend, which must be below twice the modulus."""
        builder = self._builder
        with builder.ancillas("excess", 1) as excess:

            def reduce() -> None:
                greater_than(builder, excess[0], addend, self._modulus - 1)
                add_constant(builder, addend, -self._modulus, excess, self._adder)

            with builder.conjugated(reduce):
                self.add_reduced(target, addend)

    def add_loaded(self, target: Sequence[int], load: Callable[[Sequence[int]], None]) -> None:
        """Add what `load` XORs onto wires: a number below the modulus, 0 if the control fails."""
        with (
            self._builder.ancillas("residue", len(target)) as entry,
            self._builder.conjugated(load, entry),
        ):
            self._add(target, entry)

    def add_multiple(self, target: Sequence[int], factor: Operand, constant: int) -> None:
        """target += constant * factor, for any factor, by a table for each few bits of it."""
        builder = self._builder
        # A modular addition costs four adders, and its entry is looked up twice.
        size = window_width(2 * len(target), builder.spare)
        for start, wires, values in windows(factor, size):
            table = [(constant * value << start) % self._modulus for value in values]
            if any(table):
                with gated(builder, wires, self._control) as address:
                    self.add_loaded(target, partial(look_up, builder, address=address, table=table))

    def multiply(self, target: Sequence[int], constant: int) -> None:
        """target *= constant, which must have an inverse."""
        builder, factor = self._builder, Operand(tuple(target))
        if (constant - 1) % self._modulus == 0:
            return
        with builder.ancillas("multiple", len(target)) as other:
            self.add_multiple(other, factor, constant)
            swap(builder, target, other, self._control)
            # The old value is the new one divided by the constant, so this clears it.
            self.add_multiple(other, factor, -pow(constant, -1, self._modulus))

    def _add(self, target: Sequence[int], wires: Sequence[int]) -> None:
        """The wires hold 0 where the control fails."""
        builder, adder, addend = self._builder, self._adder, Operand(tuple(wires))
        with builder.ancillas("negative", 1) as (negative,):
            add_operand(builder, [*target, negative], addend, (), adder)
            add_constant(builder, [*target, negative], -self._modulus, self._control, adder)
            add_constant(builder, target, self._modulus, [negative], adder)
            # The modulus was given back exactly if the sum is no less than the addend.
            operand_less(builder, negative, Operand(tuple(target)), addend)
            builder.flip(negative, *self._control)
