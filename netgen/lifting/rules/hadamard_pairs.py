"""Replace a pair of Hadamards, and the path variable between them, by NOTs and phase terms.

Suppose that the qubit enters with t, and holds y xor g at the second Hadamard, that no other qubit
then depends on y, and that the phases between differ by pi * f (see `summation`). Then the qubit
leaves with t xor f, the other gates act as they would for y = 0, and there is a further sign on
g AND (t xor f).

Another qubit may hold y xor w, where w is its own open variable. Summing over y and w is the same
as summing over y and y xor w, so the rule still applies, with w flipped whenever y is.
"""

from collections.abc import Sequence
from itertools import chain

from netgen.lifting.diagrams import Diagrams
from netgen.lifting.elementary import radians
from netgen.lifting.phases.folding import unmerging_terms
from netgen.lifting.records import NO_WIRE, Flip, PathVariable, Placement, Site
from netgen.lifting.rules.summation import Difference, Window, by_table
from netgen.lifting.rules.trace import Trace, summed
from netgen.logic.symbolic import FALSE, TRUE, top_bit
from netgen.netlist.gates import wire_of

_MOST_PARTNERS = 8
"""Each partner doubles the truth table of f."""


class HadamardPair:
    """An open variable, at the next Hadamard on its qubit. Three methods may each find f."""

    def __init__(self, trace: Trace, variable: PathVariable) -> None:
        self._trace, self.variable = trace, variable
        self.terms = summed(variable.terms)
        self.partners: list[PathVariable] = []
        shift = trace.values[variable.scratch] ^ variable.atom
        values = [shift, *(trace.values[wire] for wire in self._written())]
        self.holders = [value for value in values if value & variable.dependents]
        """The values that seem to depend on the variable, though the rule allows none to."""

    @property
    def is_linear(self) -> bool:
        """Whether the variable is in no AND, and no other qubit holds it."""
        return not self.variable.products and not self.holders

    def by_table(self) -> Difference | None:
        """Find f from its truth table."""
        return by_table(self.variable.flips, self.variable, self.terms) if self.is_linear else None

    def by_diagrams(self, flips: Sequence[Flip], diagrams: Diagrams) -> Difference | None:
        """Find f with the ANDs of any given NOTs expanded. May raise `TooComplex`."""
        window = Window(self._trace.logic, diagrams, flips, self.variable)
        return window.difference(self.terms, self.holders)

    def with_partners(self) -> Difference | None:
        """Find f when the variables of the qubits that hold this one are flipped along with it."""
        trace, variable = self._trace, self.variable
        bits = top_bit(variable.atom)

        def changes(value: int) -> int:
            return (value & bits).bit_count() % 2

        while wires := [wire for wire in self._written() if changes(trace.values[wire])]:
            owners = (other for other in trace.open.values() if other.scratch in wires)
            partner = next((other for other in owners if other not in self.partners), None)
            if not partner or partner.products or partner.is_measured:
                return None
            if len(self.partners) == _MOST_PARTNERS:
                return None
            self.partners.append(partner)
            bits |= top_bit(partner.atom)
        if variable.products or not self.partners or not changes(trace.values[variable.scratch]):
            return None
        # Each partner's Hadamard gives a sign on its variable AND the value that entered it.
        entering = [trace.values[partner.wire] for partner in self.partners]
        terms = (term for member in (variable, *self.partners) for term in member.terms)
        affected = dict.fromkeys(term for term in terms if changes(term.value))
        starts = [Flip(0, NO_WIRE, (), (each.atom,), FALSE, 0, 0) for each in self.partners]
        difference = by_table([*starts, *self.flips()], variable, summed(affected))
        if difference is None or any(value & variable.dependents for value in entering):
            return None
        cubes = [() if value == TRUE else (value,) for value in entering if value != FALSE]
        return difference._replace(cubes=[*cubes, *difference.cubes])

    def flips(self) -> list[Flip]:
        """Return the NOTs that met the variable or a partner."""
        members = self.variable, *self.partners
        return list(dict.fromkeys(flip for member in members for flip in member.flips))

    def replace(self, gate: int, difference: Difference, placements: Sequence[Placement]) -> None:
        """Apply the rule, given what one of the methods found and a place for each of its cubes."""
        trace, variable, wire = self._trace, self.variable, self.variable.wire
        is_linear, angles = self.is_linear, self.terms.values()
        for term in variable.terms:
            term.angle = 0
        wires = {wire_of(c) for flip in variable.flips for c in flip.controls} - {variable.scratch}
        values = trace.set_to_zero(variable, list(self.terms))
        shift, before = trace.values[variable.scratch], trace.values[wire]
        trace.move_back(variable, difference.cubes, placements)
        after = trace.values[wire]
        times = (*(each.time for each in placements[:1]), trace.time, variable.time - 1)
        site = Site(times, (wire, *sorted(w for w in wires if w not in trace.finished)), gate)
        # The terms may be read at y = 0 or at y = g. A gate and its inverse choose opposite ends,
        # which gives them terms on the very same values.
        if is_linear and before | TRUE < after | TRUE and not difference.has_quarter:
            values, after = [value ^ shift for value in values], before
        for value, angle in zip(values, angles, strict=True):
            trace.add_term(value, angle, site)
        pairs = [cube for cube in difference.cubes if len(cube) == 2]
        if len(pairs) > 1 and not any(map(trace.variables_in, (*values, *chain(*pairs)))):
            remaining = dict(zip(values, angles, strict=True))
            trace.result.zero_terms += unmerging_terms(trace.logic, remaining, pairs)
        if not difference.has_quarter:
            trace.add_sign((variable.scratch, wire), (shift, after), site)
        trace.result.error += 2 * radians(difference.error)

    def _written(self) -> list[int]:
        """Return the other qubits' wires that may depend on the variable or a partner."""
        wires = {flip.target for member in (self.variable, *self.partners) for flip in member.flips}
        wires |= {partner.scratch for partner in self.partners}
        wires -= {self.variable.scratch, NO_WIRE}
        return [wire for wire in sorted(wires) if wire not in self._trace.finished]
