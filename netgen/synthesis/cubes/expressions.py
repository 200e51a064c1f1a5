"""Factor an exclusive sum of products (ESOP) into a nested expression.

A cube is an AND of literals, and a literal is a control: `wire`, or `~wire` if it fires on 0. The
factoring is algebraic, as in classical logic synthesis: it takes out the most common literal, or
divides by a kernel to find a product of two sums. The factors of a product share no wire.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from netgen.netlist.gates import wire_of

Cube = frozenset[int]
Cover = dict[Cube, int]
"""For each cube, a mask of the wires that it flips. No such wire is in any cube."""

_DEEPEST = 48
"""Past this depth sums are halved, which keeps the recursion within Python's limit."""


def mask_of(literals: Iterable[int]) -> int:
    """Return a mask with a bit set for the wire of each literal. No wire may occur twice."""
    return sum(1 << wire_of(literal) for literal in literals)


class Expression:
    """A node of a factored form. `reads` and `writes` are masks of the wires used beneath it."""

    __slots__ = ("height", "reads", "writes")

    def __init__(self, parts: Iterable["Expression"], literals: Sequence[int] = ()) -> None:
        self.reads, self.writes, self.height = mask_of(literals), 0, 0
        for part in parts:
            self.reads |= part.reads
            self.writes |= part.writes
            self.height = max(self.height, part.height)
        self.height += len(literals)


class Product(Expression):
    """The AND of some literals and of at most two other expressions."""

    __slots__ = ("factors", "literals")

    def __init__(self, literals: Iterable[int], *factors: Expression) -> None:
        self.literals, self.factors = tuple(sorted(literals, reverse=True)), factors
        super().__init__(factors, self.literals)
        self.height += len(factors) == 2


class Sum(Expression):
    """The XOR of two expressions."""

    __slots__ = ("left", "right")

    def __init__(self, left: Expression, right: Expression) -> None:
        self.left, self.right = left, right
        super().__init__((left, right))


class Output(Expression):
    """An expression with one value, which flips each wire in the mask `writes`."""

    __slots__ = ("value",)

    def __init__(self, targets: int, value: Expression) -> None:
        self.value = value
        super().__init__((value,))
        self.writes = targets


ONE = Product(())


def sum_of(terms: Sequence[Expression]) -> Expression:
    """Return the XOR of one or more terms, as a balanced tree."""
    half = len(terms) // 2
    return Sum(sum_of(terms[:half]), sum_of(terms[half:])) if half else terms[0]


class Factoring:
    """Factors covers in which the literals in `meanings` stand for whole expressions."""

    def __init__(self, meanings: Mapping[int, Expression]) -> None:
        self._meanings = meanings
        # Such a literal is costly to repeat, so it is taken out early.
        self._weights = {key: value.reads.bit_count() for key, value in meanings.items()}

    def by_literals(self, cover: Cover, depth: int = 0) -> Expression:
        """Return a tree in which cubes share their literals, whichever wires they flip."""
        if len(set(cover.values())) == 1:
            return self.by_outputs(cover, depth=depth)
        if common := frozenset.intersection(*cover):
            inside = {cube - common: targets for cube, targets in cover.items()}
            return self._product(common, self.by_literals(inside, depth + 1))
        parts = self._split(list(cover), depth)
        if len(parts) == len(cover):
            return self.by_outputs(cover, depth=depth)
        return _chained(
            [self.by_literals({c: cover[c] for c in part}, depth + 1) for part in parts]
        )

    def by_outputs(self, cover: Cover, with_kernels: bool = False, depth: int = 0) -> Expression:
        """Return a sum with one factored term for each set of wires that cubes flip together."""
        groups: defaultdict[int, list[Cube]] = defaultdict(list)
        for cube, targets in cover.items():
            groups[targets].append(cube)
        return sum_of(
            [
                Output(key, self._factored(groups[key], with_kernels, depth))
                for key in sorted(groups)
            ]
        )

    def _factored(self, cubes: Sequence[Cube], with_kernels: bool, depth: int) -> Expression:
        if len(cubes) == 1:
            return self._product(cubes[0])
        if common := frozenset.intersection(*cubes):
            inside = [cube - common for cube in cubes]
            return self._product(common, self._factored(inside, with_kernels, depth + 1))
        if with_kernels and depth < _DEEPEST and (factors := self._product_within(cubes)):
            covered = {one | other for one in factors[0] for other in factors[1]}
            product = product_of([self._factored(each, True, depth + 1) for each in factors])
            rest = [cube for cube in cubes if cube not in covered]
            return Sum(product, self._factored(rest, True, depth + 1)) if rest else product
        parts = self._split(cubes, depth)
        return _chained([self._factored(part, with_kernels, depth + 1) for part in parts])

    def _product(self, literals: Cube, *factors: Expression) -> Expression:
        if literals.isdisjoint(self._meanings):
            return Product(literals, *factors)
        meant = [self._meanings[literal] for literal in sorted(literals & self._meanings.keys())]
        return product_of([Product(literals.difference(self._meanings)), *meant, *factors])

    def _most_common(self, cubes: Iterable[Cube]) -> tuple[int, int]:
        """Return the literal that is most worth taking out, and how many cubes have it."""
        counts = Counter(chain.from_iterable(cubes))

        def worth(literal: int) -> tuple[int, int]:
            uses = 4 * counts[literal] + counts.get(~literal, 0)
            return uses * self._weights.get(literal, 1), literal

        best = max((each for each, count in counts.items() if count > 1), key=worth, default=None)
        return (0, 0) if best is None else (best, counts[best])

    def _split(self, cubes: Sequence[Cube], depth: int) -> list[list[Cube]]:
        """Return the cubes with the most common literal, those with its negation, and the rest."""
        literal, count = self._most_common(cubes)
        if not count:
            return [[cube] for cube in cubes]
        if depth >= _DEEPEST:
            return [list(cubes[: len(cubes) // 2]), list(cubes[len(cubes) // 2 :])]
        parts: list[list[Cube]] = [[], [], []]
        for cube in cubes:
            parts[0 if literal in cube else 1 if ~literal in cube else 2].append(cube)
        return [part for part in parts if part]

    def _product_within(self, cubes: Sequence[Cube]) -> tuple[list[Cube], list[Cube]] | None:
        """Return two sums whose product is much of `cubes`, trying each kernel on one path down."""
        everything, kernel = set(cubes), list(cubes)
        best, most_saved = None, self._most_common(cubes)[1] // 2
        while (found := self._most_common(kernel))[1]:
            kernel = [cube for cube in kernel if found[0] in cube]
            common = frozenset.intersection(*kernel)
            kernel = [cube - common for cube in kernel]
            quotient = _divided(cubes, everything, kernel)
            if len(quotient) > 1:
                divisor = _divided(cubes, everything, quotient)
                saved = (len(quotient) - 1) * (len(divisor) - 1)
                if saved > most_saved:
                    best, most_saved = (quotient, divisor), saved
        return best


def product_of(parts: Sequence[Expression]) -> Expression:
    """Return the AND of expressions that share no wire, as a balanced tree."""
    literals: list[int] = []
    factors: list[Expression] = []
    pending = list(parts)
    while pending:
        part = pending.pop()
        if isinstance(part, Product):
            literals += part.literals
            pending += part.factors
        else:
            factors.append(part)
    while len(factors) > 2:
        factors.sort(key=lambda each: -each.reads.bit_count())
        factors.append(Product((), factors.pop(), factors.pop()))
    return Product(literals, *factors)


def _chained(terms: Sequence[Expression]) -> Expression:
    return Sum(Sum(terms[0], terms[1]), terms[2]) if len(terms) == 3 else sum_of(terms)


def _divided(cubes: Sequence[Cube], everything: set[Cube], divisor: Sequence[Cube]) -> list[Cube]:
    """Return the algebraic quotient, whose cubes use none of the divisor's wires."""
    used = frozenset(chain.from_iterable(divisor))
    used |= {~literal for literal in used}
    first = max(divisor, key=len)
    quotient = [rest for cube in cubes if first <= cube and used.isdisjoint(rest := cube - first)]
    for term in divisor:
        quotient = [cube for cube in quotient if cube | term in everything]
    return quotient
