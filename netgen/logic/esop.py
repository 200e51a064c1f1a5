"""Exclusive sums of products (ESOPs): a function as an XOR of cubes, each an AND of literals.

A cube is one multi-controlled NOT, so an ESOP is a circuit that needs no ancilla. A first ESOP
comes from the best pseudo-Kronecker form of a truth table, or from multiplying out a wide graph.
`minimise_esop` then merges and reshapes pairs of cubes, by the EXORLINK moves of EXORCISM.

A cube is a tuple of literals in the style of a gate's controls: `v` is variable v and `~v` is its
negation. An ESOP of several outputs maps each cube to a mask of the outputs that it flips.
"""

import random
from collections.abc import Sequence

from netgen.effort import require_effort
from netgen.logic.graph import AND, FALSE, INPUT, LogicGraph
from netgen.logic.structure import cone, supports
from netgen.logic.tables import all_ones, set_bits, variable_tables

Cube = tuple[int, ...]
Esop = dict[Cube, int]

MAX_CUBES = 20_000
_TABLE_VARIABLES = 16
_TABLE_WORK = 1 << 32
"""Nodes times table bits, summed over the outputs, that may go on tabulating them."""
_PRODUCT_WORK = 1_000_000
_PAIRS_TRIED = {"low": 50_000, "normal": 1_500_000, "high": 15_000_000}
_IDLE_ROUNDS = {"low": 1, "normal": 6, "high": 30}
"""Minimising stops after so many pairs of cubes, or so many rounds without a gain."""


def cubes_of_table(table: int, variables: int) -> list[Cube]:
    """Return the pseudo-Kronecker form with the fewest cubes, and then the fewest literals.

    Each subfunction takes the best of the Shannon and the two Davio expansions of its last
    variable. Bit x of `table` is the value on input x.
    """
    one_cube = 1 << 32  # A cost counts cubes in its high half and literals in its low half.
    known: list[dict[int, tuple[int, int]]] = [{0: (0, 0)} for _ in range(variables + 1)]
    known[0][1] = (one_cube, 0)

    def parts(table: int, rest: int) -> tuple[int, int, int]:
        high = table >> (1 << rest)
        low = table ^ high << (1 << rest)
        return low, high, low ^ high

    def cost(table: int, size: int) -> int:
        best = known[size].get(table)
        if best is None:
            low, high, both = (cost(part, size - 1) for part in parts(table, size - 1))
            davio = both + (both >> 32)
            shannon = low + high + (low + high >> 32)
            best = known[size][table] = min((low + davio, 0), (high + davio, 1), (shannon, 2))
        return best[0]

    def cubes(table: int, size: int, suffix: Cube) -> list[Cube]:
        if not table or not size:
            return [suffix] if table else []
        last = size - 1
        low, high, both = parts(table, last)
        (first, on_first), (second, on_second) = (
            ((low, ()), (both, (last,))),
            ((high, ()), (both, (~last,))),
            ((low, (~last,)), (high, (last,))),
        )[known[size][table][1]]
        return cubes(first, last, on_first + suffix) + cubes(second, last, on_second + suffix)

    cost(table, variables)
    found = cubes(table, variables, ())
    known.clear()  # The recursive closures would keep it until the next garbage collection.
    return found


def esop_of_graph(
    graph: LogicGraph, effort: str = "normal", max_cubes: int = MAX_CUBES
) -> Esop | None:
    """Return a minimised ESOP of a graph's outputs, or None if the first one is too large."""
    support = supports(graph)
    outputs: list[list[Cube]] = []
    products = _Products(graph, max_cubes)
    table_work = 0
    for port in graph.outputs:
        used = list(set_bits(support[port.literal >> 1]))
        if len(used) <= _TABLE_VARIABLES and table_work <= _TABLE_WORK:
            table_work += len(graph.nodes) << max(len(used), 11)
            columns = [0] * len(graph.inputs)
            for position, column in zip(used, variable_tables(len(used)), strict=True):
                columns[position] = column
            (table,) = graph.evaluate(columns, all_ones(len(used)), [port.literal])
            found = cubes_of_table(table, len(used))
            outputs.append([tuple(used[v] if v >= 0 else ~used[~v] for v in c) for c in found])
        elif (multiplied := products.cubes(port.literal)) is not None:
            outputs.append(multiplied)
        else:
            return None
        if sum(map(len, outputs)) > max_cubes:
            return None
    return minimise_esop(_joined(outputs), effort)


def minimise_esop(esop: Esop, effort: str = "normal") -> Esop:
    """Return an ESOP of the same function, whose cubes take no more Toffolis in all."""
    require_effort(effort)
    variables = max((max(v, ~v) + 1 for cube in esop for v in cube), default=0)
    cover = _Cover(variables)
    for cube, outputs in esop.items():
        cover.add(cover.encoded(cube, outputs))
    best = min(esop, cover.decoded(), key=_price)
    rng = random.Random(0)
    pairs_left, idle_rounds = _PAIRS_TRIED[effort], 0
    while pairs_left > 0 and idle_rounds < _IDLE_ROUNDS[effort]:
        pairs_left -= cover.reshape(rng, pairs_left)
        idle_rounds += 1
        if _price(found := cover.decoded()) < _price(best):
            best, idle_rounds = found, 0
    return best


def _price(esop: Esop) -> tuple[int, int]:
    return sum(max(2 * len(cube) - 3, 0) for cube in esop), len(esop)


def _joined(outputs: Sequence[Sequence[Cube]]) -> Esop:
    esop: Esop = {}
    for output, cubes in enumerate(outputs):
        for cube in cubes:
            esop[cube] = esop.get(cube, 0) ^ 1 << output
    return esop


class _Cover:
    """A set of cubes in which no two differ in only one field.

    A cube is an integer with a two-bit field for each variable (1 allows the value 0, 2 allows
    the value 1, 3 allows both) and then a field for its outputs. Two cubes that differ in one
    field merge into the cube with the XOR of those fields.
    """

    def __init__(self, variables: int) -> None:
        self.cubes: dict[int, None] = {}
        self._shift = 2 * variables
        self._inputs = (1 << self._shift) - 1
        self._low_bits = self._inputs // 3
        self._fields = [3 << 2 * variable for variable in range(variables)] + [~self._inputs]
        self._by_other_fields: list[dict[int, int]] = [{} for _ in self._fields]

    def encoded(self, cube: Cube, outputs: int) -> int:
        absent = sum(1 << 2 * v if v >= 0 else 2 << 2 * ~v for v in cube)
        return self._inputs ^ absent | outputs << self._shift

    def literals(self, cube: int) -> Cube:
        return tuple(~(bit >> 1) if bit & 1 else bit >> 1 for bit in set_bits(~cube & self._inputs))

    def decoded(self) -> Esop:
        return {self.literals(cube): cube >> self._shift for cube in self.cubes}

    def add(self, cube: int) -> None:
        while cube >> self._shift and (found := self._neighbour(cube)):
            other, field = found
            self._remove(other)
            if other == cube:
                return
            cube ^= other & field
        if cube >> self._shift:
            self.cubes[cube] = None
            for field, index in zip(self._fields, self._by_other_fields, strict=True):
                index[cube & ~field] = cube

    def reshape(self, rng: random.Random, pairs: int) -> int:
        """Try EXORLINK on pairs that differ in two or three fields, and return the work done."""
        listed = list(self.cubes)
        rng.shuffle(listed)
        low_bits, shift, work = self._low_bits, self._shift, 1
        for index, first in enumerate(listed):
            if work > pairs:
                break
            work += index
            for second in listed[:index] if first in self.cubes else ():
                change = first ^ second
                differing = (change | change >> 1) & low_bits
                if differing.bit_count() + (change >> shift != 0) <= 3 and second in self.cubes:
                    fields = [3 << bit for bit in set_bits(differing)]
                    fields += self._fields[-1:] if change >> shift else []
                    rng.shuffle(fields)
                    work += 3 * len(self._fields)
                    if self._link(first, second, fields):
                        break
        return work

    def _link(self, first: int, second: int, fields: list[int]) -> bool:
        """Swap two cubes for as many as they have differing fields, if that is no worse."""
        linked, current = [], first
        for field in fields:
            linked.append(current ^ second & field)
            current = current & ~field | second & field
        merges = sum(self._neighbour(cube, (first, second)) is not None for cube in linked)
        freedom = sum((cube & self._inputs).bit_count() for cube in linked)
        before = (first & self._inputs).bit_count() + (second & self._inputs).bit_count()
        if not merges and (len(linked) > 2 or freedom < before):
            return False
        self._remove(first)
        self._remove(second)
        for cube in linked:
            self.add(cube)
        return True

    def _neighbour(self, cube: int, ignored: tuple[int, ...] = ()) -> tuple[int, int] | None:
        for field, index in zip(self._fields, self._by_other_fields, strict=True):
            other = index.get(cube & ~field)
            if other is not None and other not in ignored:
                return other, field
        return None

    def _remove(self, cube: int) -> None:
        del self.cubes[cube]
        for field, index in zip(self._fields, self._by_other_fields, strict=True):
            del index[cube & ~field]


class _Products:
    """Multiplies a graph out into cubes, for outputs with too many inputs to tabulate.

    A cube is a mask with bit 2v for variable v and bit 2v + 1 for its negation.
    """

    def __init__(self, graph: LogicGraph, max_cubes: int) -> None:
        self._graph, self._max_cubes = graph, max_cubes
        self._known: dict[int, set[int]] = {FALSE: set()}
        self._low_bits = ((1 << 2 * len(graph.inputs)) - 1) // 3
        self._work = 0

    def cubes(self, literal: int) -> list[Cube] | None:
        for node in cone(self._graph, [literal], self._known):
            operation, first, second = self._graph.nodes[node]
            if operation == INPUT:
                self._known[node] = {1 << 2 * first}
                continue
            left, right = self._of(first), self._of(second)
            self._work += len(left) * len(right) if operation == AND else len(left) + len(right)
            if self._work > _PRODUCT_WORK or len(left) + len(right) > self._max_cubes:
                return None
            self._known[node] = self._product(left, right) if operation == AND else left ^ right
        masks = sorted(self._of(literal))
        return [tuple(~(b >> 1) if b & 1 else b >> 1 for b in set_bits(mask)) for mask in masks]

    def _of(self, literal: int) -> set[int]:
        cubes = self._known[literal >> 1]
        if literal & 1 and len(cubes) == 1 and (only := min(cubes)).bit_count() == 1:
            return {only << 1 if only & self._low_bits else only >> 1}
        return cubes ^ {0} if literal & 1 else cubes

    def _product(self, left: set[int], right: set[int]) -> set[int]:
        product: set[int] = set()
        for first in left:
            for second in right:
                both = first | second
                if not both & both >> 1 & self._low_bits:
                    product ^= {both}
        return product
