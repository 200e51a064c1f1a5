"""Find a time for each NOT that replaces a pair of Hadamards.

The NOT's controls are known only as values. If at some time between the Hadamards wires hold them
all, it goes there. Otherwise each value is copied to a scratch wire when it does appear, which is
enough for a proof, and `writing` later looks for qubits whose parity gives it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netgen.lifting.records import NO_WIRE, Flip, PathVariable
from netgen.lifting.trace import Trace
from netgen.logic.gf2 import Basis, set_bits
from netgen.logic.symbolic import FALSE, TRUE
from netgen.netlist.gates import wire_of

_MOST_TIMES_TRIED = 64


class Placement(NamedTuple):
    """The step that a NOT follows, its controls, and the values that these hold then."""

    time: int
    controls: tuple[int, ...]
    factors: tuple[int, ...]


class Places:
    """Where the given NOTs met each value, for the NOTs that will replace one variable."""

    def __init__(self, trace: Trace, variable: PathVariable, flips: Sequence[Flip]) -> None:
        self._trace, self._variable = trace, variable
        self._wires: dict[int, dict[int, int]] = {}
        """For each value, the wires that held it and the first time that each was seen to."""
        self._reads: dict[int, list[int]] = {}
        self._copies: dict[int, tuple[int, int]] = {}
        for flip in flips:
            for control, value in zip(flip.controls, flip.factors, strict=True):
                self.note(value, wire_of(control), flip.place)
            if flip.target != NO_WIRE:
                self.note(flip.before, flip.target, flip.since - 1)
        for flip in variable.flips:
            for value in flip.factors if flip.place > variable.time else ():
                self._reads.setdefault(value & ~TRUE, []).append(flip.place)

    def note(self, value: int, wire: int, time: int) -> None:
        """Record that a wire held a value, or its negation, just after a step."""
        self._wires.setdefault(value & ~TRUE, {}).setdefault(wire, time)

    def direct(self, cube: tuple[int, ...], times: Sequence[int] = ()) -> Placement | None:
        """Return a placement whose controls are qubits, at one of the times if any are given."""
        finished = self._trace.finished
        for time in times or self._times(cube):
            controls = []
            for value in cube:
                wires = (w for w in self._wires.get(value & ~TRUE, ()) if w not in finished)
                found = (self._control(value, wire, time) for wire in wires)
                if (control := next((each for each in found if each is not None), None)) is None:
                    break
                controls.append(control)
            else:
                return Placement(time, tuple(controls), cube)
        return None

    def through_copies(self, cube: tuple[int, ...]) -> Placement | None:
        """Return a placement whose controls are scratch wires, which are made now."""
        copies = [self._copy(value & ~TRUE) for value in cube]
        if None in copies:
            return None
        made = [copy for copy in copies if copy]
        controls = [~w if value & TRUE else w for (w, _), value in zip(made, cube, strict=True)]
        return Placement(max(self._variable.time, *(t for _, t in made)), tuple(controls), cube)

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
            for time, controls, factors in sources:
                before = trace.values[copy]
                trace.add_flip(Flip(trace.time, copy, controls, factors, before, time, time))
            self._copies[value] = copy, max(source.time for source in sources)
        return self._copies.get(value)

    def _sources(self, value: int) -> list[Placement]:
        """Return CNOTs whose XOR is the value."""
        basis, sources = Basis(), list[Placement]()
        for held in (value, *self._wires):
            for wire, time in self._wires.get(held, {}).items():
                if (control := self._control(held, wire, time)) is not None:
                    basis.include(held)
                    if len(basis.members) > len(sources):
                        sources.append(Placement(time, (control,), (held,)))
                    break
            if found := basis.express(value):
                return [sources[index] for index in set_bits(found[0])]
        return []
