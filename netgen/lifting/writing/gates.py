"""Write the NOTs and phase terms of a path sum as gates on the qubits of the original circuit.

The NOTs are run on symbols once more, so that each phase term can be put where qubits hold its
value, and so that the result is checked against the path sum.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import islice
from operator import or_

from netgen.lifting.diagrams import Cube, Diagrams, TooComplex
from netgen.lifting.elementary import TURN, radians
from netgen.lifting.records import Lifted, Opaque, Site
from netgen.lifting.writing.round_trips import Step
from netgen.logic.gf2 import Basis
from netgen.logic.symbolic import FALSE, TRUE
from netgen.logic.tables import set_bits
from netgen.netlist import Gate, Kind
from netgen.netlist.gates import flip, turn, wire_of
from netgen.netlist.kinds import KINDS

_MOST_QUBITS_SEARCHED, _MOST_ANDS_EXPANDED, _MOST_WORK_PER_NOT = 256, 64, 5_000
"""These bound the time for a NOT or a term whose values no qubit holds as they are."""
_PHASE_KINDS = {info.eighths * TURN // 8: kind for kind, info in KINDS.items() if info.eighths}


class Writer:
    """Makes the gates. A scratch wire whose Hadamards are gone is replaced by what it copied."""

    def __init__(self, lifted: Lifted, wires: int) -> None:
        self._lifted, self._logic = lifted, lifted.logic
        self._start = [*lifted.inputs, *[FALSE] * (wires - len(lifted.inputs))]
        self._searched = range(min(len(lifted.inputs), _MOST_QUBITS_SEARCHED))
        self._ever_held: set[int] = set()
        self.misfits: set[int] = set()
        """The original gates whose lifted form could not be written."""
        self._agrees = True
        self._write({})
        if lifted.terms and not self.misfits:
            self._write(dict(lifted.terms))

    @property
    def is_faithful(self) -> bool:
        """Whether every term has a place, and the gates give the values of the path sum."""
        return not self.misfits and self._agrees and self.values == self._lifted.outputs

    def _write(self, pending: dict[int, int]) -> None:
        lifted, self._pending = self._lifted, pending
        self.values, self.steps = list(self._start), list[Step]()
        self._scratch: dict[int, int] = defaultdict(int)
        self._copied: dict[int, set[int]] = defaultdict(set)
        for wire in range(len(self.values)):
            self._arrived(wire)
        events: list[tuple[int, int, object]] = [(each.time, 0, each) for each in lifted.opaque]
        events += [(each[0], 1, each) for each in lifted.ordered_flips()]
        for value in [value for value in pending if value not in self._ever_held]:
            events += [(time, 2, value) for time in lifted.sites[value].times]
        for _, _, event in sorted(events, key=lambda event: event[:2]):
            if isinstance(event, Opaque):
                self._opaque(event)
            elif isinstance(event, tuple):
                self._flip(event[1], event[2])
            elif isinstance(event, int) and event in pending:
                self._place(event, lifted.sites[event])
        self.misfits |= {lifted.sites[value].gate for value in pending}

    def _home(self, control: int) -> int:
        homes = self._lifted.homes
        return homes[control] if control >= 0 else ~homes[~control]

    def _read(self, control: int) -> int:
        wire = wire_of(control)
        return (self.values if wire < len(self.values) else self._scratch)[wire] ^ (control < 0)

    def _opaque(self, opaque: Opaque) -> None:
        self.steps.append(Step(opaque.gate))
        self._agrees &= tuple(map(self._read, opaque.gate.wires)) == opaque.seen
        for wire, value in zip(opaque.gate.targets, opaque.values, strict=True):
            self.values[wire] = value
        for wire in opaque.gate.targets:
            self._arrived(wire)

    def _flip(self, target: int, controls: Sequence[int]) -> None:
        target, count = self._home(target), len(self.values)
        controls = [c for c in map(self._home, controls) if self._read(c) != TRUE]
        change = self._logic.product(map(self._read, controls))[0]
        if change == FALSE:
            return
        if target >= count:
            self._scratch[target] ^= change
            for wire in map(wire_of, controls):
                self._copied[target] |= self._copied.get(wire, set()) if wire >= count else {wire}
            return
        cubes: list[Cube] | None = [tuple(controls)]
        if scratch := [wire for wire in map(wire_of, controls) if wire >= count]:
            near = {
                w for c in map(wire_of, controls) for w in self._copied.get(c, {c}) if w < count
            }
            factors = list(map(self._read, controls))
            cubes = self._cubes(factors, sorted(near - {target}))
            if cubes is None:
                cubes = self._cubes(factors, sorted({*near, *self._searched} - {target}))
            if cubes is None:
                self.misfits.add(self._lifted.scratch_gates[scratch[0]])
        before, after = self.values[target], self.values[target] ^ change
        for index, cube in enumerate(cubes or (), 1 - len(cubes or ())):
            value = before ^ self._logic.product(map(self._read, cube))[0] if index else after
            self.steps.append(Step(flip(target, *cube), before, value))
            before = value
        self.values[target] = after
        self._arrived(target)

    def _basis_on(self, wires: Iterable[int]) -> tuple[Basis, list[int]]:
        """Return a basis of the values on the wires, and the wire of each of its members."""
        basis, members = Basis(), list[int]()
        for wire in wires:
            basis.include(self.values[wire])
            if len(basis.members) > len(members):
                members.append(wire)
        return basis, members

    def _cubes(self, factors: Sequence[int], wires: Sequence[int]) -> list[Cube] | None:
        """Return sets of controls among the wires, whose ANDs XOR to the AND of the factors."""
        basis, members = self._basis_on(wires)
        diagrams, logic = Diagrams(_MOST_WORK_PER_NOT), self._logic
        atoms = reduce(or_, [*factors, *basis.members])
        for atom in islice(filter(logic.factors_of, logic.atoms_of(atoms)), _MOST_ANDS_EXPANDED):
            basis.include(atom)

        def function(value: int, expanding: frozenset[int]) -> int:
            diagrams.count(1)
            if (found := basis.express(value)) is None:
                raise TooComplex
            mask, result = found
            for index in set_bits(mask):
                if index in expanding:
                    raise TooComplex
                part = diagrams.variable(index)
                if index >= len(members):
                    inner = logic.factors_of(basis.members[index])
                    part = diagrams.all_of([function(v, expanding | {index}) for v in inner])
                result = diagrams.xor(result, part)
            return result

        try:
            cubes = diagrams.cubes(diagrams.all_of([function(v, frozenset()) for v in factors]))
        except (TooComplex, RecursionError):
            return None
        return [tuple(members[v] if v >= 0 else ~members[~v] for v in cube) for cube in cubes]

    def _parity(self, value: int, wires: Iterable[int]) -> list[int] | None:
        """Return controls among the wires whose XOR is a value that is not constant."""
        basis, members = self._basis_on(wires)
        if (found := basis.express(value)) is None:
            return None
        *others, first = [members[index] for index in set_bits(found[0])]
        return [~first if found[1] else first, *reversed(others)]

    def _arrived(self, wire: int) -> None:
        if wire < len(self._lifted.inputs):
            value = self.values[wire]
            self._ever_held.add(value & ~TRUE)
            if angle := self._pending.pop(value & ~TRUE, 0):
                self._turn(~wire if value & TRUE else wire, angle)

    def _turn(self, control: int, angle: int) -> None:
        gates = turn(wire_of(control), radians(angle if control >= 0 else -angle))
        self.steps += map(Step, gates)

    def _place(self, value: int, site: Site) -> None:
        qubits = len(self._lifted.inputs)
        controls = [c for c in map(self._home, site.controls) if self._read(c) != TRUE]
        near = [wire for wire in map(wire_of, controls) if wire < qubits]
        parity = self._parity(value, near)
        product = self._logic.known_product(map(self._read, controls))
        if parity is None and near and product is not None and product ^ value <= TRUE:
            if max(map(wire_of, controls)) < len(self.values):
                self._on_product(controls, near[-1], self._pending.pop(value), product != value)
            return
        if parity := parity or self._parity(value, self._searched):
            pivot, *others = parity
            wire, held = wire_of(pivot), self.values[wire_of(pivot)]
            ladder = []
            for other in others:
                ladder.append(Step(flip(wire, other), held, held := held ^ self.values[other]))
            self.steps += ladder
            self._turn(pivot, self._pending.pop(value))
            self.steps += [Step(step.gate, step.after, step.before) for step in reversed(ladder)]

    def _on_product(self, controls: list[int], wire: int, angle: int, is_negated: bool) -> None:
        angle = (-angle if is_negated else angle) % TURN
        others = tuple(control for control in controls if wire_of(control) != wire)
        kind = _PHASE_KINDS.get(angle, Kind.U)
        gate = Gate(kind, others, (wire,), (0.0, 0.0, radians(angle) if kind is Kind.U else 0.0))
        value = self.values[wire]
        nots = [Step(flip(wire), value, value ^ TRUE), Step(flip(wire), value ^ TRUE, value)]
        self.steps += [nots[0], Step(gate), nots[1]] if ~wire in controls else [Step(gate)]
