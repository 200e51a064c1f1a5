"""What lifting records about a circuit: its NOTs, its phase terms and its path variables.

A value is a Boolean function of the inputs, as in `logic.symbolic`. Beside the circuit's own wires
there are scratch wires, which start at 0: from each Hadamard on, the qubit is followed on a new
one. Time is counted in elementary steps.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from netgen.errors import Undecided
from netgen.lifting.elementary import TURN
from netgen.logic.symbolic import FALSE, TRUE, Flips, Logic
from netgen.netlist import Gate
from netgen.netlist.gates import wire_of

NO_WIRE = -1


@dataclass(slots=True, eq=False)
class Flip:
    """A NOT with controls. If the target is NO_WIRE, it only notes where some values were read."""

    time: int
    target: int
    controls: tuple[int, ...]
    factors: tuple[int, ...]
    """The values of the controls."""
    before: int
    """The value of the target."""
    since: int
    """From then until `time`, the target's value is not known, for the NOT is somewhere between."""
    place: int
    """The step that it follows in the lifted circuit."""


class Placement(NamedTuple):
    """The step that a NOT follows, and the controls that hold its factors then."""

    time: int
    controls: tuple[int, ...]


class Site(NamedTuple):
    """Times at which a phase term is likely to be a parity, or the product, of some controls."""

    times: tuple[int, ...]
    controls: tuple[int, ...]
    gate: int
    """The gate of the original circuit that it came from."""


@dataclass(slots=True, eq=False)
class Term:
    """A phase of `angle` on the paths where `value` is 1."""

    value: int
    angle: int
    site: Site


@dataclass(slots=True, eq=False)
class PathVariable:
    """The value that a qubit takes after a Hadamard, over which the amplitude is summed."""

    atom: int
    wire: int
    """Where the qubit was before. That wire keeps its value until the variable is summed out."""
    scratch: int
    time: int
    gate: int
    previous: "PathVariable | None"
    """The variable of the Hadamard before it on the same qubit, if that is still there."""
    first_flip: int
    dependents: int
    """The top bits of its own atom, and of the ANDs that depend on it."""
    products: list[int] = field(default_factory=list)
    flips: list[Flip] = field(default_factory=list)
    """Those that read or write a value that depends on it."""
    terms: list[Term] = field(default_factory=list)
    is_measured: bool = False


class Opaque(NamedTuple):
    """A gate that did not lift, and the new variables that name what its targets hold after it."""

    time: int
    gate: Gate
    values: tuple[int, ...]
    source: int
    """The number of the original gate."""
    seen: tuple[int, ...]
    """The values of its wires before it."""


@dataclass
class Lifted:
    """A circuit as NOTs and opaque gates, times the phase terms, up to a global phase."""

    logic: Logic
    inputs: list[int]
    outputs: list[int]
    flips: list[tuple[int, int, tuple[int, ...]]] = field(default_factory=list)
    """The time, target and controls of each."""
    opaque: list[Opaque] = field(default_factory=list)
    terms: dict[int, int] = field(default_factory=dict)
    """An angle for each value, from 0 to a full turn. No value is negated."""
    zero_terms: list[tuple[int, int]] = field(default_factory=list)
    """Values and angles that sum to a constant. Adding them lets more of the terms cancel."""
    sites: dict[int, Site] = field(default_factory=dict)
    homes: list[int] = field(default_factory=list)
    """For each wire, the wire of the circuit that it is in the end, or else itself."""
    outcomes: dict[int, int] = field(default_factory=dict)
    """The path variables that were measured and stay, each with the number of its measurement.
    Their Hadamards and measurements are not among the opaque gates."""
    scratch_gates: dict[int, int] = field(default_factory=dict)
    """For each scratch wire, the gate whose Hadamard began it."""
    stop: int = 0
    """How many gates were lifted."""
    work: int = 0
    error: float = 0.0
    """A bound on the distance from the circuit, in the operator norm."""

    def phase(self) -> dict[int, int]:
        """Return the terms in the form that is best for deciding whether they are constant."""
        return totals([*self.terms.items(), *self.zero_terms])

    def checked_flips(self) -> tuple[Flips, int]:
        """Return the NOTs of a circuit that lifted fully, and how many wires they take.

        The wires after the qubits start at 0, and may end with any value. The order of the NOTs is
        not taken on trust: unless they give the path sum's own outputs, `Undecided` is raised.
        """
        qubits, values, flips = len(self.inputs), list(self.inputs), Flips()
        places = {qubit: qubit for qubit in range(qubits)}
        for _, wire, operands in self.ordered_flips():
            target, *controls = (
                places.setdefault(w, len(places)) if w >= 0 else ~places.setdefault(~w, len(places))
                for w in (wire, *operands)
            )
            values += [FALSE] * (len(places) - len(values))
            factors = [values[c] if c >= 0 else values[~c] ^ TRUE for c in controls]
            values[target] ^= factors[0] if len(factors) == 1 else self.logic.product(factors)[0]
            flips.append((controls, target))
        if values[:qubits] != self.outputs[:qubits]:
            raise Undecided("the lifted NOTs could not be put in order")
        return flips, len(values)

    def ordered_flips(self) -> list[tuple[int, int, tuple[int, ...]]]:
        """Return the NOTs in order, without those on scratch wires that nothing reads."""
        wires, read, kept = len(self.outputs), set[int](), []
        for flip in reversed(sorted(self.flips, key=lambda flip: flip[0])):  # noqa: C413 (stable)
            if self.homes[flip[1]] < wires or flip[1] in read:
                read.update(map(wire_of, flip[2]))
                kept.append(flip)
        return kept[::-1]


def totals(terms: Iterable[tuple[int, int]]) -> dict[int, int]:
    """Return the total angle on each value, up to a global phase, leaving out those that cancel."""
    sums: dict[int, int] = {}
    for value, angle in terms:
        if angle and value > TRUE:
            sums[value & ~TRUE] = sums.get(value & ~TRUE, 0) + (-angle if value & TRUE else angle)
    return {value: angle % TURN for value, angle in sums.items() if angle % TURN}
