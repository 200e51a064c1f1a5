"""Decide what is left when a path variable is summed out.

Let a qubit hold y between two Hadamards, and let the gates between give the phase p(y, x), where
x stands for all other values. If the difference p(1, x) - p(0, x) is pi times a Boolean function
f(x), the two paths cancel unless the qubit ends flipped by f(x) (Amy, arXiv:1805.06908). This
module finds f as a XOR of ANDs: by a truth table if the qubit met only CNOTs, and otherwise by
decision diagrams.
"""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from itertools import combinations
from operator import and_, xor
from typing import NamedTuple

import numpy as np

from netgen.lifting.diagrams import Cube, Diagrams
from netgen.lifting.elementary import NOISE, QUARTER, TURN
from netgen.lifting.records import Flip, PathVariable
from netgen.logic.gf2 import Basis
from netgen.logic.symbolic import SAMPLES, TRUE, Logic, samples_of, top_bit
from netgen.logic.tables import set_bits
from netgen.netlist.gates import wire_of

_WIDEST_TABLE = 13
"""The widest multiplexed rotation that the optimiser writes is on 13 qubits."""
_MOST_VALUES_PAIRED, _MOST_PRODUCTS = 7, 3
"""That makes at most 1,562 sets of products to try."""


class Difference(NamedTuple):
    """The difference of the phases is pi * f, plus pi/2 if `has_quarter`, to within `error`."""

    cubes: list[tuple[int, ...]]
    """f, as a XOR of ANDs of values."""
    has_quarter: bool
    error: int

    @property
    def products(self) -> int:
        """The number of NOTs that need two controls or more."""
        return sum(len(cube) > 1 for cube in self.cubes)


def by_table(
    flips: Iterable[Flip], variable: PathVariable, terms: dict[int, int]
) -> Difference | None:
    """Solve for a variable that was only ever XORed with other values, if those are few.

    The terms are those whose values the variable flips. The NOTs suggest the values to write f in.
    """
    basis, atom, dependents = Basis(), variable.atom, variable.dependents
    seen: dict[int, int] = {}
    for flip in flips:
        for value in (*flip.factors, flip.before):
            if value > TRUE and not value & dependents:
                seen[basis.include(value & ~TRUE)[0]] = value & ~TRUE
        if len(basis.members) > _WIDEST_TABLE:
            return None
    parities = [basis.include(value ^ atom if value & dependents else value) for value in terms]
    if len(basis.members) > _WIDEST_TABLE:
        return None
    solved = _solve_table(tuple(zip(parities, terms.values(), strict=True)), len(basis.members))
    # If the values are not independent, the basis may have split the circuit's own ANDs.
    is_dependent = len(basis.members) < len(seen) <= _MOST_VALUES_PAIRED
    is_dependent &= solved is not None and sum(len(cube) for cube in solved.cubes if cube[1:]) > 2
    if solved and is_dependent and (cubes := _as_products(tuple(solved.cubes), tuple(seen))):
        return solved._replace(cubes=_in_values(cubes, list(seen.values())))
    return solved and solved._replace(cubes=_in_values(solved.cubes, basis.members))


@lru_cache(maxsize=4096)
def _as_products(cubes: tuple[Cube, ...], parities: tuple[int, ...]) -> list[Cube] | None:
    """Write a quadratic function with the fewest ANDs of two of the parities, if a few suffice."""
    width = max(parities).bit_length()
    ones = (1 << (1 << width)) - 1
    variables = [ones // ((1 << (1 << bit)) + 1) << (1 << bit) for bit in range(width)]
    if any(wire_of(literal) >= width for cube in cubes for literal in cube):
        return None
    wanted = 0
    for cube in cubes:
        wanted ^= reduce(and_, (variables[v] if v >= 0 else ~variables[~v] for v in cube), ones)
    tables = [reduce(xor, (variables[bit] for bit in set_bits(mask))) for mask in parities]
    pairs = sorted(combinations(range(len(tables)), 2), key=lambda pair: pair[1] - pair[0])
    for count in range(_MOST_PRODUCTS + 1):
        for chosen in combinations(pairs, count):
            rest = reduce(xor, (tables[a] & tables[b] for a, b in chosen), wanted)
            bits = [bit for bit in range(width) if (rest >> (1 << bit) ^ rest) & 1]
            if rest == reduce(xor, (variables[bit] for bit in bits), ones * (rest & 1)):
                linear = [(parities.index(1 << bit),) for bit in bits]
                constant = [()] if rest & 1 else []
                return [*chosen, *linear, *constant]
    return None


@lru_cache(maxsize=4096)
def _solve_table(terms: tuple[tuple[tuple[int, int], int], ...], width: int) -> Difference | None:
    table = np.zeros(1 << width, dtype=np.int64)
    for (parity, _), angle in terms:
        table[parity] = (table[parity] + angle) % TURN
    # A term on y xor r adds its angle times (-1)^r, so the difference is a Walsh transform.
    for bit in range(width):
        pairs = table.reshape(-1, 2, 1 << bit)
        pairs[:, 0], pairs[:, 1] = pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]
        table %= TURN
    quarters = (table + QUARTER // 2) // QUARTER
    error = int(np.abs(table - quarters * QUARTER).max())
    if error > NOISE or ((quarters ^ quarters[0]) & 1).any():
        return None
    diagrams = Diagrams(work=math.inf)
    function = diagrams.from_table((quarters >> 1 & 1).astype(np.uint8).tobytes())
    return Difference(diagrams.cubes(function), bool(quarters[0] & 1), error)


def fails_on_samples(variable: PathVariable, terms: dict[int, int]) -> bool:
    """Whether a few inputs already rule out a sum, for a variable that is in no AND."""
    samples = [(samples_of(value ^ variable.atom), angle) for value, angle in terms.items()]
    parities = set()
    for lane in range(0, SAMPLES, 2):
        total = sum(-angle if bits >> lane & 1 else angle for bits, angle in samples)
        quarters = (total + QUARTER // 2) // QUARTER
        parities.add(quarters % 2)
        if abs(total - quarters * QUARTER) > NOISE or len(parities) > 1:
            return True
    return False


class Window:
    """The values met in a stretch of the circuit, as functions of those that enter it.

    The ANDs made by the given NOTs are expanded. Any other value that is no XOR of earlier ones
    is taken as a free variable. That forgets relations between values, and never invents one.
    """

    def __init__(
        self, logic: Logic, diagrams: Diagrams, flips: Iterable[Flip], variable: PathVariable
    ) -> None:
        self._logic, self._diagrams, self._variable = logic, diagrams, variable
        self._basis = Basis()
        self._factors: dict[int, tuple[int, ...]] = {}
        self._known: tuple[dict[int, int], dict[int, int]] = ({}, {})
        for flip in sorted(flips, key=lambda flip: flip.place):
            free = [value for value in flip.factors if not value & variable.dependents]
            for value in free:
                self._basis.include(value & ~TRUE)
            if not flip.before & variable.dependents:
                self._basis.include(flip.before & ~TRUE)
            if len(free) == len(flip.factors) > 1 and (product := logic.known_product(free)):
                count = len(self._basis.members)
                self._basis.include(product)
                if len(self._basis.members) > count:
                    self._factors[count] = flip.factors

    def function(self, value: int, y: int = 0) -> int:
        """Return the diagram of a value when the path variable is `y`."""
        dependent = value & self._variable.dependents
        known = self._known[y if dependent else 0]
        if value in known:
            return known[value]
        if dependent:
            atom = next(self._logic.atoms_of(top_bit(dependent)))
            factors = self._logic.factors_of(atom)
            if value != atom:
                result = self._diagrams.xor(self.function(atom, y), self.function(value ^ atom, y))
            else:
                result = self._all_of(factors, y) if factors else y
        else:
            members, result = self._basis.include(value)
            for index in set_bits(members):
                if index not in self._factors:
                    part = self._diagrams.variable(index)
                elif (member := self._basis.members[index]) == value:
                    part = self._all_of(self._factors[index], 0)
                else:
                    part = self.function(member)
                result = self._diagrams.xor(result, part)
        known[value] = result
        return result

    def difference(self, terms: dict[int, int], holders: Sequence[int]) -> Difference | None:
        """Solve, given that no value in `holders` may depend on the variable."""
        diagrams = self._diagrams
        if any(self.function(value, 0) != self.function(value, 1) for value in holders):
            return None
        constant, node = diagrams.total(
            [
                (self.function(value, y), angle if y else -angle)
                for value, angle in terms.items()
                for y in (0, 1)
            ]
        )
        quarters = (constant + QUARTER // 2) // QUARTER
        error = abs(constant - quarters * QUARTER)
        if error > NOISE or (solved := diagrams.half_turns(node)) is None:
            return None
        cubes = diagrams.cubes(diagrams.xor(solved[0], quarters >> 1 & 1))
        in_values = _in_values(cubes, self._basis.members)
        return Difference(in_values, bool(quarters & 1), error + solved[1])

    def _all_of(self, factors: Iterable[int], y: int) -> int:
        return self._diagrams.all_of([self.function(factor, y) for factor in factors])


def _in_values(cubes: Iterable[Cube], members: Sequence[int]) -> list[tuple[int, ...]]:
    return [tuple(members[v] if v >= 0 else members[~v] ^ TRUE for v in cube) for cube in cubes]
