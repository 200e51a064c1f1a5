"""Replace a pair of Hadamards, and the path variable between them, by NOTs and phase terms.

Suppose that the qubit enters with t, and holds y xor g at the second Hadamard, that no other qubit
then depends on y, and that the phases between differ by pi * f (see `summation`). Then the qubit
leaves with t xor f, the other gates act as they would for y = 0, and there is a further sign on
g AND (t xor f).

Another qubit may hold y xor w, where w is its own open variable. Summing over y and w is the same
as summing over y and y xor w, so the rule still applies, with w flipped whenever y is.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain

from netgen.lifting.diagrams import Diagrams, TooComplex
from netgen.lifting.elementary import radians
from netgen.lifting.phases.folding import unmerging_terms
from netgen.lifting.placement import Placement, Places
from netgen.lifting.records import NO_WIRE, Flip, PathVariable, Site
from netgen.lifting.summation import Difference, Window, by_table, fails_on_samples
from netgen.lifting.trace import Trace, summed
from netgen.logic.symbolic import FALSE, TRUE, top_bit
from netgen.netlist.gates import wire_of

_FIRST_WORK, _WORK_PER_STEP, _MOST_WORK_AT_ONCE = 500_000, 100, 1_000_000
"""Steps of decision diagrams. They are earned in proportion to the gates, so time stays linear."""
_READS_PER_STEP, _WIDENING_WORK_PER_FLIP = 20, 300
_MOST_PARTNERS, _FLIPS_LOOKED_BACK = 8, 2_000

Solution = tuple[Difference, Sequence[Flip], Window | None, bool]
"""A way to write f, the NOTs whose wires held its values, their diagrams if all NOTs between the
Hadamards are among them, and whether there is no later way."""


class HadamardPairs:
    """With `widen`, NOTs on borrowed qubits are merged into the one wide NOT that they make."""

    def __init__(self, trace: Trace, widen: bool) -> None:
        self._widen = widen
        self._trace, self.work_done, self._flips_read = trace, 0, 0
        self.last_obstacle = 0
        """The time of the last gate that did not lift."""

    def sum_out(self, variable: PathVariable, gate: int) -> bool | None:
        """Try to remove a variable at the next Hadamard on its qubit. Returns None if it stays.

        True means that a quarter turn was left between the Hadamards, so that the caller must
        still apply HSH, and then the sign on g AND the result.
        """
        trace = self._trace
        self._flips_read += len(variable.flips)
        if self._flips_read > _FIRST_WORK + _READS_PER_STEP * trace.time:
            trace.give_up(variable)
            return None
        shift = trace.values[variable.scratch] ^ variable.atom
        holders = [shift, *(trace.values[wire] for wire in self._written([variable], variable))]
        holders = [value for value in holders if value & variable.dependents]
        terms = summed(variable.terms)
        if holders and not variable.products:
            return self._sum_with_partners(variable, gate, terms)
        for difference, flips, window, may_copy in self._solutions(variable, terms, holders):
            places = Places(trace, variable, flips if difference.cubes else ())
            if window and self._drop_if_idle(variable, window, difference, places):
                terms = {}
            placements = [places.direct(cube) for cube in difference.cubes]
            if may_copy:
                placements = _completed(placements, difference, places)
            if None not in placements:
                is_linear = not variable.products
                self._replace(variable, gate, terms, difference, placements, is_linear)
                return difference.has_quarter
        return None

    def finish(self, variable: PathVariable, placements: Sequence[Placement]) -> None:
        """Move the qubit back from its scratch wire, flipped by the given NOTs."""
        trace = self._trace
        trace.time += 1
        del trace.suspended[variable.wire]
        trace.finished.add(variable.scratch)
        for place, controls, factors in placements:
            flip = Flip(trace.time, variable.wire, controls, factors, FALSE, variable.time, place)
            trace.add_flip(flip)

    def _allowance(self) -> int:
        earned = _FIRST_WORK + _WORK_PER_STEP * self._trace.time
        return earned - self.work_done

    def _written(self, variables: Sequence[PathVariable], closing: PathVariable) -> list[int]:
        """Return the wires that may depend on the variables, apart from the closing one's own."""
        wires = {flip.target for variable in variables for flip in variable.flips}
        wires |= {variable.scratch for variable in variables}
        return sorted(
            w for w in wires - {closing.scratch, NO_WIRE} if w not in self._trace.finished
        )

    def _sum_with_partners(
        self, variable: PathVariable, gate: int, terms: dict[int, int]
    ) -> bool | None:
        trace, group, bits = self._trace, [variable], top_bit(variable.atom)

        def changes(value: int) -> int:
            return (value & bits).bit_count() % 2

        while wires := [w for w in self._written(group, variable) if changes(trace.values[w])]:
            owners = (other for other in trace.open.values() if other.scratch in wires)
            partner = next((other for other in owners if other not in group), None)
            if (
                not partner
                or partner.products
                or partner.is_measured
                or len(group) > _MOST_PARTNERS
            ):
                return None
            group.append(partner)
            bits |= top_bit(partner.atom)
            self._flips_read += len(partner.flips)
        if len(group) == 1 or not changes(trace.values[variable.scratch]):
            return None
        # Each partner's Hadamard gives a sign on its variable AND the value that entered it.
        entering = [(trace.values[partner.wire],) for partner in group[1:]]
        flips = list(dict.fromkeys(flip for member in group for flip in member.flips))
        affected = dict.fromkeys(t for member in group for t in member.terms if changes(t.value))
        starts = [Flip(0, NO_WIRE, (), (each.atom,), FALSE, 0, 0) for each in group[1:]]
        difference = by_table([*starts, *flips], variable, summed(affected))
        if difference is None or any(value & variable.dependents for (value,) in entering):
            return None
        cubes = [() if cube == (TRUE,) else cube for cube in entering if cube != (FALSE,)]
        difference = difference._replace(cubes=[*cubes, *difference.cubes])
        places = Places(trace, variable, flips)
        for partner in group[1:]:
            places.note(trace.values[partner.wire], partner.wire, partner.time - 1)
            places.note(partner.atom, partner.scratch, partner.time)
        placements = _completed(list(map(places.direct, difference.cubes)), difference, places)
        if None in placements:
            return None
        self._replace(variable, gate, terms, difference, placements, either_end=False)
        return difference.has_quarter

    def _solutions(
        self, variable: PathVariable, terms: dict[int, int], holders: list[int]
    ) -> Iterator[Solution]:
        """Yield ways to write f, best first."""
        near = None
        if not variable.products:
            if all(len(flip.factors) < 2 for flip in variable.flips):
                near = by_table(variable.flips, variable, terms)
            if near is None:
                if fails_on_samples(variable, terms):
                    return
                near = self._solve(variable, variable.flips, terms, holders)[0]
        if near and (near.products < 2 or not self._widen):
            yield near, variable.flips, None, True
        work = _WIDENING_WORK_PER_FLIP * len(variable.flips) if near else _MOST_WORK_AT_ONCE
        everything = self._trace.flips[variable.first_flip : variable.first_flip + work]
        far, window = self._solve(variable, everything, terms, holders, work)
        if far and not (near and near.products <= far.products):
            yield far, everything, window, not near
        if near:
            yield near, variable.flips, None, True
        elif not far and variable.first_flip and not variable.products:
            # The values that enter may be related by ANDs that were made shortly before.
            longer = self._trace.flips[max(variable.first_flip - _FLIPS_LOOKED_BACK, 0) :]
            if earlier := self._solve(variable, longer, terms, holders)[0]:
                yield earlier, longer, None, True

    def _solve(
        self,
        variable: PathVariable,
        flips: Sequence[Flip],
        terms: dict[int, int],
        holders: list[int],
        work: int = _MOST_WORK_AT_ONCE,
    ) -> tuple[Difference | None, Window | None]:
        work = min(work, self._allowance()) - 4 * len(flips)
        if work <= 0:
            return None, None
        self.work_done += 4 * len(flips)
        self._diagrams = Diagrams(work, self._trace.logic.deadline.check)
        try:
            window = Window(self._trace.logic, self._diagrams, flips, variable)
            return window.difference(terms, holders), window
        except (TooComplex, RecursionError):
            return None, None
        finally:
            self.work_done += self._diagrams.steps

    def _drop_if_idle(
        self, variable: PathVariable, window: Window, difference: Difference, places: Places
    ) -> bool:
        """Remove all gates between the Hadamards, if for y = 0 they do nothing at all.

        That clears away arithmetic which is undone by other gates than its own inverse.
        """
        trace, first = self._trace, dict[int, int]()
        flips = trace.flips[variable.first_flip :]
        for flip in flips:
            if flip.target != NO_WIRE and flip.target not in trace.finished:
                first.setdefault(flip.target, flip.before)
        changes = [before ^ trace.values[wire] for wire, before in first.items()]
        if (
            not any(changes)
            or len(trace.open) > 1
            or trace.values[variable.scratch] != variable.atom
            or self.last_obstacle > variable.time
            or any(flip.since < variable.time for flip in flips)
            or not all(places.direct(cube, [variable.time]) for cube in difference.cubes)
        ):
            return False
        steps, is_idle = self._diagrams.steps, False
        with suppress(TooComplex, RecursionError):
            terms = summed(trace.terms[variable.first_term :]).items()
            is_idle = (
                not any(map(window.function, changes))
                and not (
                    self._diagrams.total([(window.function(v), angle) for v, angle in terms])[1]
                )
            )
        self.work_done += self._diagrams.steps - steps
        if is_idle:
            trace.undo_since(variable)
        return is_idle

    def _replace(
        self,
        variable: PathVariable,
        gate: int,
        terms: dict[int, int],
        difference: Difference,
        found: Sequence[Placement | None],
        either_end: bool,
    ) -> None:
        trace, wire, placements = self._trace, variable.wire, [each for each in found if each]
        for term in variable.terms:
            term.angle = 0
        wires = {wire_of(c) for flip in variable.flips for c in flip.controls} - {variable.scratch}
        values = trace.set_to_zero(variable, list(terms))
        shift, before = trace.values[variable.scratch], trace.values[wire]
        self.finish(variable, placements)
        after = trace.values[wire]
        times = (*(each.time for each in placements[:1]), trace.time, variable.time - 1)
        site = Site(times, (wire, *sorted(w for w in wires if w not in trace.finished)), gate)
        # The terms may be read at y = 0 or at y = g. A gate and its inverse choose opposite ends,
        # which gives them terms on the very same values.
        if either_end and before | TRUE < after | TRUE and not difference.has_quarter:
            values, after = [value ^ shift for value in values], before
        for value, angle in zip(values, terms.values(), strict=True):
            trace.add_term(value, angle, site)
        pairs = [each.factors for each in placements if len(each.factors) == 2]
        if len(pairs) > 1 and not any(map(trace.variables_in, (*values, *chain(*pairs)))):
            remaining = dict(zip(values, terms.values(), strict=True))
            trace.result.zero_terms += unmerging_terms(trace.logic, remaining, pairs)
        if not difference.has_quarter:
            trace.add_sign((variable.scratch, wire), (shift, after), site)
        trace.result.error += 2 * radians(difference.error)


def _completed(
    placements: list[Placement | None], difference: Difference, places: Places
) -> list[Placement | None]:
    pairs = zip(placements, difference.cubes, strict=True)
    return [placement or places.through_copies(cube) for placement, cube in pairs]
