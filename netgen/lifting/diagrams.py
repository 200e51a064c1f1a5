"""Decision diagrams for Boolean functions and for sums of angles.

A Boolean function is a reduced ordered BDD. A sum of angles is an edge-valued BDD (Lai and
Sastry), in which each 1-branch adds an angle, so that the phase gradients of arithmetic stay
small. Both are canonical: equal functions are the same node. Variable 0 is nearest the root.
"""

from collections.abc import Callable, Iterable, Sequence

from netgen.lifting.elementary import HALF, NOISE, TURN

Cube = tuple[int, ...]
"""An AND of variables, in which `~variable` is a negated one."""
Sum = tuple[int, int]
"""A constant angle and a node. Node 0 adds nothing."""

_LEAF = 1 << 30
_STEPS_BETWEEN_POLLS = 1 << 14


def _size(choice: tuple[list[Cube], Cube, list[Cube], Cube]) -> tuple[int, int]:
    """Count the cubes, and then their literals."""
    left, on_left, right, on_right = choice
    sizes = [len(c) + len(on_left) for c in left] + [len(c) + len(on_right) for c in right]
    return len(sizes), sum(sizes)


class TooComplex(Exception):
    """The work allowed has been used up."""


class Diagrams:
    """A store of nodes, in which 0 and 1 are the constants. Past `work` steps, every method
    raises `TooComplex`. `poll` is called now and then, and may raise to stop the work."""

    def __init__(self, work: float, poll: Callable[[], None] = lambda: None) -> None:
        self.steps = 0
        self._work, self._poll = work, poll
        self._nodes = [(_LEAF, 0, 0), (_LEAF, 1, 1)]
        self._sums = [(_LEAF, 0, 0, 0)]
        self._numbers: dict[tuple[int, ...], int] = {}
        self._xors: dict[tuple[int, int], int] = {}
        self._ands: dict[tuple[int, int], int] = {}
        self._added: dict[tuple[int, int], int] = {}
        self._scaled: dict[tuple[int, int], Sum] = {}
        self._masked: dict[tuple[int, Sum], Sum] = {}
        self._negations, self._bounds = {0: 0}, {0: 0}
        self._covers: dict[int, list[Cube]] = {0: [], 1: [()]}

    def variable(self, index: int) -> int:
        """Return the function that is one variable."""
        return self._node(index, 0, 1)

    def from_table(self, table: bytes, first: int = 0) -> int:
        """Return the function of a truth table whose index has variable `first` as bit 0."""
        if table.count(table[0]) == len(table):
            return table[0]
        low, high = (self.from_table(table[start::2], first + 1) for start in (0, 1))
        return self._node(first, low, high)

    def xor(self, first: int, second: int) -> int:
        """Return the XOR of two functions."""
        if first > second:
            first, second = second, first
        if first == 0 or first == second:
            return 0 if first else second
        result = self._xors.get((first, second))
        if result is None:
            result = self._xors[first, second] = self._split(self.xor, first, second)
        return result

    def both(self, first: int, second: int) -> int:
        """Return the AND of two functions."""
        if first > second:
            first, second = second, first
        if first <= 1 or first == second:
            return second if first else 0
        result = self._ands.get((first, second))
        if result is None:
            result = self._ands[first, second] = self._split(self.both, first, second)
        return result

    def all_of(self, functions: Iterable[int]) -> int:
        """Return the AND of any number of functions."""
        result = 1
        for function in sorted(functions, key=self._nodes.__getitem__, reverse=True):
            result = self.both(result, function)
        return result

    def cubes(self, function: int) -> list[Cube]:
        """Return cubes whose XOR is the function, by the best of Davio's and Shannon's splits."""
        if function not in self._covers:
            index, low, high = self._nodes[function]
            zero, one, change = map(self.cubes, (low, high, self.xor(low, high)))
            choices: list[tuple[list[Cube], Cube, list[Cube], Cube]] = [
                (zero, (), change, (index,)),
                (one, (), change, (~index,)),
                (zero, (~index,), one, (index,)),
            ]
            left, on_left, right, on_right = min(choices, key=_size)
            self.count(len(left) + len(right))
            self._covers[function] = [on_left + c for c in left] + [on_right + c for c in right]
        return self._covers[function]

    def total(self, terms: Sequence[tuple[int, int]]) -> Sum:
        """Return the sum of terms, each of which adds an angle (second) where a function holds."""
        parts = [self._scale(function, angle % TURN) for function, angle in terms]
        nodes = [node for _, node in parts]
        while len(nodes) > 1:  # Neighbours tend to cancel, so they are added first.
            nodes = list(map(self.add, nodes[::2], [*nodes[1::2], 0]))
        return sum(angle for angle, _ in parts) % TURN, nodes[0] if nodes else 0

    def half_turns(self, node: int) -> tuple[int, int] | None:
        """Write a sum as pi times a function. Returns that and a bound on the error, or None."""
        known = {0: (0, 0)}

        def convert(node: int) -> tuple[int, int] | None:
            if node not in known:
                index, low, high, angle = self._sums[node]
                halves = (angle + HALF // 2) // HALF
                error = abs(angle - halves * HALF)
                if error > NOISE or not (zero := convert(low)) or not (one := convert(high)):
                    return None
                function = self._node(index, zero[0], self.xor(one[0], halves % 2))
                known[node] = function, max(zero[1], one[1] + error)
            return known[node]

        return convert(node)

    def largest_step(self, node: int) -> tuple[int, list[int], list[int]]:
        """Return the largest angle on any branch of a sum, and two inputs that differ by it."""
        paths: dict[int, list[int]] = {node: []}
        pending, best = [node], (0, list[int](), list[int]())
        while pending:
            current = pending.pop()
            index, low, high, angle = self._sums[current]
            path = paths[current]
            if min(angle, TURN - angle) > best[0]:
                best = min(angle, TURN - angle), path, [*path, index]
            for child, way in ((low, path), (high, [*path, index])):
                if child not in paths:
                    paths[child] = way
                    pending.append(child)
        return best

    def first_variable(self, node: int) -> int:
        """Return the variable at the root of a sum."""
        return self._sums[node][0]

    def first_split(self, node: int) -> tuple[int, Sum]:
        """Return a sum with its first variable at 0, and what setting that variable adds."""
        _, low, high, angle = self._sums[node]
        return low, (angle, self.add(high, self._negated(low)))

    def only_where(self, function: int, total: Sum) -> Sum:
        """Return the sum where a function holds, and 0 elsewhere."""
        constant, node = total
        if function <= 1 or not node:
            return self._scale(function, constant) if function != 1 else total
        result = self._masked.get((function, total))
        if result is None:
            index, low, high = self._nodes[function]
            other, other_low, other_high, angle = self._sums[node]
            if index < other:
                other_low, other_high, angle = node, node, 0
            elif other < index:
                index, low, high = other, function, function
            base, zero = self.only_where(low, (constant, other_low))
            top, one = self.only_where(high, ((constant + angle) % TURN, other_high))
            result = base, self._sum_node(index, zero, one, (top - base) % TURN)
            self._masked[function, total] = result
        return result

    def is_sign_on_parity(self, node: int) -> bool:
        """Return whether a sum is pi times a XOR of variables."""
        while node:
            _, low, high, angle = self._sums[node]
            if low != high or angle != HALF:
                return False
            node = low
        return True

    def bound(self, total: Sum) -> int:
        """Return an upper bound on the size of a sum's angle."""
        constant, node = total
        if node not in self._bounds:
            _, low, high, angle = self._sums[node]
            self._bounds[node] = max(self.bound((0, low)), self.bound((angle, high)))
        return min(constant, TURN - constant) + self._bounds[node]

    def _negated(self, node: int) -> int:
        if node not in self._negations:
            index, low, high, angle = self._sums[node]
            zero, one = self._negated(low), self._negated(high)
            self._negations[node] = self._sum_node(index, zero, one, -angle % TURN)
        return self._negations[node]

    def count(self, steps: int) -> None:
        """Use up some of the work allowed."""
        self.steps += steps
        if self.steps > self._work:
            raise TooComplex
        if self.steps % _STEPS_BETWEEN_POLLS < steps:
            self._poll()

    def _split(self, operation: Callable[[int, int], int], first: int, second: int) -> int:
        self.count(1)
        index, low, high = self._nodes[first]
        other, other_low, other_high = self._nodes[second]
        if index < other:
            other_low = other_high = second
        elif other < index:
            index, low, high = other, first, first
        return self._node(index, operation(low, other_low), operation(high, other_high))

    def _node(self, index: int, low: int, high: int) -> int:
        if low == high:
            return low
        key = (index, low, high)
        number = self._numbers.setdefault(key, len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append(key)
        return number

    def _sum_node(self, index: int, low: int, high: int, angle: int) -> int:
        self.count(1)
        if low == high and not angle:
            return low
        key = (index, low, high, angle)
        number = self._numbers.setdefault(key, len(self._sums))
        if number == len(self._sums):
            self._sums.append(key)
        return number

    def _scale(self, function: int, angle: int) -> Sum:
        if function <= 1:
            return function * angle, 0
        result = self._scaled.get((function, angle))
        if result is None:
            index, low, high = self._nodes[function]
            (base, zero), (other, one) = self._scale(low, angle), self._scale(high, angle)
            result = base, self._sum_node(index, zero, one, (other - base) % TURN)
            self._scaled[function, angle] = result
        return result

    def add(self, first: int, second: int) -> int:
        """Return the node for the sum of two nodes."""
        if first > second:
            first, second = second, first
        if first == 0:
            return second
        result = self._added.get((first, second))
        if result is None:
            index, low, high, angle = self._sums[first]
            other, other_low, other_high, other_angle = self._sums[second]
            if index < other:
                other_low, other_high, other_angle = second, second, 0
            elif other < index:
                index, low, high, angle = other, first, first, 0
            zero, one = self.add(low, other_low), self.add(high, other_high)
            result = self._sum_node(index, zero, one, (angle + other_angle) % TURN)
            self._added[first, second] = result
        return result
