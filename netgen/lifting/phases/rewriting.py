"""Decide whether a sum of phase terms is constant, by backward rewriting.

The newest AND in the sum is replaced by its definition, in decision diagrams, until nothing is left
or only inputs are. Terms that cancel for a local reason vanish after a few steps, however deep in
the circuit they lie.
"""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from netgen.lifting.diagrams import Diagrams, TooComplex
from netgen.lifting.elementary import NOISE, radians
from netgen.logic.symbolic import TRUE, Logic

_NEWEST = 1 << 29


class Variation(NamedTuple):
    """The sum is constant to within `error` radians, unless there are witnesses."""

    witnesses: tuple[int, ...] = ()
    """Inputs, as numbers whose bit i is the value of input i, among which the sum differs."""
    error: float = 0.0


def rewritten(
    logic: Logic, terms: Mapping[int, int], inputs: Sequence[int], work: int
) -> Variation:
    """Decide a sum by rewriting alone. Raises `TooComplex` after `work` steps."""
    try:
        return _Rewriting(logic, Diagrams(work, logic.deadline.check)).decide(terms, inputs)
    except RecursionError:
        raise TooComplex from None


def as_number(bits: Iterable[int]) -> int:
    """Return the number that has the given bits, lowest first."""
    return sum(bit << place for place, bit in enumerate(bits))


class _Rewriting:
    """The diagrams' variables are values, one for each newest atom, and the newest is the root.

    A value is the XOR of a few of those, even where it is the XOR of thousands of atoms.
    """

    def __init__(self, logic: Logic, diagrams: Diagrams) -> None:
        self._logic, self._diagrams = logic, diagrams
        self._values: dict[int, int] = {}
        self._functions: dict[int, int] = {}
        self._waiting: dict[int, int] = {}
        """The part of the sum that begins with each variable."""
        self._order: list[int] = []

    def decide(self, terms: Mapping[int, int], inputs: Sequence[int]) -> Variation:
        diagrams, error = self._diagrams, 0
        parts: dict[int, list[tuple[int, int]]] = {}
        for value, angle in terms.items():
            parts.setdefault(value.bit_length(), []).append((self._function(value), angle))
        for part in parts.values():
            self._file(diagrams.total(part)[1])
        while self._order:
            index = heappop(self._order)
            node = self._waiting.pop(index, 0)
            if not node:
                continue
            rest, change = diagrams.first_split(node)
            self._file(rest)
            if (size := diagrams.bound(change)) <= 16 * NOISE:
                error += size
                continue
            value = self._values[index]
            atom = next(self._logic.atoms_of(value))
            if not (factors := self._logic.factors_of(atom)):
                return Variation(self._witnesses(index, change, inputs))
            product = diagrams.all_of(map(self._function, factors))
            definition = diagrams.xor(product, self._function(value ^ atom))
            if max(factors).bit_length() >= atom.bit_length():
                raise TooComplex  # An AND of a path variable can have taken an old atom's place.
            self._file(diagrams.only_where(definition, change)[1])
        return Variation(error=radians(error))

    def _file(self, node: int) -> None:
        while node:
            index = self._diagrams.first_variable(node)
            if index not in self._waiting:
                self._waiting[index] = node
                heappush(self._order, index)
                return
            node = self._diagrams.add(node, self._waiting.pop(index))

    def _function(self, value: int) -> int:
        chain = []
        while value > TRUE and value not in self._functions:
            self._diagrams.count(1)
            index = _NEWEST - value.bit_length()
            chain.append((value, index))
            value ^= self._values.setdefault(index, value & ~TRUE)
        result = self._functions.get(value, value)
        for value, index in reversed(chain):
            result = self._diagrams.xor(self._diagrams.variable(index), result)
            self._functions[value] = result
        return result

    def _witnesses(
        self, index: int, change: tuple[int, int], inputs: Sequence[int]
    ) -> tuple[int, ...]:
        """Only inputs are left, and setting one variable changes the sum for some of the others."""
        _, *settings = self._diagrams.largest_step(change[1])
        return tuple(
            self._solved({*ones, *extra}, inputs)
            for ones in ([], *settings)
            for extra in ([], [index])
        )

    def _solved(self, ones: set[int], inputs: Sequence[int]) -> int:
        """Each variable is a XOR whose newest input is its own, so they are set oldest first."""
        true_atoms = 0
        for index in sorted(self._values, reverse=True):
            value = self._values[index]
            if (value & true_atoms).bit_count() % 2 != (index in ones):
                true_atoms |= 1 << value.bit_length() - 1
        return as_number(value == TRUE or bool(value & true_atoms) for value in inputs)
