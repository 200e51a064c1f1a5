"""Registers, bits and tables: the values that statements are written with.

Their Python operators are the statements of the language. `+=`, `-=` and `^=` add gates through
`statements`, and comparisons return a `Condition`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import NoReturn, Self, overload

from netgen.arithmetic.adder import less_than
from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError
from netgen.lang import statements
from netgen.lang.conditions import NEVER, Condition, Term, Test
from netgen.lang.scope import Scope
from netgen.netlist.wires import bounds


class Table:
    """A list of constants from which a register chooses, as in `X += Table([5, 7, 9])[S]`.

    S must stay within the table. Raises `NetgenError` if there is no entry, or one is not whole.
    """

    def __init__(self, entries: Iterable[int]) -> None:
        self._entries = [whole_number(entry) for entry in entries]
        if not self._entries:
            raise NetgenError("a table needs at least one entry")

    def __getitem__(self, address: Register) -> Entry:
        return Entry(self._entries[: 1 << len(address)], address, one_hot=False)

    def selected_by(self, bits: Register) -> Entry:
        """Return the entry whose bit is 1, or 0 if none is. At most one of `bits` may be 1.

        Raises `NetgenError` unless there is one bit for each entry.
        """
        if len(bits) != len(self._entries):
            raise NetgenError(f"{len(self._entries)} entries need as many bits, not {len(bits)}")
        return Entry(self._entries, bits, one_hot=True)


@dataclass(frozen=True, eq=False)
class Entry:
    """The entry of a `Table` that a register chooses, ready to be added or XORed."""

    table: Sequence[int]
    address: Register
    one_hot: bool


class Register:
    """Bits that are read as a number, bit 0 first. Get one from `Program.register`.

    `+=`, `-=` and `^=` take a constant, another register or a table entry, and wrap around.
    Comparing a register gives a `Condition`, and indexing it gives a `Bit` or a shorter register.
    """

    def __init__(self, scope: Scope, name: str, wires: Sequence[int], signed: bool = False) -> None:
        self._scope, self._wires = scope, tuple(wires)
        self.name, self.signed = name, signed

    @staticmethod
    def join(parts: Sequence[Register | Bit], name: str, signed: bool = False) -> Register:
        """Return one register made of these registers and bits, with the first as its lowest bits.

        Raises `NetgenError` if there is no part, or a bit appears twice.
        """
        registers = [part._register if isinstance(part, Bit) else part for part in parts]
        wires = [wire for register in registers for wire in registers[0]._wires_of(register)]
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
            return Register(self._scope, self.name, self._wires[index])
        index = whole_number(index, "an index")
        if not -len(self) <= index < len(self):
            raise NetgenError(f"{self.name} has {len(self)} bits, so it has no bit {index}")
        return Bit(Register(self._scope, f"{self.name}[i]", [self._wires[index]]))

    def __setitem__(self, index: int | slice, value: Bit | Register) -> None:
        """Python ends `X[i] ^= 1` by storing the bit back. Any other store is irreversible."""
        stored = value._register if isinstance(value, Bit) else value
        wires = self._wires[index] if isinstance(index, slice) else (self._wires[index],)
        if not isinstance(stored, Register) or self._wires_of(stored) != wires:
            raise NetgenError(f"assigning to {self.name} would erase it; use +=, -= or ^=")

    def __iadd__(self, value: int | Register | Entry) -> Self:
        self._add(value, "+=")
        return self

    def __isub__(self, value: int | Register | Entry) -> Self:
        if isinstance(value, Register | Entry):
            with self._scope.builder.inverted():
                self._add(value, "-=")
        else:
            self._add(-whole_number(value), "-=")
        return self

    def __ixor__(self, value: int | Register | Entry | Condition) -> Self:
        """XOR bit by bit. A bit or a condition flips every bit."""
        scope, wires = self._scope, self._wires
        if isinstance(value, Condition):
            reads, source = scope.reads(value), value._text
            if self.name.endswith("[i]"):  # The source is another bit, even of the same register.
                source = source.replace(self.name, f"{self.name[:-3]}[j]")
            with scope.statement(f"{self.name} ^= {source}", wires, reads):
                statements.xor_condition(scope, wires, value)
        elif isinstance(value, Register):
            with scope.statement(f"{self.name} ^= {value.name}", wires, self._wires_of(value)):
                statements.xor_register(scope, wires, value._wires)
        elif isinstance(value, Entry):
            address = self._wires_of(value.address)
            with scope.statement(f"{self.name} ^= table[{value.address.name}]", wires, address):
                statements.xor_entry(scope, wires, address, value.table, value.one_hot)
        else:
            with scope.statement(f"{self.name} ^= k", wires):
                statements.xor_constant(scope, wires, whole_number(value))
        return self

    def __eq__(self, constant: int) -> Condition:  # type: ignore[override]
        return self._condition(self._equals(whole_number(constant)), "==", constant)

    def __ne__(self, constant: int) -> Condition:  # type: ignore[override]
        return self._condition(self._equals(whole_number(constant)), "!=", constant, negate=True)

    def __gt__(self, other: int | Register) -> Condition:
        return self._condition(self._exceeds(other), ">", other)

    def __le__(self, other: int | Register) -> Condition:
        return self._condition(self._exceeds(other), "<=", other, negate=True)

    def __ge__(self, other: int | Register) -> Condition:
        if isinstance(other, Register):
            return other <= self
        return self._condition(self._exceeds(whole_number(other) - 1), ">=", other)

    def __lt__(self, other: int | Register) -> Condition:
        if isinstance(other, Register):
            return other > self
        return self._condition(self._exceeds(whole_number(other) - 1), "<", other, negate=True)

    def __bool__(self) -> NoReturn:
        raise NetgenError(f"{self.name} has no value until the circuit runs; use program.when")

    def _add(self, value: int | Register | Entry, symbol: str) -> None:
        scope, wires, text = self._scope, self._wires, f"{self.name} {symbol}"
        if isinstance(value, Register):
            with scope.statement(f"{text} {value.name}", wires, self._wires_of(value)):
                statements.add_register(scope, wires, value._wires, value.signed and len(value) > 0)
        elif isinstance(value, Entry):
            address = self._wires_of(value.address)
            with scope.statement(f"{text} table[{value.address.name}]", wires, address):
                statements.add_entry(scope, wires, address, value.table, value.one_hot)
        else:
            with scope.statement(f"{text} k", wires):
                statements.add_constant(scope, wires, whole_number(value))

    def _equals(self, constant: int) -> Term | bool:
        (lowest, highest), scope, wires = bounds(len(self), self.signed), self._scope, self._wires
        if not wires or not lowest <= constant <= highest:
            return not wires and constant == 0
        pattern = constant % (1 << len(wires))
        return Test(wires, lambda out: scope.routines.equal_to(scope.builder, out, wires, pattern))

    def _exceeds(self, other: int | Register) -> Term | bool:
        (lowest, highest), scope, wires = bounds(len(self), self.signed), self._scope, self._wires
        if isinstance(other, Register):
            lesser = self._wires_of(other)
            if self.signed or other.signed or len(other) != len(self) or set(lesser) & set(wires):
                raise NetgenError("compare only separate unsigned registers of equal width")
            return Test(wires + lesser, lambda out: less_than(scope.builder, out, lesser, wires))
        constant = whole_number(other)
        if not lowest <= constant < highest:
            return constant < lowest
        if self.signed and constant == -1:
            return ~wires[-1]
        test, signed = scope.routines.greater_than, self.signed
        return Test(wires, lambda out: test(scope.builder, out, wires, constant, signed))

    def _condition(
        self, term: Term | bool, symbol: str, other: int | Register, negate: bool = False
    ) -> Condition:
        if isinstance(term, bool):
            terms: tuple[Term, ...] = () if term != negate else (NEVER,)
        else:
            terms = (~term if negate else term,)
        operand = other.name if isinstance(other, Register) else "k"
        return Condition(self._scope, terms, f"{self.name} {symbol} {operand}")

    def _wires_of(self, other: Register) -> tuple[int, ...]:
        if other._scope is not self._scope:
            raise NetgenError(f"{other.name} belongs to another program")
        return other._wires


class Bit(Condition):
    """One bit of a register. As a condition, it holds when the bit is 1."""

    def __init__(self, register: Register) -> None:
        super().__init__(register._scope, register._wires, register.name)
        self._register = register

    def __ixor__(self, value: int | Condition) -> Self:
        self._register ^= value
        return self

    def __eq__(self, value: int) -> Condition:  # type: ignore[override]
        if not isinstance(value, Integral) or value not in (0, 1):
            raise NetgenError(f"{self._text} is one bit, so compare it with 0 or 1")
        return self if value else ~self
