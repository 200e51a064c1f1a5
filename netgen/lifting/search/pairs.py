"""Try the ways to sum out the variable of a pair of Hadamards, the best first."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netgen.lifting.diagrams import Diagrams, TooComplex
from netgen.lifting.records import Flip, PathVariable
from netgen.lifting.rules.hadamard_pairs import HadamardPair
from netgen.lifting.rules.summation import Difference, fails_on_samples
from netgen.lifting.rules.trace import Trace
from netgen.lifting.search.placement import Places

# Steps of decision diagrams, of which a million take about two seconds. After the first work they
# are earned in proportion to the gates, and so are the NOTs read, so that the time stays linear.
_FIRST_WORK, _WORK_PER_STEP, _MOST_WORK_AT_ONCE = 500_000, 100, 1_000_000
_READS_PER_STEP, _WIDENING_WORK_PER_FLIP, _WORK_PER_FLIP_READ = 20, 300, 4
_FLIPS_LOOKED_BACK = 2_000
"""The wide gates of pytket lift only by looking back. This bounds the time that it takes."""


class _Solution(NamedTuple):
    difference: Difference
    flips: Sequence[Flip]
    """The NOTs whose wires held its values."""
    may_copy: bool = True
    """Whether to use scratch wires for its controls, since no other solution is left to try."""


class PairSearch:
    """With `widen`, NOTs on borrowed qubits are merged into the one wide NOT that they make."""

    def __init__(self, trace: Trace, widen: bool) -> None:
        self._trace, self._widen = trace, widen
        self.work_done = self._flips_read = 0

    def sum_out(self, variable: PathVariable, gate: int) -> Difference | None:
        """Try to remove a variable at the next Hadamard on its qubit. Returns None if it stays.

        If a quarter turn was left between the Hadamards, the caller must still apply HSH, and then
        the sign on g AND the result.
        """
        trace = self._trace
        self._flips_read += len(variable.flips)
        if self._flips_read > _FIRST_WORK + _READS_PER_STEP * trace.time:
            trace.give_up(variable)
            return None
        pair = HadamardPair(trace, variable)
        for difference, flips, may_copy in self._solutions(pair):
            places = Places(trace, variable, flips if difference.cubes else (), pair.partners)
            if (placements := places.of_cubes(difference.cubes, may_copy)) is not None:
                pair.replace(gate, difference, placements)
                return difference
        return None

    def _solutions(self, pair: HadamardPair) -> Iterator[_Solution]:
        """A near solution reads only the variable's own NOTs, and a far one all since it began."""
        variable, near = pair.variable, None
        if pair.is_linear:
            if all(len(flip.factors) < 2 for flip in variable.flips):
                near = pair.by_table()
            if near is None:
                if fails_on_samples(variable, pair.terms):
                    return
                near = self._by_diagrams(pair, variable.flips, _MOST_WORK_AT_ONCE)
        elif not variable.products:
            shared = pair.with_partners()
            self._flips_read += sum(len(partner.flips) for partner in pair.partners)
            if shared:
                yield _Solution(shared, pair.flips())
            return
        if near and (near.products < 2 or not self._widen):
            yield _Solution(near, variable.flips)
        work = _WIDENING_WORK_PER_FLIP * len(variable.flips) if near else _MOST_WORK_AT_ONCE
        everything = self._trace.flips[variable.first_flip : variable.first_flip + work]
        far = self._by_diagrams(pair, everything, work)
        if far and not (near and near.products <= far.products):
            yield _Solution(far, everything, may_copy=not near)
        if near:
            yield _Solution(near, variable.flips)
        elif not far and variable.first_flip and pair.is_linear:
            # The values that enter may be related by ANDs that were made shortly before.
            longer = self._trace.flips[max(variable.first_flip - _FLIPS_LOOKED_BACK, 0) :]
            if earlier := self._by_diagrams(pair, longer, _MOST_WORK_AT_ONCE):
                yield _Solution(earlier, longer)

    def _by_diagrams(
        self, pair: HadamardPair, flips: Sequence[Flip], work: int
    ) -> Difference | None:
        allowance = _FIRST_WORK + _WORK_PER_STEP * self._trace.time - self.work_done
        reading = _WORK_PER_FLIP_READ * len(flips)
        if (work := min(work, allowance) - reading) <= 0:
            return None
        diagrams = Diagrams(work, self._trace.logic.deadline.check)
        try:
            return pair.by_diagrams(flips, diagrams)
        except (TooComplex, RecursionError):
            return None
        finally:
            self.work_done += reading + diagrams.steps
