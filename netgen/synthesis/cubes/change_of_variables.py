"""Search for gates on a function's inputs and outputs that make its polynomial short.

The function is held in algebraic normal form (ANF), as one integer with a bit for each monomial of
each output. A NOT, CNOT or Toffoli on the inputs, or a CNOT between outputs, is then a few shifts
and masks. A beam search applies such gates for as long as they save more monomials than they
cost. This finds the carry chains of adders and comparators, among much else.
"""

from collections.abc import Iterator, Sequence
from heapq import nsmallest
from itertools import combinations, pairwise, permutations
from typing import NamedTuple

from netgen.budget import Budget
from netgen.logic.tables import all_ones, set_bits, variable_tables
from netgen.netlist import Gate
from netgen.netlist.gates import flip

MOST_VARIABLES = 16
_CNOT, _TOFFOLI = 2, 9
"""The quantum cost of a gate and its inverse. A NOT is free, since it only changes polarities."""
_WEIGHT_FROM_DEGREE = {1: 1, 2: 5, 3: 3, 5: 2}
"""What each monomial of at least this degree adds to the estimated cost."""
_ROUNDS_WITHOUT_GAIN = 2


class Change(NamedTuple):
    """Gates on variables 0, 1, ... and on outputs 0, 1, ..., and the function between them."""

    estimate: int
    polynomial: int
    input_gates: tuple[Gate, ...] = ()
    output_gates: tuple[Gate, ...] = ()
    spent: int = 0


class ChangeSearch:
    """Changes of variables for the function whose output k has the truth table `tables[k]`."""

    def __init__(self, tables: Sequence[int], size: int, fixed: Sequence[int] = ()) -> None:
        """Variables in `fixed` may be negated, but take no part in other gates."""
        self._size, self._outputs = size, len(tables)
        self._free = [variable for variable in range(size) if variable not in fixed]
        self._masks = [self._repeated(mask) for mask in variable_tables(size)]
        at_least = [all_ones(size)] + [0] * max(_WEIGHT_FROM_DEGREE)
        for mask in variable_tables(size):
            at_least[1:] = [more | fewer & mask for fewer, more in pairwise(at_least)]
        self._weights = [(self._repeated(at_least[d]), w) for d, w in _WEIGHT_FROM_DEGREE.items()]
        joined = self._transformed(sum(table << (k << size) for k, table in enumerate(tables)))
        self.start = Change(self._estimate(joined), joined)
        self._work_per_move = 2.5 + (len(tables) << size) / 1_300

    def tables(self, change: Change) -> list[int]:
        """Return the truth table of each output after a change."""
        return self._split(self._transformed(change.polynomial))

    def monomials(self, change: Change) -> dict[tuple[int, ...], int]:
        """Return, for the variables of each monomial, a mask of the outputs that have it."""
        found: dict[int, int] = {}
        for output, polynomial in enumerate(self._split(change.polynomial)):
            for monomial in set_bits(polynomial):
                found[monomial] = found.get(monomial, 0) | 1 << output
        return {tuple(set_bits(monomial)): outputs for monomial, outputs in found.items()}

    def improved(self, start: Change, most_controls: int, budget: Budget) -> Change:
        """Return the best change found by adding gates of up to `most_controls` controls."""
        free = len(self._free)
        moves = self._size + (2 * free * free + self._outputs**2) * (most_controls > 0)
        moves += 2 * free * (free - 1) * (free - 2) * (most_controls > 1)
        work = (moves + 1) * self._work_per_move
        width = min(max(int(budget.left / work / (2 * self._size + 1)), 1), 2 + 4 * self._size)
        best, beam, seen, stalled = start, [start], {hash(start.polynomial)}, 0
        while beam and stalled < _ROUNDS_WITHOUT_GAIN and budget.affords(work * len(beam)):
            options = (option for change in beam for option in self._moves(change, most_controls))
            beam = []
            for estimate, polynomial, parent, gate, price in nsmallest(
                3 * width, options, key=_first
            ):
                if len(beam) < width and hash(polynomial) not in seen:
                    seen.add(hash(polynomial))
                    beam.append(self._extended(parent, gate, estimate, polynomial, price))
            stalled += 1
            if beam and beam[0].estimate < best.estimate:
                best, stalled = beam[0], 0
        return best

    def _extended(
        self, parent: Change, gate: tuple[int, ...], estimate: int, polynomial: int, price: int
    ) -> Change:
        inputs, outputs = parent.input_gates, parent.output_gates
        if gate[0] < self._size:
            inputs += (flip(*gate),)
        else:
            outputs += (flip(gate[0] - self._size, gate[1] - self._size),)
        return Change(estimate, polynomial, inputs, outputs, parent.spent + price)

    def _moves(
        self, change: Change, most_controls: int
    ) -> Iterator[tuple[int, int, Change, tuple[int, ...], int]]:
        for gate, difference in self._differences(change.polynomial, most_controls):
            if difference:
                price, polynomial = (
                    (0, _CNOT, _TOFFOLI)[len(gate) - 1],
                    change.polynomial ^ difference,
                )
                yield (
                    self._estimate(polynomial) + change.spent + price,
                    polynomial,
                    change,
                    gate,
                    price,
                )

    def _differences(
        self, polynomial: int, most_controls: int
    ) -> Iterator[tuple[tuple[int, ...], int]]:
        """Yield each gate as its target and controls, with what it adds to the polynomial."""
        size = self._size
        for target in range(size):
            derivative = (polynomial & self._masks[target]) >> (1 << target)
            yield (target,), derivative
            if not most_controls or not derivative or target not in self._free:
                continue
            times = {v: self._times(derivative, v) for v in self._free if v != target}
            for control, product in times.items():
                yield (target, control), product
                yield (target, ~control), product ^ derivative
            for a, b in combinations(times, 2) if most_controls > 1 else ():
                both = self._times(times[a], b)
                yield (target, a, b), both
                yield (target, ~a, b), both ^ times[b]
                yield (target, a, ~b), both ^ times[a]
                yield (target, ~a, ~b), both ^ times[a] ^ times[b] ^ derivative
        parts = self._split(polynomial)
        for target, source in permutations(range(self._outputs), 2) if most_controls else ():
            yield (size + target, size + source), parts[source] << (target << size)

    def _times(self, polynomial: int, variable: int) -> int:
        with_it = polynomial & self._masks[variable]
        return with_it ^ (polynomial ^ with_it) << (1 << variable)

    def _estimate(self, polynomial: int) -> int:
        total = 0
        for mask, weight in self._weights:
            total += weight * (polynomial & mask).bit_count()
        return total

    def _transformed(self, bits: int) -> int:
        """Turn truth tables into ANF or back, by the Moebius transform."""
        for variable, mask in enumerate(self._masks):
            bits ^= bits << (1 << variable) & mask
        return bits

    def _repeated(self, mask: int) -> int:
        return sum(mask << (output << self._size) for output in range(self._outputs))

    def _split(self, joined: int) -> list[int]:
        ones = all_ones(self._size)
        return [joined >> (output << self._size) & ones for output in range(self._outputs)]


def _first(option: tuple[int, int, Change, tuple[int, ...], int]) -> int:
    return option[0]
