"""The question that every check becomes: two sides, which inputs, and what is compared.

Both sides act on the same wires. A state is a number with wire 0 as its lowest bit.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from netgen.formats.checking import Findings
from netgen.netlist import Netlist
from netgen.verify.notation import Notation
from netgen.verify.sides import Function, LogicSide

if TYPE_CHECKING:  # The optimiser is slow to load.
    from netgen.optimiser.stages import Stage

_MOST_INPUTS_COUNTED = 1 << 64
"""Larger counts would overflow the floats that work is estimated in."""


@dataclass(frozen=True)
class Subset:
    """The inputs that a question is about, where it is not about all of them.

    With neither `members` nor `draw`, inputs are made as usual and those outside are left out.
    """

    description: str
    """The assumption that the verdict names, such as "only strings of weight 8 count"."""
    contains: Callable[[int], bool]
    size: int = 0
    members: Callable[[], Iterable[int]] | None = None
    """Lists all `size` of them. It is called only if there is enough work for that many."""
    draw: Callable[[int], Sequence[int]] | None = None
    """Returns seeded samples, about as many as it is asked for, with the most telling first."""


class Route(NamedTuple):
    """The circuits that the optimiser passed through, and its result."""

    stages: Sequence[Stage]
    result: Netlist
    held: dict[int, int]
    """The inputs of those circuits that the question holds."""
    about_first: Question
    """The same question, with the first stage as the circuit under test."""


@dataclass(frozen=True)
class Question:
    """Do `circuit` and `reference` end alike on the `compared` wires, given the `held` inputs?

    Two netlists must also agree on superpositions of inputs, unless some qubit is not compared.
    A netlist that neither measures nor resets has no classical wires.
    """

    circuit: Netlist | LogicSide
    reference: Netlist | Function
    held: dict[int, int]
    compared: list[int]
    subset: Subset | None = None
    bits: tuple[int, ...] = ()
    """The classical wires whose final values must agree too. Other outcomes are discarded."""
    measured_only: bool = False
    """Whether all the qubits are discarded at the end, so that only `bits` are compared."""

    notation: Notation = field(default_factory=Notation)
    assumptions: tuple[str, ...] = ()
    """Every choice that narrowed the question, in words."""
    hints: tuple[str, ...] = ()
    """What to tell the user if the sides differ."""

    ancillas: Question | None = None
    """Whether the ancillas return to 0, which is asked once the sides are found equal."""
    stronger: Callable[[], Question] | None = None
    """Makes a question that may be easier to prove, and whose proof answers this one."""
    rewritings: Findings | None = None
    """For a file that was just written, the result of checking each of the writer's steps."""
    route: Route | None = None

    def reduced_to(self, **changes: Any) -> Question:
        """Return a question with these changes, and without the links to further questions."""
        return replace(self, ancillas=None, stronger=None, rewritings=None, route=None, **changes)

    @property
    def qubits(self) -> int:
        """The number of wires that hold a state."""
        return self.circuit.qubits

    @property
    def free(self) -> int:
        """The number of qubits that take any input."""
        return self.qubits - len(self.held)

    @property
    def input_count(self) -> float:
        """How many inputs must be gone through to cover all, or infinity if that cannot be done."""
        if self.subset and self.subset.members:
            return min(self.subset.size, _MOST_INPUTS_COUNTED)
        if self.subset and self.subset.draw:
            return math.inf
        return min(1 << self.free, _MOST_INPUTS_COUNTED)

    @property
    def first_input(self) -> int:
        """The input in which every free qubit is 0."""
        return sum(1 << qubit for qubit, value in self.held.items() if value)

    def covers(self, state: int) -> bool:
        """Return whether a state is one of the inputs that the question is about."""
        is_held = all(state >> qubit & 1 == value for qubit, value in self.held.items())
        return is_held and (self.subset is None or bool(self.subset.contains(state)))

    @property
    def has_garbage(self) -> bool:
        """Whether some outputs are ignored."""
        return len(self.compared) < self.qubits

    @property
    def is_classical(self) -> bool:
        """Whether both sides only map basis states to basis states, with no phase."""
        return self.circuit.is_classical and self.reference.is_classical

    @property
    def compares_phases(self) -> bool:
        """Whether there are phases, and they must agree between the inputs."""
        if isinstance(self.reference, Function):
            return self.reference.fixes_phases and not self.is_classical
        return not (self.is_classical or self.has_garbage)

    @property
    def netlists(self) -> list[Netlist]:
        """The sides that are circuits, with the one under test first."""
        return [side for side in (self.circuit, self.reference) if isinstance(side, Netlist)]

    @property
    def netlist(self) -> Netlist:
        """The side under test, for a method that takes only circuits."""
        assert isinstance(self.circuit, Netlist)
        return self.circuit

    @property
    def gates(self) -> int:
        """The number of gates in the sides that are circuits."""
        return sum(len(side.gates) for side in self.netlists)
