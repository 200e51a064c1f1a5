"""Find a few cheap gates after which a function depends on fewer variables.

Three kinds of structure are read off the truth table, again and again until none is left:

- If flipping some inputs together changes nothing, CNOTs among them make one irrelevant.
- If two inputs matter only through an AND, that AND replaces them. It is computed into a clean
  ancilla if there is one, and otherwise stays as a subexpression.
- If three inputs matter only through their number of ones, a full adder onto a clean ancilla
  replaces them by two. Repeating this builds a counter for any symmetric function.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from netgen.budget import Budget
from netgen.logic.tables import set_bits
from netgen.netlist import Gate
from netgen.netlist.gates import flip, wire_of
from netgen.synthesis.cubes.expressions import (
    ONE,
    Cover,
    Expression,
    Output,
    Product,
    Sum,
    product_of,
)
from netgen.synthesis.cubes.planner import Planner

Table = NDArray[np.unsignedinteger]

MOST_VARIABLES, MOST_OUTPUTS = 24, 64
_SAMPLES = 128
_CLEAN_KEPT = 2
"""Clean ancillas that ANDs leave for the function that remains."""


@dataclass
class Tabulated:
    """`targets[k] ^= bit k of table[x]`, where bit i of x is the value of `variables[i]`.

    The variables hold their values once `gates` have run. A variable in `meanings` is not a wire:
    it stands for an expression, and takes the number of one of that expression's wires.
    """

    variables: list[int]
    targets: list[int]
    table: Table
    clean: list[int]
    gates: list[Gate] = field(default_factory=list)
    meanings: dict[int, Expression] = field(default_factory=dict)
    """An expression for each literal of such a variable."""

    def output_tables(self) -> list[int]:
        """Return the truth table of each target as an integer."""
        columns = ((self.table >> bit & 1).astype(np.uint8) for bit in range(len(self.targets)))
        return [
            int.from_bytes(np.packbits(c, bitorder="little").tobytes(), "little") for c in columns
        ]


def tabulate(cover: Cover, clean: Sequence[int], budget: Budget) -> Tabulated | None:
    """Return the cover's truth table, or None if it is too large for the budget."""
    variables = sorted({wire_of(literal) for cube in cover for literal in cube})
    targets = sorted({target for mask in set(cover.values()) for target in set_bits(mask)})
    size = len(variables)
    if size > MOST_VARIABLES or len(targets) > MOST_OUTPUTS:
        return None
    if not budget.affords(
        sum(10 + (1 << size - len(cube)) / 200 for cube in cover) + (1 << size) / 25
    ):
        return None
    table = np.zeros((2,) * size, dtype=np.min_scalar_type((1 << len(targets)) - 1))
    for cube, mask in cover.items():
        where = tuple(1 if v in cube else 0 if ~v in cube else slice(None) for v in variables[::-1])
        table[where] ^= table.dtype.type(sum(1 << targets.index(wire) for wire in set_bits(mask)))
    return Tabulated(variables, targets, table.reshape(-1), list(clean))


def reduce_support(function: Tabulated, qubits: int, budget: Budget) -> Tabulated:
    """Return the same function on as few variables as the three rules reach."""
    reducer = _Reducer(function, qubits, budget)
    while budget and reducer.step():
        pass
    return reducer.function


class _Reducer:
    def __init__(self, start: Tabulated, qubits: int, budget: Budget) -> None:
        self.function = Tabulated(
            list(start.variables), start.targets, start.table, list(start.clean)
        )
        self._qubits, self._budget = qubits, budget
        self._samples = np.zeros(0, dtype=np.int64)

    def step(self) -> bool:
        """Apply one rule, and return whether there was one to apply."""
        table, size = self.function.table, len(self.function.variables)
        self._budget.spend(len(table) / 100 + 100)
        # Inputs where the function is not 0 tell most about a function that is nearly always 0.
        rare = np.flatnonzero(table != table[0])
        spread = np.arange(_SAMPLES) * 0x9E3779B1 >> 7
        self._samples = np.concatenate(
            [spread % len(table), rare[spread[: len(rare)] % max(len(rare), 1)]]
        )
        return (
            any(self._dropped([bit]) for bit in range(size))
            or any(self._dropped(pair) or self._anded(*pair) for pair in _nearest_first(size, 2))
            or (bool(self.function.clean) and self._added())
            or any(map(self._dropped, _nearest_first(size, 3)))
            or (size <= 14 and any(map(self._dropped, _nearest_first(size, 4))))
        )

    def _agree(self, bits: Sequence[int], *patterns: Sequence[int]) -> bool:
        """Return whether the function is the same under each assignment to these variables."""
        table = self.function.table
        self._budget.spend(8)
        others = self._samples & ~sum(1 << bit for bit in bits)
        first, *rest = (
            others | sum(v << b for v, b in zip(p, bits, strict=True)) for p in patterns
        )
        if any((table[first] != table[each]).any() for each in rest):
            return False
        self._budget.spend(len(table) / 400)
        one, *cofactors = (self._cofactor(bits, pattern) for pattern in patterns)
        return all(np.array_equal(one, other) for other in cofactors)

    def _cofactor(self, bits: Sequence[int], values: Sequence[int]) -> Table:
        size = len(self.function.variables)
        fixed = dict(zip(bits, values, strict=True))
        where = tuple(fixed.get(bit, slice(None)) for bit in reversed(range(size)))
        return np.asarray(self.function.table.reshape((2,) * size)[where])

    def _replace(self, bits: Sequence[int], new: list[int], rows: Sequence[Sequence[int]]) -> None:
        """Swap variables for new ones. Where the new ones spell i, the old ones are `rows[i]`."""
        function = self.function
        function.table = np.concatenate([self._cofactor(bits, row).reshape(-1) for row in rows])
        function.variables = [
            v for bit, v in enumerate(function.variables) if bit not in bits
        ] + new

    def _take_meaning(self, literal: int) -> Expression:
        self.function.meanings.pop(~literal, None)
        return self.function.meanings.pop(literal, None) or Product((literal,))

    def _define(self, variable: int, meaning: Expression) -> None:
        self.function.meanings |= {variable: meaning, ~variable: Sum(ONE, meaning)}

    def _dropped(self, bits: Sequence[int]) -> bool:
        """Drop a variable if flipping all of `bits` together changes nothing."""
        function = self.function
        # Subexpressions come first, because only a wire can be the target of a CNOT.
        bits = sorted(bits, key=lambda bit: function.variables[bit] not in function.meanings)
        pivot, *others = (function.variables[bit] for bit in bits)
        is_virtual = any(other in function.meanings for other in others)
        rows = [(0, *row[::-1]) for row in product((0, 1), repeat=len(others))]
        self._budget.spend(5)
        moved = self._samples ^ sum(1 << bit for bit in bits)
        if (is_virtual and len(others) > 1) or (
            function.table[self._samples] != function.table[moved]
        ).any():
            return False
        if not all(self._agree(bits, row, [1 - value for value in row]) for row in rows):
            return False
        source = self._take_meaning(pivot)
        if is_virtual:
            self._define(others[0], Sum(source, self._take_meaning(others[0])))
        elif others:
            change = Output(sum(1 << other for other in others), source)
            function.gates += Planner(self._qubits, function.clean).gates(change)
        self._replace(bits, others, rows)
        return True

    def _anded(self, *bits: int) -> bool:
        function, rows = self.function, list(product((0, 1), repeat=2))
        for special in rows:
            if self._agree(bits, *(row for row in rows if row != special)):
                wires = [function.variables[bit] for bit in bits]
                literals = [
                    wire if value else ~wire for wire, value in zip(wires, special, strict=True)
                ]
                meaning = product_of([self._take_meaning(literal) for literal in literals])
                if len(function.clean) > _CLEAN_KEPT:
                    variable = function.clean.pop()
                    planner = Planner(self._qubits, function.clean)
                    function.gates += planner.gates(Output(1 << variable, meaning))
                else:
                    self._define(variable := wires[0], meaning)
                self._replace(bits, [variable], [(1 - special[0], special[1]), special])
                return True
        return False

    def _added(self) -> bool:
        function = self.function
        real = [bit for bit, v in enumerate(function.variables) if v not in function.meanings]
        for first in real:
            # Each variable that can be exchanged with the first, and whether it is then negated.
            partners = [
                (bit, negated)
                for bit in real
                for negated in (0, 1)
                if bit > first and self._agree((first, bit), (0, 1 ^ negated), (1, negated))
            ]
            partners = list(dict(partners).items())
            if len(partners) > 1:
                bits, negations = zip((first, 0), *partners[:2], strict=True)
                a, b, c = (function.variables[bit] for bit in bits)
                carry = function.clean.pop()
                function.gates += [
                    flip(w) for w, due in zip((a, b, c), negations, strict=True) if due
                ]
                function.gates += [flip(carry, a, b), flip(b, a), flip(carry, b, c), flip(c, b)]
                rows = [[(k < ones) ^ negations[k] for k in range(3)] for ones in range(4)]
                self._replace(bits, [c, carry], rows)
                return True
        return False


def _nearest_first(size: int, count: int) -> Iterator[tuple[int, ...]]:
    return iter(sorted(combinations(range(size), count), key=lambda bits: bits[-1] - bits[0]))
