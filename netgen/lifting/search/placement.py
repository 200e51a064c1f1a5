"""Find a time for each NOT that replaces a pair of Hadamards.

The NOT's controls are known only as values. If at some time between the Hadamards wires hold them
all, it goes there. Otherwise each value is copied to a scratch wire when it does appear, which is
enough for a proof, and `writing` later looks for qubits whose parity gives it.
"""

from collections.abc import Iterator, Sequence

from netgen.lifting.records import NO_WIRE, Flip, PathVariable, Placement
from netgen.lifting.rules.trace import Trace
from netgen.logic.gf2 import Basis
from netgen.logic.symbolic import FALSE, TRUE
from netgen.logic.tables import set_bits
from netgen.netlist.gates import wire_of

_MOST_TIMES_TRIED = 64
"""This bounds the time for each NOT."""


class Places:
    """Where the given NOTs met each value, for the NOTs that will replace one variable."""

    def __init__(
        self,
        trace: Trace,
        variable: PathVariable,
        flips: Sequence[Flip],
        partners: Sequence[PathVariable],
    ) -> None:
        self._trace, self._variable = trace, variable
        self._wires: dict[int, dict[int, int]] = {}
        """For each value, the wires that held it and the first time that each was seen to."""
        self._reads: dict[int, list[int]] = {}
        self._copies: dict[int, tuple[int, int]] = {}
        for flip in flips:
            for control, value in zip(flip.controls, flip.factors, strict=True):
                self._note(value, wire_of(control), flip.place)
            if flip.target != NO_WIRE:
                self._note(flip.before, flip.target, flip.since - 1)
        for flip in variable.flips:
            for value in flip.factors if flip.place > variable.time else ():
                self._reads.setdefault(value & ~TRUE, []).append(flip.place)
        for partner in partners:
            self._note(trace.values[partner.wire], partner.wire, partner.time - 1)
            self._note(partner.atom, partner.scratch, partner.time)

    def of_cubes(self, cubes: list[tuple[int, ...]], may_copy: bool) -> list[Placement] | None:
        """Return a placement for each cube, or None if one has none."""
        found = [self._direct(cube) for cube in cubes]
        if may_copy:
            found = [each or self._copied(cube) for each, cube in zip(found, cubes, strict=True)]
        return None if None in found else [each for each in found if each]

    def _note(self, value: int, wire: int, time: int) -> None:
        """Record that a wire held a value, or its negation, just after a step."""
        self._wires.setdefault(value & ~TRUE, {}).setdefault(wire, time)

    def _direct(self, cube: tuple[int, ...]) -> Placement | None:
        """Return a placement whose controls are qubits."""
        finished = self._trace.finished
        for time in self._times(cube):
            controls = []
            for value in cube:
                wires = (w for w in self._wires.get(value & ~TRUE, ()) if w not in finished)
                found = (self._control(value, wire, time) for wire in wires)
                if (control := next((each for each in found if each is not None), None)) is None:
                    break
                controls.append(control)
            else:
                return Placement(time, tuple(controls))
        return None

    def _copied(self, cube: tuple[int, ...]) -> Placement | None:
        """Return a placement whose controls are scratch wires, which are made now."""
        copies = [self._copy(value & ~TRUE) for value in cube]
        if None in copies:
            return None
        made = [copy for copy in copies if copy]
        controls = [~w if value & TRUE else w for (w, _), value in zip(made, cube, strict=True)]
        return Placement(max(self._variable.time, *(t for _, t in made)), tuple(controls))

    def _times(self, cube: tuple[int, ...]) -> Iterator[int]:
        reads = {time for value in cube for time in self._reads.get(value & ~TRUE, ())}
        first_of_last = max((self._reads.get(value & ~TRUE, [0])[0] for value in cube), default=0)
        yield from sorted(reads, key=lambda time: (time < first_of_last, time))[:_MOST_TIMES_TRIED]
        yield self._variable.time
        yield self._trace.time
        for flip in self._variable.flips[:_MOST_TIMES_TRIED]:
            yield flip.time - 1

    def _control(self, value: int, wire: int, time: int) -> int | None:
        held = None if wire == self._variable.scratch else self._trace.value_at(wire, time)
        if held is None or held ^ value > TRUE:
            return None
        return wire if held == value else ~wire

    def _copy(self, value: int) -> tuple[int, int] | None:
        """Return a scratch wire that holds a value, and the time from which it does."""
        trace = self._trace
        if value not in self._copies and (sources := self._sources(value)):
            copy = trace.new_wire(FALSE, self._variable.gate)
            trace.finished.add(copy)
            for time, control, held in sources:
                trace.add_flip(Flip(trace.time, copy, (control,), (held,), FALSE, time, time))
            self._copies[value] = copy, max(time for time, _, _ in sources)
        return self._copies.get(value)

    def _sources(self, value: int) -> list[tuple[int, int, int]]:
        """Return the time, control and value of CNOTs whose XOR is the value."""
        basis, sources = Basis(), list[tuple[int, int, int]]()
        for held in (value, *self._wires):
            for wire, time in self._wires.get(held, {}).items():
                if (control := self._control(held, wire, time)) is not None:
                    basis.include(held)
                    if len(basis.members) > len(sources):
                        sources.append((time, control, held))
                    break
            if found := basis.express(value):
                return [sources[index] for index in set_bits(found[0])]
        return []
