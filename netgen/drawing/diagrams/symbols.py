"""The symbols that a circuit diagram shows for each kind of gate."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from netgen.netlist import Gate, Kind
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import KINDS, Angles

_NAMES = {Kind.SDG: "S†", Kind.TDG: "T†", Kind.VDG: "V†", Kind.RCCX: "~X", Kind.RESET: "|0>"}
_LARGEST_DENOMINATOR = 1024
_ROUNDING = 1e-10


@dataclass(frozen=True)
class Symbol:
    """One mark on one wire. A box has a name, and a rotation's box also has its angles."""

    row: int
    shape: Literal["control", "negative", "not", "swap", "box", "meter", "outcome"]
    name: str = ""
    angles: tuple[str, ...] = ()

    @property
    def label(self) -> str:
        """The text inside the box."""
        return f"{self.name}({', '.join(self.angles)})" if self.angles else self.name


def symbols_of(gate: Gate, row_of: dict[int, int]) -> list[Symbol]:
    """Return a symbol for each wire of the gate. `row_of` gives each wire's row."""
    symbols = [
        Symbol(row_of[wire_of(c)], "control" if c >= 0 else "negative") for c in gate.controls
    ]
    *others, last = (row_of[target] for target in gate.targets)
    match gate.kind:
        case Kind.X:
            return [*symbols, Symbol(last, "not")]
        case Kind.SWAP:
            return [*symbols, *(Symbol(row, "swap") for row in (*others, last))]
        case Kind.MEASURE:
            return [*symbols, Symbol(others[0], "meter", "M"), Symbol(last, "outcome", "=")]
        case Kind.U:
            return [*symbols, _rotation(last, gate.angles)]
    name = _NAMES.get(gate.kind, KINDS[gate.kind].name.upper())
    return [*symbols, *(Symbol(row, "control") for row in others), Symbol(last, "box", name)]


def _rotation(row: int, angles: Angles) -> Symbol:
    """Use a shorter name only where it is the same matrix, so that it also holds under controls."""
    theta, phi, lam = shown = tuple(map(_angle_text, angles))
    if theta == "0":
        return Symbol(row, "box", "P", (_angle_text(angles[1] + angles[2]),))
    if axis := {("0", "0"): "Ry", ("-π/2", "π/2"): "Rx"}.get((phi, lam)):
        return Symbol(row, "box", axis, (theta,))
    return Symbol(row, "box", "U", shown)


def _angle_text(angle: float) -> str:
    half_turns = Fraction(angle / math.pi).limit_denominator(_LARGEST_DENOMINATOR)
    if abs(half_turns * math.pi - angle) > _ROUNDING:
        return f"{angle:.3g}"
    top, bottom = half_turns.as_integer_ratio()
    return {0: "0", 1: "π", -1: "-π"}.get(top, f"{top}π") + (f"/{bottom}" if bottom > 1 else "")
