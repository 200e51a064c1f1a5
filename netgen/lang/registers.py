"""Registers, bits and tables: the values that statements are written with.

`+=`, `-=`, `*=` and `^=` are the statements of the language. They check their operands here, and
add their gates through `statements`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import gcd
from typing import NoReturn, Self, overload

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError
from netgen.lang import statements
from netgen.lang.conditions import Condition, terms_of
from netgen.lang.expressions import Number, polynomial_of, text_of
from netgen.lang.polynomials import Polynomial, wires_in
from netgen.lang.predicates import wires_read
from netgen.lang.refusals import Value
from netgen.lang.scope import Scope


class Table:
    """A list of constants from which a register chooses, as in `X += Table([5, 7, 9])[S]`.

    S must stay within the table. Raises `NetgenError` if there is no entry, or one is not whole.
    """

    def __init__(self, entries: Iterable[int]) -> None:
        if not isinstance(entries, Iterable):
            raise NetgenError("a table takes a list of whole numbers, as in Table([5, 7, 9])")
        self._entries = [whole_number(entry) for entry in entries]
        if not self._entries:
            raise NetgenError("a table needs at least one entry")

    def __getitem__(self, address: Register | Bit) -> Entry:
        address = as_register(address, "a table's address")
        return Entry(self._entries[: 1 << len(address)], address, one_hot=False)

    def selected_by(self, bits: Register) -> Entry:
        """Return the entry whose bit is 1, or 0 if none is. At most one of `bits` may be 1.

        Raises `NetgenError` unless there is one bit for each entry.
        """
        bits = as_register(bits, "a table's address")
        if len(bits) != len(self._entries):
            raise NetgenError(f"{len(self._entries)} entries need as many bits, not {len(bits)}")
        return Entry(self._entries, bits, one_hot=True)


class Entry(Value):
    """The entry of a `Table` that a register chooses, ready to be added or XORed."""

    def __init__(self, table: Sequence[int], address: Register, one_hot: bool) -> None:
        self.table, self.address, self.one_hot = table, address, one_hot
        self._text = f"table[{address.name}]"


class Register(Number):
    """Bits that are read as a number, bit 0 first. Get one from `Program.register`.

    `+=`, `-=` and `^=` take an expression, a condition or a table entry, and `*=` takes an odd
    constant. They wrap around. Comparing a register gives a `Condition`, and indexing it gives a
    `Bit` or a shorter register.
    """

    def __init__(self, scope: Scope, name: str, wires: Sequence[int], signed: bool = False) -> None:
        self._scope, self._wires = scope, tuple(wires)
        self.name = self._text = name
        self.signed = signed

    @staticmethod
    def join(parts: Sequence[Register | Bit], name: str, signed: bool = False) -> Register:
        """Return one register made of these registers and bits, with the first as its lowest bits.

        Raises `NetgenError` if there is no part, or a bit appears twice.
        """
        registers = [as_register(part, f"each part of {name}") for part in parts]
        wires = [wire for part in registers for wire in wires_of(part, registers[0]._scope)]
        if not registers or len(set(wires)) != len(wires):
            raise NetgenError(f"{name} must join at least one part, and hold no bit twice")
        return Register(registers[0]._scope, name, wires, signed)

    def __len__(self) -> int:
        return len(self._wires)

    def __iter__(self) -> Iterator[Bit]:
        return (self[index] for index in range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Bit: ...
    @overload
    def __getitem__(self, index: slice) -> Register: ...
    def __getitem__(self, index: int | slice) -> Bit | Register:
        """A bit, or an unsigned slice: `X[:j]` is the paper's TRUNC."""
        if isinstance(index, slice):
            return Register(self._scope, self.name, self._chosen(index))
        return Bit(Register(self._scope, f"{self.name}[i]", self._chosen(index)))

    def __setitem__(self, index: int | slice, value: Bit | Register) -> None:
        """Python ends `X[i] ^= 1` by storing the bit back. Any other store is irreversible."""
        is_register = isinstance(value, Bit | Register)
        if not is_register or wires_of(value, self._scope) != self._chosen(index):
            raise NetgenError(
                f"assigning to {self.name} would erase it; use +=, -=, ^= or program.swap"
            )

    def __iadd__(self, value: Addend) -> Self:  # type: ignore[override]
        self._add(value, "+=")
        return self

    def __isub__(self, value: Addend) -> Self:  # type: ignore[override]
        if isinstance(value, Value):
            with self._scope.builder.inverted():
                self._add(value, "-=")
        else:
            self._add(-whole_number(value), "-=")
        return self

    def __imul__(self, constant: int) -> Self:  # type: ignore[misc, override]
        if isinstance(constant, Value):
            raise NetgenError(
                f"`{self.name} *= {constant._text}` could not be undone; "
                f"put the product into another register, as in Z += {self.name} * Y"
            )
        constant, scope = whole_number(constant), self._scope
        modulus = scope.modulus_for(self.name, len(self), self.signed)
        if gcd(constant, modulus.value if modulus else 1 << len(self)) != 1:
            rule = "has no factor in common with the modulus" if modulus else "is odd"
            raise NetgenError(
                f"`{self.name} *= k` can be undone only if k {rule}; "
                f"put the product into another register, as in Z += k * {self.name}"
            )
        with scope.statement(f"{self.name} *= k", self._wires):
            statements.multiply_by(scope, self._wires, constant, modulus)
        return self

    def __ixor__(self, value: Addend) -> Self:
        """XOR bit by bit. A bit or a condition flips every bit."""
        scope, wires, source = self._scope, self._wires, text_of(value)
        if isinstance(value, Condition):
            terms = terms_of(value, scope)
            if self.name.endswith("[i]"):  # The source is another bit, even of the same register.
                source = source.replace(self.name, f"{self.name[:-3]}[j]")
            with scope.statement(f"{self.name} ^= {source}", wires, wires_read(terms)):
                statements.xor_condition(scope, wires, terms)
        elif isinstance(value, Entry):
            address = wires_of(value.address, scope)
            with scope.statement(f"{self.name} ^= {source}", wires, address):
                statements.xor_entry(scope, wires, address, value.table, value.one_hot)
        else:
            polynomial = self._value_of(value)
            with scope.statement(f"{self.name} ^= {source}", wires, wires_in(polynomial)):
                statements.xor_polynomial(scope, wires, polynomial)
        return self

    def __iand__(self, value: object) -> NoReturn:
        raise NetgenError(
            f"&= and |= would erase bits of {self.name}; put the result into another register, "
            "as in `for i in range(n): Z[i] ^= X[i] & Y[i]`"
        )

    __ior__ = __iand__

    def _polynomial(self) -> Polynomial:
        return polynomial_of(self._wires, self.signed)

    def _add(self, value: Addend, symbol: str) -> None:
        scope, wires, text = self._scope, self._wires, f"{self.name} {symbol} {text_of(value)}"
        modulus = scope.modulus_for(self.name, len(self), self.signed)
        if isinstance(value, Entry):
            address = wires_of(value.address, scope)
            with scope.statement(text, wires, address):
                statements.add_entry(scope, wires, address, value.table, value.one_hot, modulus)
        elif isinstance(value, Condition):
            terms = terms_of(value, scope)
            with scope.statement(text, wires, wires_read(terms)), scope.controlled_by(terms):
                statements.add(scope, wires, {(): 1}, modulus)
        else:
            polynomial = self._value_of(value)
            with scope.statement(text, wires, wires_in(polynomial)):
                statements.add(scope, wires, polynomial, modulus)

    def _chosen(self, index: int | slice) -> tuple[int, ...]:
        if isinstance(index, slice):
            try:
                return self._wires[index]
            except (TypeError, ValueError):
                raise NetgenError("a slice takes whole numbers, and a step that is not 0") from None
        index = whole_number(index, "an index")
        if not -len(self) <= index < len(self):
            raise NetgenError(f"{self.name} has {len(self)} bits, so it has no bit {index}")
        return (self._wires[index],)


class Bit(Condition, Number):  # type: ignore[misc]
    """One bit of a register. It is a number, and a condition."""

    def __init__(self, register: Register) -> None:
        super().__init__(register._scope, register._wires, register.name)
        self._register = register

    def __ixor__(self, value: Addend) -> Self:
        self._register ^= value
        return self

    def __iadd__(self, value: Addend) -> Self:  # type: ignore[override]
        self._register += value
        return self

    def __isub__(self, value: Addend) -> Self:  # type: ignore[override]
        self._register -= value
        return self

    def __imul__(self, constant: int) -> Self:  # type: ignore[misc, override]
        self._register *= constant
        return self

    def _polynomial(self) -> Polynomial:
        return self._register._polynomial()


Addend = int | Number | Condition | Entry
"""What may stand on the right of `+=`, `-=` and `^=`."""


def as_register(value: Register | Bit, role: str) -> Register:
    """Return a register or a bit as a register. Raises `NetgenError` for anything else."""
    if not isinstance(value, Register | Bit):
        raise NetgenError(
            f"{role} must be a register, a slice or a bit; compute any other value into ancillas "
            "with program.computed"
        )
    return value._register if isinstance(value, Bit) else value


def wires_of(value: Register | Bit, scope: Scope) -> tuple[int, ...]:
    """Return the wires of a register or a bit. Raises `NetgenError` if it is another program's."""
    register = as_register(value, "the operand")
    if register._scope is not scope:
        raise NetgenError(f"{register.name} belongs to another program")
    return register._wires
