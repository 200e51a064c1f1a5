"""Reuse garbage lines: when a line is wanted and none is free, uncompute one that is spent.

A line is spent once no later gate uses it and it holds no output. To clear it, its gates are
undone, and with them every later change to a line that they read. That is possible if it leaves
each line that is still needed as it is, and the cheapest such line is taken.
"""

from bisect import bisect_right
from typing import NamedTuple

from netgen.budget import Budget
from netgen.logic.graph import FALSE, TRUE
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.kinds import quantum_cost
from netgen.optimiser.fewer_qubits.drafts import SPARE, inputs_of, outputs_of, with_outputs


def without_last_copies(draft: Netlist) -> Netlist:
    """Where a spent line is copied to an unused one, go on with the spent line itself.

    The draft has only NOTs with controls, and its garbage may change.
    """
    gates, outputs = list(draft.gates), outputs_of(draft)
    last_use = _last_uses(gates, outputs)
    places, used = list(range(draft.qubits)), set(inputs_of(draft))
    kept: list[Gate] = []
    for index, gate in enumerate(gates):
        (target,), source = gate.targets, wire_of(gate.controls[0]) if gate.controls else -1
        if len(gate.controls) == 1 and target not in used and last_use[source] == index:
            places[target] = places[source]
            if gate.controls[0] < 0:
                kept.append(flip(places[target]))
        else:
            kept.append(_placed(gate, places))
        used.update(gate.wires)
    return with_outputs(draft.wires, kept, {label: places[line] for label, line in outputs.items()})


def reuse_garbage(draft: Netlist, qubits: int, budget: Budget) -> Netlist:
    """Return a draft on at most `qubits` lines if that is found, or else on as few as are.

    The draft has only NOTs with controls, and its garbage may change.
    """
    gates, outputs, inputs = list(draft.gates), outputs_of(draft), inputs_of(draft)
    last_use = _last_uses(gates, outputs)
    circuit = _Circuit(len(inputs), budget)
    places = [-1] * draft.qubits
    for qubit, line in enumerate(inputs):
        places[line] = qubit
    circuit.needed.update(places[line] for line in inputs if line in last_use)
    for index, gate in enumerate(gates):
        for line in gate.wires:
            if places[line] < 0:
                places[line] = circuit.clean_qubit(qubits)
        circuit.append(_placed(gate, places))
        circuit.needed -= {places[line] for line in gate.wires if last_use[line] == index}
    for line in outputs.values():
        if places[line] < 0:
            places[line] = circuit.clean_qubit(qubits)
    starts = [draft.wires[line] for line in inputs] + [SPARE] * (circuit.qubits - len(inputs))
    return with_outputs(starts, circuit.gates, {k: places[line] for k, line in outputs.items()})


def _last_uses(gates: list[Gate], outputs: dict[str, int]) -> dict[int, int]:
    last_use = {line: index for index, gate in enumerate(gates) for line in gate.wires}
    return last_use | dict.fromkeys(outputs.values(), len(gates))


def _placed(gate: Gate, places: list[int]) -> Gate:
    controls = (places[c] if c >= 0 else ~places[~c] for c in gate.controls)
    return flip(places[gate.targets[0]], *controls)


class _Clearing(NamedTuple):
    cost_per_qubit: float
    """It comes first, so that `min` picks the cheapest."""
    undone: list[int]
    """The indices of the gates to undo, the latest first."""


class _Circuit:
    """The gates so far, and the values that each qubit has held.

    A value is a XOR of terms, held as a bit mask. Term 0 is the constant 1, and each of the others
    is an input or an AND of values. So equal masks mean equal values.
    """

    def __init__(self, inputs: int, budget: Budget) -> None:
        self.gates: list[Gate] = []
        self.needed: set[int] = set()
        self._inputs, self._budget = inputs, budget
        self._ands: dict[frozenset[int], int] = {}
        self._writers: list[list[int]] = [[] for _ in range(inputs)]
        """For each qubit, the gates that changed it."""
        self._values = [[2 << qubit] for qubit in range(inputs)]
        """For each qubit, its value at the start and after each of those gates."""

    @property
    def qubits(self) -> int:
        return len(self._values)

    def append(self, gate: Gate) -> None:
        seen = frozenset(self._values[wire_of(c)][-1] ^ (c < 0) for c in gate.controls)
        if len(seen) > 1:
            change = self._ands.setdefault(seen, 2 << self._inputs + len(self._ands))
        else:
            change = next(iter(seen), TRUE)
        (target,) = gate.targets
        self._writers[target].append(len(self.gates))
        self._values[target].append(self._values[target][-1] ^ change)
        self.gates.append(gate)

    def clean_qubit(self, most: int) -> int:
        """Return a qubit that holds 0, and mark it as needed."""
        spent = [qubit for qubit in range(self._inputs, self.qubits) if qubit not in self.needed]
        if self.qubits >= most and all(self._values[qubit][-1] for qubit in spent):
            clearings = filter(None, (self._clearing(qubit) for qubit in spent if self._budget))
            for index in min(clearings, default=_Clearing(0, [])).undone:
                self.append(self.gates[index])
        qubit = next((each for each in spent if self._values[each][-1] == FALSE), self.qubits)
        if qubit == self.qubits:
            self._values.append([FALSE])
            self._writers.append([])
        self.needed.add(qubit)
        return qubit

    def _clearing(self, qubit: int) -> _Clearing | None:
        """Return the way to take a spent qubit back to when it was last 0, if there is one."""
        history = self._values[qubit]
        steps = {qubit: len(history) - 1 - history[::-1].index(FALSE)}
        """For each qubit, the step of its history that it is taken back to."""
        undone = self._writers[qubit][steps[qubit] :]
        for index in undone:  # The list grows as it is read.
            self._budget.spend(len(self.gates[index].controls))
            for control in map(wire_of, self.gates[index].controls):
                writers, values = self._writers[control], self._values[control]
                step, reached = bisect_right(writers, index), steps.get(control, len(writers))
                if step >= reached:
                    continue
                if control in self.needed:
                    if values[step] == values[-1]:
                        continue
                    while values[step] != values[-1]:
                        if (step := step - 1) < 0:
                            return None
                steps[control] = step
                undone += writers[step:reached]
        freed = sum(self._values[each][step] == FALSE for each, step in steps.items())
        sizes = (len(self.gates[index].controls) for index in undone)
        cost = sum(quantum_cost(Kind.X, size, self.qubits) for size in sizes)
        return _Clearing(cost / max(freed, 1), sorted(undone, reverse=True))
