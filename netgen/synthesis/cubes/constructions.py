"""The constructions from which the planner builds a factored expression, as NOT gates.

The task at each node is `target ^= AND(controls) * node`. Below, d is a qubit that the node does
not use.

- distribute: pass the controls on to each term of a sum, and end in one gate for each cube;
- load: AND some controls into d, go on with d as their stand-in, and unload it. If d is dirty
  (its value is unknown), the rest runs once before the load and once after, so that what depends
  on d's own value cancels. Within such a doubled run, further dirty loads need no doubling;
- toggle: run the rest with d as a control, flip d by a factor, and run the rest again. This leaves
  d changed, and an enclosing toggle restores all such qubits at once by running backwards;
- in place: if a factor is `x XOR g`, flip x by g, use x as a control, and flip it back.

Loads suit cubes that flip many different targets. Toggles suit large sums on one target.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

from netgen.logic.tables import set_bits
from netgen.netlist import Gate
from netgen.netlist.gates import flip, wire_of
from netgen.synthesis.cubes.expressions import (
    ONE,
    Expression,
    Output,
    Product,
    Sum,
    mask_of,
    sum_of,
)

MOST_TOGGLED = 6
_MOST_TERMS_SEARCHED = 24


class Room(NamedTuple):
    """How much workspace a node has, which is all that its cost depends on."""

    controls: int
    clean: int
    changeable: int = 0
    is_doubled: bool = False


class Task(NamedTuple):
    """The qubits behind a `Room`."""

    controls: tuple[int, ...]
    target: int | None
    """None above the `Output` nodes."""
    clean: tuple[int, ...]
    changeable: tuple[int, ...] = ()
    """Qubits that may be left changed, because an enclosing toggle will restore them."""
    loadable: tuple[int, ...] | None = None
    """In a doubled run, the qubits that hold the same value both times."""

    def room(self) -> Room:
        sizes = len(self.controls), len(self.clean), len(self.changeable)
        return Room(*sizes, self.loadable is not None)


class Constructions(ABC):
    """Each method makes the gates for one node, and leaves the nodes beneath it to `_made`."""

    def __init__(self, qubits: int) -> None:
        self._qubits = qubits
        self._splits: dict[Expression, tuple[int, Expression | None] | None] = {}

    @abstractmethod
    def _made(self, node: Expression, task: Task) -> list[Gate]:
        """Return the gates of whichever construction is chosen for the node."""

    def _dirty(self, node: Expression, task: Task, most: int) -> tuple[int, ...]:
        """Return up to `most` qubits that neither the node nor the task has a use for."""
        busy = node.reads | node.writes | mask_of((*task.controls, *task.clean))
        if task.target is not None:
            busy |= 1 << task.target
        free, found = ~busy & (1 << self._qubits) - 1, list[int]()
        while free and len(found) < most:
            found.append(free.bit_length() - 1)
            free ^= 1 << found[-1]
        return tuple(found)

    def _linear_term(self, factor: Expression) -> tuple[int, Expression | None] | None:
        """Split a sum into a literal whose wire occurs nowhere else in it, and the other terms."""
        if factor not in self._splits:
            self._splits[factor] = _linear_term(factor)
        return self._splits[factor]

    def _replaced(self, _: Expression, task: Task, other: Expression) -> list[Gate]:
        return self._made(other, task)

    def _entered(self, node: Product, task: Task) -> list[Gate]:
        return self._made(node.factors[0] if node.factors else ONE, _with(task, *node.literals))

    def _single_gate(self, _: Expression, task: Task) -> list[Gate]:
        assert task.target is not None
        return [flip(task.target, *task.controls)]

    def _repeated(self, node: Output, task: Task) -> list[Gate]:
        tasks = (task._replace(target=target) for target in set_bits(node.writes))
        return [gate for each in tasks for gate in self._made(node.value, each)]

    def _fanned_out(self, node: Output, task: Task) -> list[Gate]:
        first, *others = set_bits(node.writes)
        copies = [flip(other, first) for other in others]
        return [*copies, *self._made(node.value, task._replace(target=first)), *copies]

    def _distributed(self, node: Sum, task: Task) -> list[Gate]:
        return self._made(node.left, task) + self._made(node.right, task)

    def _last_control_toggled(self, _: Expression, task: Task) -> list[Gate]:
        assert task.target is not None
        (helper, *others), (last, *inner) = task.changeable, sorted(task.controls, reverse=True)
        gate = flip(task.target, last, helper)
        return [
            gate,
            *self._made(ONE, Task(tuple(inner), helper, task.clean, tuple(others))),
            gate,
        ]

    def _loaded(self, node: Expression, task: Task, size: int) -> list[Gate]:
        loaded = task.controls[:size]
        if task.loadable is None:
            helper, inner = task.clean[0], task._replace(clean=task.clean[1:])
        else:
            helper = task.loadable[0]
            inner = task._replace(loadable=(*task.loadable[1:], *map(wire_of, loaded[1:])))
        inner = inner._replace(controls=(helper, *task.controls[size:]))
        return [flip(helper, *loaded), *self._made(node, inner), flip(helper, *loaded)]

    def _loaded_dirty(self, node: Expression, task: Task, size: int) -> list[Gate]:
        helper, *others = self._dirty(node, task, node.height + len(task.controls))
        loaded = task.controls[:size]
        loadable = (*others, *map(wire_of, loaded))
        body = self._made(
            node, Task((helper, *task.controls[size:]), task.target, (), (), loadable)
        )
        return [flip(helper, *loaded), *body, flip(helper, *loaded), *body[::-1]]

    def _in_place(
        self, node: Expression, task: Task, factor: Expression, rest: Expression, more: tuple[int]
    ) -> list[Gate]:
        split = self._linear_term(factor)
        assert split
        literal, others = split
        pool = self._dirty(node, task, MOST_TOGGLED)
        gather = self._made(others, Task((), wire_of(literal), task.clean, pool)) if others else []
        return [*gather, *self._made(rest, _with(task, *more, literal)), *gather[::-1]]

    def _through_clean(
        self, node: Expression, task: Task, factor: Expression, rest: Expression, more: tuple[int]
    ) -> list[Gate]:
        helper, clean = task.clean[0], task.clean[1:]
        compute = self._made(factor, Task((), helper, clean, self._dirty(node, task, MOST_TOGGLED)))
        use = self._made(rest, _with(task._replace(clean=clean), *more, helper))
        return [*compute, *use, *compute[::-1]]

    def _toggled(
        self, _: Expression, task: Task, factor: Expression, rest: Expression, more: tuple[int]
    ) -> list[Gate]:
        helper, pool = task.changeable[0], task.changeable[1:]
        use = self._made(rest, Task((*task.controls, *more, helper), task.target, task.clean))
        return [*use, *self._made(factor, Task((), helper, task.clean, pool)), *use[::-1]]

    def _restored(
        self, node: Expression, task: Task, factor: Expression, rest: Expression, more: tuple[int]
    ) -> list[Gate]:
        helper, *pool = self._dirty(node, task, MOST_TOGGLED)
        pool += [] if task.target is None else [task.target]
        use = self._made(rest, Task((*task.controls, *more, helper), task.target, task.clean))
        toggle = self._made(factor, Task((), helper, task.clean, tuple(pool)))
        return [*use, *toggle, *use[::-1], *toggle[::-1]]


def _with(task: Task, *controls: int) -> Task:
    return task._replace(controls=(*task.controls, *controls))


def _linear_term(factor: Expression) -> tuple[int, Expression | None] | None:
    terms, pending = list[Expression](), [factor]
    while pending:
        if isinstance(term := pending.pop(), Sum):
            pending += (term.right, term.left)
        else:
            terms.append(term)
        if len(terms) > _MOST_TERMS_SEARCHED:
            return None
    once = twice = 0
    for term in terms:
        once, twice = once | term.reads, twice | once & term.reads
    for term in terms:
        is_literal = isinstance(term, Product) and len(term.literals) == 1 and not term.factors
        if is_literal and isinstance(term, Product) and not term.reads & twice:
            others = [each for each in terms if each is not term and each.reads]
            is_negated = (len(terms) - len(others) - 1) % 2
            return term.literals[0] ^ -is_negated, sum_of(others) if others else None
    return None
