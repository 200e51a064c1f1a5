"""Prove two circuits equal by running them in step, which needs no state vector.

The gates of both go into one operator, C R†, in an order that keeps it a product of small
factors. That succeeds where one circuit is a local rewriting of the other, as after lowering, gate
fusion or routing, however entangled their states are. The circuits are equal if the final operator
commutes with everything that can be observed: Z on a measured qubit, and X and Z on any other.
"""

import math
from collections import Counter, deque
from collections.abc import Iterator
from itertools import compress

from netgen.budget import check_time
from netgen.netlist import Gate, Kind, Netlist
from netgen.simulation.factored_operator import WORK_PER_GATE, Factor, FactoredOperator
from netgen.verify.measurements import (
    final_measurements,
    is_unitary,
    readout_of,
    without_finals,
    without_idle_bits,
)
from netgen.verify.methods.findings import Attempt, Equal
from netgen.verify.question import Question
from netgen.verify.verdict import TOLERANCE

_MOST_QUBITS_IN_A_FACTOR = 9
"""Such a matrix takes 4 MB, and a few milliseconds for each gate."""
_MOST_QUBITS_IN_A_GATE = 7
_SMALLEST_TOLERANCE = 1e-10
_WORK_PER_CHOICE = 150


def in_step(question: Question, attempt: Attempt) -> Equal | None:
    """Multiply one circuit by the other's inverse, in factors of at most 9 qubits."""
    sides, work = question.netlists, attempt.work
    if WORK_PER_GATE * question.gates > work:
        return None
    if any(side.gates.sizes().max(initial=0) > _MOST_QUBITS_IN_A_GATE for side in sides):
        return None
    finals = [final_measurements(side) for side in sides]
    ours, theirs = map(readout_of, finals)
    measured = [{final.qubit for final in own} for own in finals]
    if not all(bit in ours and bit in theirs for bit in question.bits):
        return None
    observables = [(Kind.Z, ours[bit], theirs[bit]) for bit in question.bits]
    if not question.measured_only:
        if measured[0] != measured[1]:
            return None
        observables += [(Kind.Z, qubit, qubit) for qubit in question.compared]
        observables += [(Kind.X, q, q) for q in question.compared if q not in measured[0]]
    circuit, reference = map(without_idle_bits, map(without_finals, sides, finals))
    if not (is_unitary(circuit) and is_unitary(reference)):
        return None
    operator = _product(circuit, reference, work, by_depth=False)
    operator = operator or _product(circuit, reference, work, by_depth=True)
    if operator is None:
        return None
    bound = operator.error + sum(operator.gap(*each) for each in dict.fromkeys(observables))
    if not bound <= TOLERANCE:
        return None
    # A power of ten, so that the verdict does not depend on the machine's rounding.
    tolerance = 10.0 ** math.ceil(math.log10(max(bound, _SMALLEST_TOLERANCE)))
    return Equal(tolerance=tolerance)


class _Front:
    """The gates of a circuit that may go next: those that no unused gate comes before."""

    def __init__(self, netlist: Netlist, is_reference: bool) -> None:
        self._gates, self.is_reference = list(netlist.gates), is_reference
        self._wires = [gate.wires for gate in self._gates]
        self._queues: list[deque[int]] = [deque() for _ in range(netlist.qubits)]
        depths, counts, layers = [0] * netlist.qubits, [0] * netlist.qubits, []
        for index, wires in enumerate(self._wires):
            layers.append(max(depths[wire] for wire in wires) + (len(wires) > 1))
            for wire in wires:
                self._queues[wire].append(index)
                depths[wire], counts[wire] = layers[-1], counts[wire] + (len(wires) > 1)
        self._counts, depth = counts, max([1, *depths])
        self.times = [layer / depth for layer in layers]
        """How far through the circuit's depth each gate lies, from 0 to 1."""
        self.progress = [0.0] * netlist.qubits
        """For each qubit, the share of its gates on several qubits that has been taken."""
        self.ready: dict[int, list[int]] = {}
        """The legs of each gate on several qubits that may go next."""

    def take(self, index: int) -> Iterator[Gate]:
        """Yield a ready gate, and then the one-qubit gates that follow it."""
        del self.ready[index]
        yield self._gates[index]
        for wire in self._wires[index]:
            self._queues[wire].popleft()
            self.progress[wire] += 1 / self._counts[wire]
        for wire in self._wires[index]:
            yield from self.advance(wire)

    def advance(self, qubit: int) -> Iterator[Gate]:
        """Yield the one-qubit gates that come next on a qubit."""
        queue = self._queues[qubit]
        while queue and len(self._wires[queue[0]]) == 1:
            yield self._gates[queue.popleft()]
        if queue and all(self._queues[wire][0] == queue[0] for wire in self._wires[queue[0]]):
            self.ready[queue[0]] = [~w if self.is_reference else w for w in self._wires[queue[0]]]


def _product(
    circuit: Netlist, reference: Netlist, work: float, by_depth: bool
) -> FactoredOperator | None:
    """Return C R†, or None if a factor grows too large."""
    operator = FactoredOperator(circuit.qubits)
    fronts = _Front(circuit, False), _Front(reference, True)
    for front in fronts:
        for qubit in range(circuit.qubits):
            for gate in front.advance(qubit):
                operator.apply(gate, front.is_reference)
    while choices := len(fronts[0].ready) + len(fronts[1].ready):
        check_time()
        front, index = _next_gate(operator, fronts, by_depth)
        legs = sum(len(factor.legs) for factor in operator.factors_of(front.ready[index]))
        work -= _WORK_PER_CHOICE * choices
        if legs > 2 * _MOST_QUBITS_IN_A_FACTOR or operator.work > work:
            return None
        for gate in front.take(index):
            operator.apply(gate, front.is_reference)
    return operator


def _next_gate(
    operator: FactoredOperator, fronts: tuple[_Front, _Front], by_depth: bool
) -> tuple[_Front, int]:
    """Prefer a gate within one factor, and then one whose factors both circuits are about to join.

    Among those, take the earliest gate, or else the one whose circuit is furthest behind.
    """
    choices = [
        (front, index, operator.factors_of(legs))
        for front in fronts
        for index, legs in front.ready.items()
    ]
    joins = Counter(factors for _, _, factors in choices)
    ranks = [(len(factors) > 1, joins[factors] == 1) for _, _, factors in choices]

    def lead(choice: tuple[_Front, int, frozenset[Factor]]) -> float:
        front, index, factors = choice
        if by_depth:
            return front.times[index]
        ours, theirs = (each.progress for each in fronts)
        legs = sorted(leg for factor in factors for leg in factor.legs)
        ahead = sum(ours[leg] if leg >= 0 else -theirs[~leg] for leg in legs)
        return -ahead if front.is_reference else ahead

    best = min(ranks)
    return min(compress(choices, [rank == best for rank in ranks]), key=lead)[:2]
