"""What a netlist knows about each qubit and classical bit, apart from its gates.

Both are called wires, and gates refer to them by their index in the netlist.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, islice
from typing import Literal


@dataclass(frozen=True)
class Wire:
    """A qubit or a classical bit, with its name and what is known about its start and end."""

    name: str
    constant: int | None = None
    """The value it starts with, 0 or 1, or None for a free input."""
    garbage: bool = False
    """Whether its final value is of no interest."""
    ancilla: bool = False
    """Whether it starts at 0 and is promised to end at 0. Implies `constant == 0`."""
    classical: bool = False
    """Whether it holds a measurement's outcome. Such wires come last, and start at 0."""
    input_label: str | None = None
    output_label: str | None = None
    register: tuple[str, int] | None = field(default=None, compare=False)
    """The OpenQASM register that it belongs to, and its index there."""

    @staticmethod
    def clean(name: str) -> "Wire":
        """Return an ancilla: a qubit that starts at 0 and is promised to end at 0."""
        return Wire(name, constant=0, ancilla=True)


@dataclass(frozen=True)
class Bus:
    """A named group of wires, bit 0 first. If `signed`, it is read in two's complement."""

    name: str
    wires: tuple[int, ...]
    side: Literal["input", "output"]
    signed: bool = False


def bounds(width: int, signed: bool) -> tuple[int, int]:
    """Return the lowest and the highest value that a register can hold."""
    lowest = -(1 << width - 1) if signed and width else 0
    return lowest, lowest + (1 << width) - 1


def new_ancillas(amount: int, beside: Iterable[Wire]) -> list[Wire]:
    """Return `amount` ancillas with names that no wire in `beside` has."""
    taken = {wire.name for wire in beside}
    names = (name for index in count() if (name := f"anc{index}") not in taken)
    return [Wire.clean(name) for name in islice(names, amount)]


def selected(wires: Sequence[int], mask: int) -> list[int]:
    """Return the wires whose bit is set in `mask`. A negative mask is in two's complement."""
    stop = len(wires) if mask < 0 else min(mask.bit_length(), len(wires))
    return [wires[bit] for bit in range(stop) if mask >> bit & 1]


def matching(register: Sequence[int], constant: int) -> list[int]:
    """Return the controls that all hold when the register equals the constant."""
    return [wire if constant >> i & 1 else ~wire for i, wire in enumerate(register)]
