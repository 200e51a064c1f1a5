"""Turn a factored expression into NOT gates of low quantum cost, using borrowed qubits.

Dynamic programming picks the cheapest of the `constructions` for each node. A subproblem is a node,
the number of controls handed down to it, and the workspace that is left for it.
"""

from collections.abc import Callable, Iterator, Sequence

from netgen.netlist import Gate, Kind
from netgen.netlist.kinds import quantum_cost
from netgen.synthesis.cubes.constructions import MOST_TOGGLED, Constructions, Room, Task
from netgen.synthesis.cubes.expressions import (
    ONE,
    Expression,
    Output,
    Product,
    Sum,
)

_PAIRED_TOFFOLI = 4
"""A Toffoli that is run twice usually becomes a Peres gate both times."""
_MOST_CONTROLS_DISTRIBUTED = 4

_Choice = tuple[int, Callable[..., list[Gate]], tuple[object, ...]]
"""A cost, the method that makes the gates, and its arguments after the node and the task."""


class Planner(Constructions):
    """Finds gates for expressions in a circuit of `qubits` qubits, of which `clean` hold 0."""

    def __init__(self, qubits: int, clean: Sequence[int] = ()) -> None:
        super().__init__(qubits)
        self._clean = tuple(clean)
        self._prices = [quantum_cost(Kind.X, k, qubits) for k in range(min(qubits, 256))]
        self._choices: dict[tuple[Expression, int, int, int, bool], _Choice] = {}

    @property
    def work(self) -> int:
        """How many subproblems have been solved."""
        return len(self._choices)

    def cost(self, expression: Expression) -> int:
        """Return an estimate of the quantum cost of `gates(expression)`, with Peres gates."""
        return self._best(expression, 0, len(self._clean))[0]

    def gates(self, expression: Expression) -> list[Gate]:
        """Return NOTs that flip the expression's outputs and restore every other qubit."""
        return self._made(expression, Task((), None, self._clean))

    def _made(self, node: Expression, task: Task) -> list[Gate]:
        task = task._replace(clean=task.clean[: _most_useful(node, len(task.controls))])
        _, method, arguments = self._best(node, *task.room())
        return method(node, task, *arguments)

    def _best(
        self,
        node: Expression,
        controls: int,
        clean: int,
        changeable: int = 0,
        doubled: bool = False,
    ) -> _Choice:
        useful = _most_useful(node, controls)
        key = node, controls, min(clean, useful), min(changeable, useful), doubled
        choice = self._choices.get(key)
        if choice is None:
            for option in self._options(node, Room(*key[1:])):
                if choice is None or option[0] < choice[0]:
                    choice = option
            assert choice is not None
            self._choices[key] = choice
        return choice

    def _options(self, node: Expression, room: Room) -> Iterator[_Choice]:
        count, clean, changeable, doubled = room
        if isinstance(node, Product) and node is not ONE and len(node.factors) < 2:
            inner = node.factors[0] if node.factors else ONE
            yield self._best(inner, count + len(node.literals), *room[1:])[0], self._entered, ()
            return
        if isinstance(node, Output):
            extra = node.writes.bit_count() - 1
            yield self._best(node.value, *room)[0] + 2 * extra, self._fanned_out, ()
            if extra and count + node.height < 2:
                yield (extra + 1) * self._best(node.value, *room)[0], self._repeated, ()
        elif node is ONE:
            yield self._price(count), self._single_gate, ()
            if changeable and count > 3:
                inside = self._best(ONE, count - 1, clean, changeable - 1)[0]
                yield 2 * _PAIRED_TOFFOLI + inside, self._last_control_toggled, ()
        idle = self._idle(node, count)
        if isinstance(node, Sum):
            if count <= _MOST_CONTROLS_DISTRIBUTED or not idle:
                cost = self._best(node.left, *room)[0] + self._best(node.right, *room)[0]
                yield cost, self._distributed, ()
            if count and not node.writes:
                yield from self._ways_to_compute(node, ONE, (), room, idle)
        elif isinstance(node, Product) and node is not ONE:
            wider = room._replace(controls=count + len(node.literals))
            for factor, rest in (node.factors, node.factors[::-1]):
                if not factor.writes:
                    yield from self._ways_to_compute(factor, rest, node.literals, wider, idle)
            if not idle:
                product = self._multiplied_out(node)
                yield self._best(product, *room)[0], self._replaced, (product,)
        if count > 1 + 2 * (node is ONE) and (idle or clean or doubled):
            for size in {2, count if node is not ONE else count // 2 + 1}:
                load = 2 * (_PAIRED_TOFFOLI if size == 2 else self._price(size))
                if clean or doubled:
                    left = count - size + 1, clean - (not doubled), changeable, doubled
                    yield load + self._best(node, *left)[0], self._loaded, (size,)
                else:
                    inside = self._best(node, count - size + 1, 0, 0, True)[0]
                    yield load + 2 * inside, self._loaded_dirty, (size,)

    def _ways_to_compute(
        self,
        factor: Expression,
        rest: Expression,
        literals: tuple[int, ...],
        room: Room,
        idle: int,
    ) -> Iterator[_Choice]:
        """Yield the ways to turn a factor into one more control of `rest`."""
        count, clean, changeable, doubled = room
        parts, spare = (factor, rest, literals), min(max(idle - clean, 0), MOST_TOGGLED)
        is_plain = rest is ONE and count == 1
        if split := self._linear_term(factor):
            cost = 2 * self._best(split[1], 0, clean, spare)[0] if split[1] else 0
            yield cost + self._best(rest, count + 1, *room[1:])[0], self._in_place, parts
        if clean:
            cost = 2 * self._best(factor, 0, clean - 1, spare)[0]
            cost += self._best(rest, count + 1, clean - 1, changeable, doubled)[0]
            yield cost, self._through_clean, parts
        if changeable or idle > clean:
            twice = 2 * (_PAIRED_TOFFOLI if is_plain else self._best(rest, count + 1, clean)[0])
            if changeable:
                yield twice + self._best(factor, 0, clean, changeable - 1)[0], self._toggled, parts
            else:
                pool = spare - bool(rest.writes)
                yield twice + 2 * self._best(factor, 0, clean, pool)[0], self._restored, parts

    def _price(self, controls: int) -> int:
        if controls < len(self._prices):
            return self._prices[controls]
        return quantum_cost(Kind.X, controls, self._qubits)

    def _idle(self, node: Expression, controls: int) -> int:
        return self._qubits - node.reads.bit_count() - controls - (node.writes.bit_count() or 1)

    def _multiplied_out(self, node: Product) -> Expression:
        smaller, larger = sorted(node.factors, key=lambda e: (bool(e.writes), e.reads.bit_count()))
        if isinstance(smaller, Sum):
            terms = (_times(term, larger) for term in (smaller.left, smaller.right))
            return Product(node.literals, Sum(*terms))
        assert isinstance(smaller, Product)
        if len(smaller.factors) == 2:
            smaller = self._multiplied_out(smaller)
        return Product(node.literals, _times(smaller, larger))


def _most_useful(node: Expression, controls: int) -> int:
    """Return a bound on the workspace that a node can use."""
    return node.height + controls + 1


def _times(term: Expression, factor: Expression) -> Expression:
    if isinstance(term, Product) and len(term.factors) < 2:
        return Product(term.literals, *term.factors, factor)
    return Product((), term, factor)
