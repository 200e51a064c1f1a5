"""Run a circuit as a sum over paths, and sum out each Hadamard's variable as soon as that can be.

Every gate is first written as NOTs, phases and Hadamards. A Hadamard either closes the pair that
the one before it on its qubit began (`rules.hadamard_pairs`), or opens a new variable. A variable
that is measured is fixed by the outcome, unless `rules.measured_ands` removes it.
"""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

from netgen.errors import Undecided
from netgen.lifting.elementary import HADAMARD, HALF, NOT, QUARTER, Steps, decompose
from netgen.lifting.records import NO_WIRE, Lifted, Opaque, PathVariable, Site
from netgen.lifting.rules.measured_ands import erase
from netgen.lifting.rules.trace import Trace
from netgen.lifting.search.pairs import PairSearch
from netgen.logic.symbolic import FALSE, TRUE, Logic
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import one_qubit, wire_of
from netgen.netlist.kinds import KINDS

_GATES_BETWEEN_POLLS = 32
_MOST_MASK_BITS = 3e10
"""Each gate may keep a value with a bit for each atom, and so many bits take 4 GB."""
_WORK_PER_STEP = 10
"""An elementary gate takes about as long as this many steps of a decision diagram."""


class Options(NamedTuple):
    """How a circuit is lifted."""

    keep: Collection[int] = ()
    """The numbers of gates that must stay as they are."""
    widen: bool = True
    """Whether Toffolis on borrowed qubits are merged into the wide NOT that they make."""
    most_atoms: float = math.inf
    """Once the logic has this many, the run ends at the first point between Hadamard pairs."""
    most_work: float = math.inf
    """The run ends after this many steps, of which a million take about two seconds."""


def sum_paths(
    netlist: Netlist, logic: Logic, inputs: Sequence[int], options: Options | None = None
) -> Lifted:
    """Lift a netlist whose qubits start with the given values of `logic`.

    The result says how many gates it covers. Raises `Undecided` at the deadline of `logic`, or if
    the values would not fit in memory.
    """
    keep, widen, most_atoms, most_work = options or Options()
    run = _Run(netlist, logic, inputs, widen)
    for index, gate in enumerate(netlist.gates):
        run.apply(index, gate, index in keep)
        if len(logic) > most_atoms and run.is_between_pairs():
            break
        if index % _GATES_BETWEEN_POLLS == 0:
            logic.deadline.check()
            if run.work() > most_work:
                break
            if len(logic) * index > _MOST_MASK_BITS:
                raise Undecided("the circuit is too large for the prover")
    return run.result()


class _Run:
    def __init__(self, netlist: Netlist, logic: Logic, inputs: Sequence[int], widen: bool) -> None:
        count = len(netlist.wires)
        self._trace = Trace(logic, [*inputs, *[FALSE] * (count - netlist.qubits)])
        self._pairs = PairSearch(self._trace, widen)
        self._qubits, self._index = netlist.qubits, -1
        self._places = list(range(count))
        """The wire on which each wire of the circuit is now followed."""
        self._latest: list[PathVariable | None] = [None] * count
        self._last_reads = _last_reads(netlist)
        self._measurements: dict[PathVariable, tuple[int, int, int]] = {}
        """For each measured variable: the gate, the qubit and the wire that holds the outcome."""
        self._due: dict[int, list[PathVariable]] = {}
        self._bit_homes: dict[int, int] = {}

    def apply(self, index: int, gate: Gate, keep: bool) -> None:
        self._index, trace = index, self._trace
        if keep:
            self._opaque(gate)
        elif gate.kind is Kind.MEASURE:
            self._measure(gate)
        elif gate.kind is Kind.RESET:
            self._reset(gate)
        elif len(gate.targets) > 1:
            for step in _definition(gate):
                self._unitary(step)
        else:
            self._unitary(gate)
        for variable in self._due.pop(index, ()) if self._due else ():
            self._erase(variable)
        if not trace.open:
            trace.flush()

    def work(self) -> int:
        return self._pairs.work_done + _WORK_PER_STEP * self._trace.time

    def is_between_pairs(self) -> bool:
        return not self._trace.open

    def result(self) -> Lifted:
        trace, result = self._trace, self._trace.result
        trace.flush()
        result.stop, result.work = self._index + 1, self.work()
        result.outputs = [trace.values[place] for place in self._places]
        result.homes = [self._bit_homes.get(wire, wire) for wire in range(len(trace.values))]
        for wire, variable in enumerate(self._latest):
            while variable:
                result.homes[variable.scratch] = wire
                if variable.is_measured:
                    result.outcomes[variable.atom] = self._measurements[variable][0]
                else:
                    hadamard, seen = one_qubit(Kind.H, wire), (trace.values[variable.wire],)
                    result.opaque.append(
                        Opaque(variable.time, hadamard, (variable.atom,), variable.gate, seen)
                    )
                variable = variable.previous
        return result

    def _placed(self, controls: Sequence[int]) -> tuple[int, ...]:
        places = self._places
        return tuple([places[c] if c >= 0 else ~places[~c] for c in controls])

    def _unitary(self, gate: Gate) -> None:
        kind, controls, (target,), angles = gate
        if kind is Kind.X:
            self._trace.flip(self._places[target], self._placed(controls))
            return
        before, (on_zero, on_one), flips, after, error = decompose(kind, angles, bool(controls))
        self._trace.result.error += error
        self._one_qubit(target, before)
        if controls:
            self._phase(controls, on_zero)
            self._phase((*controls, target), on_one - on_zero)
            if flips:
                self._trace.flip(self._places[target], self._placed(controls))
            self._one_qubit(target, after)

    def _one_qubit(self, wire: int, steps: Steps) -> None:
        trace = self._trace
        for step in steps:
            place = self._places[wire]
            if step == HADAMARD:
                self._hadamard(wire)
            elif step == NOT:
                trace.flip(place, ())
            else:
                trace.add_term(
                    trace.values[place], step, Site((trace.time,), (place,), self._index)
                )

    def _phase(self, controls: Sequence[int], angle: int) -> None:
        if not angle:
            return
        trace, placed = self._trace, self._placed(controls)
        conditions = [c for c in controls if wire_of(c) >= self._qubits]
        factors = trace.read(placed)
        if conditions:  # The qubits' AND keeps its own name, which a measured AND is compared to.
            placed = self._placed([c for c in controls if c not in conditions])
            factors = (*trace.read(self._placed(conditions)), trace.product(trace.read(placed)))
            placed = (*placed, *self._placed(conditions))
        trace.flip(NO_WIRE, placed)
        trace.add_product_term(factors, angle, Site((trace.time,), placed, self._index))

    def _hadamard(self, wire: int) -> None:
        trace, variable = self._trace, self._open_on(wire)
        if not variable or not (difference := self._pairs.sum_out(variable, self._index)):
            variable = trace.begin(self._places[wire], self._index, self._latest[wire])
            self._places[wire], self._latest[wire] = variable.scratch, variable
            return
        self._places[wire], self._latest[wire] = variable.wire, variable.previous
        if difference.has_quarter:  # HSH is S'HS' up to a global phase. The sign on g follows.
            self._one_qubit(wire, (3 * QUARTER, HADAMARD, 3 * QUARTER))
            wires = variable.scratch, self._places[wire]
            factors = trace.values[wires[0]], trace.values[wires[1]]
            trace.add_sign(wires, factors, Site((trace.time,), wires, self._index))

    def _open_on(self, wire: int) -> PathVariable | None:
        """Return the variable of a qubit's last Hadamard, if it may still be summed out."""
        variable = self._latest[wire]
        is_open = variable and not variable.is_measured and self._trace.is_open(variable)
        return variable if is_open else None

    def _holds_its_variable(self, wire: int) -> bool:
        variable = self._latest[wire]
        return variable is not None and self._trace.values[variable.scratch] ^ variable.atom <= TRUE

    def _measure(self, gate: Gate) -> None:
        trace, (qubit, bit) = self._trace, gate.targets
        if gate.controls or not self._open_on(qubit):
            self._opaque(gate)
            return
        if not self._holds_its_variable(qubit):  # Two Hadamards may have cancelled just here.
            self._one_qubit(qubit, (HADAMARD, HADAMARD))
        if not (variable := self._open_on(qubit)) or not self._holds_its_variable(qubit):
            self._opaque(gate)
            return
        variable.is_measured = True
        self._places[bit] = holder = trace.new_wire(FALSE, self._index)
        self._bit_homes[holder] = bit
        trace.flip(holder, (variable.scratch,))
        site = Site((trace.time,), (), self._index)
        trace.add_product_term((variable.atom, trace.values[variable.wire]), HALF, site)
        self._measurements[variable] = self._index, qubit, holder
        self._due.setdefault(self._last_reads[self._index], []).append(variable)

    def _reset(self, gate: Gate) -> None:
        trace, (qubit,) = self._trace, gate.targets
        place, variable = self._places[qubit], self._latest[qubit]
        if gate.controls:
            self._opaque(gate)
        elif variable and variable.is_measured and trace.values[place] & ~TRUE == variable.atom:
            index, _, holder = self._measurements[variable]
            trace.flip(place, (holder if trace.values[holder] == trace.values[place] else ~holder,))
            if self._last_reads[index] < self._index:
                self._erase(variable)
        elif trace.values[place] == TRUE:
            trace.flip(place, ())
        elif trace.values[place] != FALSE:
            self._opaque(gate)

    def _erase(self, variable: PathVariable) -> None:
        """Replace a measured AND by its Toffoli, if the outcome has left no trace."""
        index, qubit, holder = self._measurements[variable]
        if self._latest[qubit] is variable and erase(self._trace, variable, holder, index):
            del self._bit_homes[holder]
            self._places[qubit], self._latest[qubit] = variable.wire, variable.previous

    def _opaque(self, gate: Gate) -> None:
        trace = self._trace
        for wire in gate.wires:
            for variable in trace.variables_in(trace.values[self._places[wire]]):
                trace.give_up(variable)
            if latest := self._latest[wire]:
                trace.give_up(latest)
        trace.time += 1
        seen = trace.read(self._placed(gate.wires))
        values = tuple(trace.logic.new_input() for _ in gate.targets)
        for wire, value in zip(gate.targets, values, strict=True):
            trace.overwrite(self._places[wire], value)
        trace.result.opaque.append(Opaque(trace.time, gate, values, self._index, seen))


def _definition(gate: Gate) -> list[Gate]:
    """Return the one-target gates that the gate table gives for a gate with several targets."""
    steps = []
    for index, (kind, slots) in enumerate(KINDS[gate.kind].definition):
        *controls, target = (gate.targets[slot] for slot in slots)
        # The outer CNOTs of a swap undo each other, so they need none of its controls.
        inherited = () if gate.kind is Kind.SWAP and index != 1 else gate.controls
        steps.append(Gate(kind, (*inherited, *controls), (target,)))
    return steps


def _last_reads(netlist: Netlist) -> dict[int, int]:
    """Return for each measurement the last gate that can see its outcome."""
    last: dict[int, int] = {}
    if (netlist.gates.kinds == Kind.MEASURE).any():
        sources: dict[int, int] = {}
        for index, gate in enumerate(netlist.gates):
            for wire in map(wire_of, gate.controls):
                if wire in sources:
                    last[sources[wire]] = index
            if gate.kind is Kind.MEASURE and not gate.controls:
                last[index] = sources[gate.targets[1]] = index
    return last
