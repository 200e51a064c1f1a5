"""Run a graph on few ancillas, by uncomputing a value early whenever its qubit is needed.

This plays the reversible pebble game greedily. A *value* is a node that gets an ancilla: the XOR
of some products and of other values. It can be evicted while all that it reads is present. Values
that will not be read again go first, and any other is computed again when it is next read. At the
end the moves are undone, apart from those on which no remaining value depends.
"""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from netgen.budget import Budget
from netgen.logic.graph import AND, INPUT, LogicGraph
from netgen.logic.tables import set_bits
from netgen.netlist import Gate
from netgen.netlist.gates import flip
from netgen.synthesis.oracles.terms import part_for, terms_of
from netgen.synthesis.oracles.uncomputing import Circuit, added_to_all, without_adjacent_pairs

_WORK_PER_STEP, _WORK_PER_READ = 20, 3
"""Rough times, in the units of `Budget`."""
_NARROWING = 0.88
"""The ratio of each number of ancillas that is tried to the one before."""
_MOST_GROWTH = 12
"""Moves for each step. Past this the game is taken to be thrashing."""
_DEEPEST = 60
"""Values that may wait for one another, which keeps the recursion within Python's limit."""


class Factor(NamedTuple):
    """The XOR of some inputs and values, perhaps negated."""

    nodes: frozenset[int]
    negated: int = 0


class Step(NamedTuple):
    """Add the AND of at most two factors to a value, or else to the qubits of some outputs."""

    factors: tuple[Factor, ...]
    value: int = 0
    outputs: Sequence[int] = ()

    @property
    def reads(self) -> list[int]:
        return sorted(frozenset[int]().union(*(factor.nodes for factor in self.factors)))


class _GaveUp(Exception):
    """No value can be evicted, or the work is spent."""


def with_evictions(graph: LogicGraph, budget: Budget) -> Iterator[Circuit]:
    """Yield oracles on ever fewer ancillas. The outputs may start with any value."""
    inputs, ports = len(graph.inputs), len(graph.inputs) + len(graph.outputs)
    ordered, sources, targets = part_for(graph, terms_of(graph)[0])
    qubits = {
        port.literal >> 1: graph.nodes[source].first
        for port, source in zip(ordered.inputs, sources, strict=True)
    }
    steps = _steps(ordered, [inputs + target for target in targets], budget)
    ancillas = len(ordered.nodes)
    while steps is not None and ancillas > 0:
        try:
            gates = _Game(steps, qubits, range(ports, ports + ancillas), budget).play()
        except _GaveUp:
            return
        used = max([ports, *(wire + 1 for gate in gates for wire in gate.wires)]) - ports
        yield Circuit(without_adjacent_pairs(gates), used)
        ancillas = min(round(used * _NARROWING), used - 1)


def _steps(graph: LogicGraph, outputs: list[int], budget: Budget) -> list[Step] | None:
    """Return the graph's steps, or None if its sums are too long for the budget.

    An AND that only one XOR reads is added straight to the value that this XOR is part of.
    """
    terms, inner = terms_of(graph)
    nodes = sorted({*terms, *inner} - {0})
    readers: defaultdict[int, list[int]] = defaultdict(list)
    for node in nodes:
        if graph.nodes[node].operation >= AND:
            for literal in graph.nodes[node][1:]:
                readers[literal >> 1].append(node)
    owner: dict[int, int] = {}
    for node in reversed(nodes):
        only = readers[node][0] if len(readers[node]) == 1 and node not in terms else 0
        owner[node] = owner[only] if only and graph.nodes[only].operation != AND else node
    values = {owner[node] for node in inner if graph.nodes[node].operation == AND}
    targets = {node: [outputs[k] for k in set_bits(mask)] for node, mask in terms.items()}
    sums: dict[int, frozenset[int]] = {}
    steps = [Step((), outputs=targets[0])] if 0 in terms else []
    for node in nodes:
        operation, first, second = graph.nodes[node]
        if operation == INPUT:
            sums[node] = frozenset([node])
        elif operation == AND:
            factors = tuple(Factor(sums[each >> 1], each & 1) for each in (first, second))
            sums[node] = frozenset()
            if node in inner:
                steps.append(Step(factors, owner[node]))
            else:
                steps.append(Step(factors, outputs=targets[node]))
        else:
            sums[node] = sums[first >> 1] ^ sums[second >> 1]
        if node in values:
            steps += [Step((Factor(sums[node]),), node)] if sums[node] else []
            sums[node] = frozenset([node])
        if node in terms and sums[node]:
            steps.append(Step((Factor(sums[node]),), outputs=targets[node]))
        if not budget.affords(_WORK_PER_READ + len(sums[node])):
            return None
    return steps


class _Move(NamedTuple):
    """Gates on one stay of a value on a qubit, and the stays that they read."""

    gates: list[Gate]
    stay: int
    reads: list[int]


class _Game:
    def __init__(
        self, steps: list[Step], inputs: Mapping[int, int], ancillas: range, budget: Budget
    ) -> None:
        self._steps, self._budget, self._now = steps, budget, 0
        self._qubits, self._free = dict(inputs), list(reversed(ancillas))
        self._moves: list[_Move] = []
        self._stays: dict[int, int] = {}
        """For each value that is present, the number of the move that began it, from 1."""
        self._locks: Counter[int] = Counter()
        self._victims: list[int] = []
        self._definitions: defaultdict[int, list[Step]] = defaultdict(list)
        self._operands: defaultdict[int, set[int]] = defaultdict(set)
        self._uses: defaultdict[int, list[int]] = defaultdict(list)
        for time, step in enumerate(steps):
            self._definitions[step.value].append(step)
            self._operands[step.value].update(step.reads)
            for node in (*step.reads, step.value):
                self._uses[node].append(time)

    def play(self) -> list[Gate]:
        """Return the gates of the oracle. Raises `_GaveUp` if none is found."""
        for time, step in enumerate(self._steps):
            self._now, definition = time, self._definitions[step.value]
            self._locks[step.value] += step is definition[0]
            self._run(step)
            self._locks[step.value] -= step is definition[-1]
        reads: defaultdict[int, list[int]] = defaultdict(list)
        for move in self._moves:
            reads[move.stay] += move.reads
        needed, pending = set(), list(self._stays.values())
        while pending:
            if (stay := pending.pop()) not in needed:
                needed.add(stay)
                pending += reads[stay]
        undone = [move for move in reversed(self._moves) if move.stay in needed]
        return [gate for move in self._moves + undone for gate in move.gates]

    def _run(self, step: Step, depth: int = 0) -> None:
        reads = step.reads
        has_work = self._budget.affords(_WORK_PER_STEP + _WORK_PER_READ * len(reads))
        if not has_work or depth > _DEEPEST or len(self._moves) > _MOST_GROWTH * len(self._steps):
            raise _GaveUp
        self._locks.update(reads)
        for node in reads:
            for earlier in () if node in self._qubits else self._definitions[node]:
                self._run(earlier, depth + 1)
        if step.value and step.value not in self._qubits:
            self._place(step.value)
        if step.value:
            targets, stay = [self._qubits[step.value]], self._stays[step.value]
        else:
            targets, stay = list(step.outputs), 0
        gates = product_gates(step.factors, self._qubits, targets)
        self._moves.append(_Move(gates, stay, [self._stays[n] for n in reads if n in self._stays]))
        self._locks.subtract(reads)

    def _place(self, value: int) -> None:
        if not self._free:
            victim = self._victim()
            for step in self._definitions[victim]:
                self._run(step)
            self._free.append(self._qubits.pop(victim))
            del self._stays[victim]
        self._qubits[value], self._stays[value] = self._free.pop(), len(self._moves) + 1

    def _victim(self) -> int:
        """Finished values go in one sweep from the latest, so each still has its operands."""
        while self._victims:
            if self._can_evict(victim := self._victims.pop()) and self._next_use(victim) is None:
                return victim
        self._budget.spend(_WORK_PER_READ * len(self._stays))
        uses = {value: self._next_use(value) for value in self._stays if self._can_evict(value)}
        self._victims = sorted(value for value, use in uses.items() if use is None)
        if self._victims:
            return self._victims.pop()
        if not uses:
            raise _GaveUp
        use, victim = max((use or 0, value) for value, use in uses.items())
        for operand in self._operands[victim]:
            insort(self._uses[operand], use)
        return victim

    def _can_evict(self, value: int) -> bool:
        is_present = value in self._qubits and self._operands[value] <= self._qubits.keys()
        return is_present and not self._locks[value]

    def _next_use(self, value: int) -> int | None:
        uses = self._uses[value]
        return uses[bisect_left(uses, self._now)] if uses[-1] >= self._now else None


def product_gates(
    factors: Sequence[Factor], qubits: Mapping[int, int], targets: Sequence[int]
) -> list[Gate]:
    """Return gates that add the AND of the factors to the targets, and are their own inverse."""
    if any(not factor.nodes and not factor.negated for factor in factors):
        return []
    factors = sorted({each: None for each in factors if each.nodes}, key=lambda f: -len(f.nodes))
    if len(factors) == 1:
        sources = [[qubits[node]] for node in sorted(factors[0].nodes)]
        sources += [[]] if factors[0].negated else []
        return [gate for controls in sources for gate in added_to_all(controls, targets)]
    if factors and factors[0].nodes == factors[1].nodes:
        return []
    gathering, controls = [], []
    for factor in factors:
        # The longer sum is gathered first, on a qubit that the other does not read.
        pivot = min(factor.nodes - factors[1].nodes or factor.nodes)
        gathering += [flip(qubits[pivot], qubits[node]) for node in sorted(factor.nodes - {pivot})]
        controls.append(~qubits[pivot] if factor.negated else qubits[pivot])
    return [*gathering, *added_to_all(controls, targets), *reversed(gathering)]
