"""How a counterexample writes its states. Each kind of question picks its own notation."""

from collections.abc import Sequence
from dataclasses import dataclass

from netgen.verify.verdict import bit_string, clause, name_list

_MOST_PORTS_SHOWN = 8
"""More would not fit on a line."""

Vectors = dict[str, list[int]]
"""The wires of each named vector, lowest bit first."""


@dataclass(frozen=True, kw_only=True)
class Notation:
    """Bit strings, with wire 0 last."""

    width: int = 0
    data_width: int | None = None
    """If given, the wires from here on are shown only where they are 1."""
    shown: int | None = None
    """If given, the wires from here on are never shown."""
    negated: int = 0
    """A mask of the qubits where the circuit under test has another constant than the reference."""

    def input(self, state: int) -> str:
        """Write an input as the circuit under test takes it."""
        return self._bits(state ^ self.negated)

    def expected(self, state: int, unspecified: int = 0) -> str:
        """Write what the reference gives."""
        return self.actual(state)

    def actual(self, state: int, unknown: int = 0, wrong: int = 0) -> str:
        """Write what the circuit gives. `wrong` is a mask of the wires that differ, if known."""
        return "an unknown value" if unknown else self._bits(state)

    def hints(self, start: int, expected: int, actual: int, left_open: int) -> list[str]:
        """Restate a difference between two basis states in other words."""
        return []

    def _bits(self, state: int) -> str:
        width = self.shown or self.width
        return bit_string(state % (1 << width), width, self.data_width)


@dataclass(frozen=True, kw_only=True)
class AncillaNotation(Notation):
    """For the question whether ancillas return to 0."""

    names: dict[int, str]
    whose: str = ""

    def expected(self, state: int, unspecified: int = 0) -> str:
        """Write what is wanted of any input."""
        return "every ancilla back at 0"

    def actual(self, state: int, unknown: int = 0, wrong: int = 0) -> str:
        """Name the ancillas that are not 0."""
        names = [name for wire, name in self.names.items() if (state | unknown) >> wire & 1]
        if not names:
            return "every ancilla at 0"
        return clause(f"{self.whose}ancilla", names, "ends at 1", "end at 1")


@dataclass(frozen=True, kw_only=True)
class PortNotation(Notation):
    """Bit strings in which - is an output that may be anything, and x one that is unknown."""

    outputs: Sequence[str]
    input_vectors: Vectors
    output_vectors: Vectors

    def expected(self, state: int, unspecified: int = 0) -> str:
        """Write what the reference gives."""
        return self._with_marks(state, unspecified, "-")

    def actual(self, state: int, unknown: int = 0, wrong: int = 0) -> str:
        """Write what the circuit gives, and name the outputs that are wrong."""
        text = self._with_marks(state, unknown, "x")
        names = [name for wire, name in enumerate(self.outputs) if wrong >> wire & 1]
        return f"{text} (wrong on {name_list(names)})" if names else text

    def hints(self, start: int, expected: int, actual: int, left_open: int) -> list[str]:
        """Restate a difference by the values of vectors, under the names that the logic uses."""
        inputs = self.input_vectors
        if len(inputs) > _MOST_PORTS_SHOWN or all(len(wires) == 1 for wires in inputs.values()):
            return []
        given = ", ".join(f"{name} = {_number(start, wires)}" for name, wires in inputs.items())
        for name, wires in self.output_vectors.items():
            found, wanted = _number(actual, wires), _number(expected, wires)
            if found != wanted and not any(left_open >> wire & 1 for wire in wires):
                return [f"with {given}, {name} is {found} and not {wanted}"]
        return []

    def _with_marks(self, state: int, marked: int, mark: str) -> str:
        wires = reversed(range(len(self.outputs)))
        return "0b" + "".join(mark if marked >> w & 1 else str(state >> w & 1) for w in wires)


def _number(state: int, wires: list[int]) -> str:
    number = sum((state >> wire & 1) << place for place, wire in enumerate(wires))
    return hex(number) if number >> 32 else str(number)
