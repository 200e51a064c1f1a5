"""Follow NOTs and phases on symbolic values, and remember what depends on each path variable.

This is the bookkeeping of a sum over paths. The rules that remove a variable are beside it.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import attrgetter

from netgen.lifting.elementary import HALF, TURN
from netgen.lifting.records import (
    NO_WIRE,
    Flip,
    Lifted,
    PathVariable,
    Placement,
    Site,
    Term,
    totals,
)
from netgen.logic.symbolic import FALSE, TRUE, Logic, top_bit

_MOST_SHARING_A_VALUE, _MOST_OPEN = 12, 400
"""Past these the oldest variables are given up, which bounds the time for each gate."""
_WIDEST_AS_PARITIES = 3
"""A CCZ is the widest gate that Clifford+T makes of phases on parities."""
_TIME = attrgetter("time")


class Trace:
    """The state of a symbolic run. A variable is open while it may still be summed out."""

    def __init__(self, logic: Logic, inputs: Sequence[int]) -> None:
        self.logic, self.values, self.time = logic, list(inputs), 0
        self.result = Lifted(logic, list(inputs), [])
        self.open: dict[int, PathVariable] = {}
        """By the top bit of the atom, oldest first."""
        self.flips: list[Flip] = []
        self.terms: list[Term] = []
        self.suspended: dict[int, int] = {}
        """The wires whose qubit has moved on to a scratch wire, and since when."""
        self.finished: set[int] = set()
        """The scratch wires that hold no qubit now."""
        self._dependents = 0
        self._births: dict[int, int] = {}
        self._history: dict[int, list[Flip]] = {}

    def new_wire(self, value: int, gate: int) -> int:
        """Add a scratch wire for the gate of that number."""
        self.result.scratch_gates[len(self.values)] = gate
        self._births[len(self.values)] = self.time
        self.values.append(value)
        return len(self.values) - 1

    def read(self, controls: Iterable[int]) -> tuple[int, ...]:
        """Return the values of controls."""
        values = self.values
        return tuple([values[c] if c >= 0 else values[~c] ^ TRUE for c in controls])

    def flip(self, target: int, controls: tuple[int, ...]) -> None:
        """Apply a NOT now."""
        self.time = now = self.time + 1
        self.add_flip(Flip(now, target, controls, self.read(controls), FALSE, now, now))

    def add_flip(self, flip: Flip) -> None:
        """Apply a NOT, and fill in the value that its target had."""
        used = 0
        for factor in flip.factors:
            used |= factor
        if (target := flip.target) != NO_WIRE:
            flip.before = before = self.values[target]
            change = used if len(flip.factors) == 1 else self.product(flip.factors)
            self.values[target] = before ^ change
            self._history.setdefault(target, []).append(flip)
            used |= before
        self.flips.append(flip)
        for variable in self.variables_in(used):
            variable.flips.append(flip)

    def overwrite(self, wire: int, value: int) -> None:
        """Give a wire a new value. Its old one must not depend on an open variable."""
        change = Flip(self.time, NO_WIRE, (), (), self.values[wire], self.time, self.time)
        self._history.setdefault(wire, []).append(change)
        self.values[wire] = value

    def add_term(self, value: int, angle: int, site: Site) -> None:
        """Add a phase on the paths where a value is 1."""
        if value > TRUE and angle % TURN:
            term = Term(value, angle, site)
            self.terms.append(term)
            for variable in self.variables_in(value):
                variable.terms.append(term)

    def add_product_term(self, factors: Sequence[int], angle: int, site: Site) -> None:
        """Add a phase on an AND. A narrow one becomes parities, as CNOT circuits give them."""
        factors = [factor for factor in factors if factor != TRUE]
        if FALSE in factors or not factors:
            return
        if len(factors) > _WIDEST_AS_PARITIES or angle % (1 << len(factors) - 1):
            self.add_term(self.product(factors), angle, site)
            return
        parities = [(FALSE, -(angle >> len(factors) - 1))]
        for factor in factors:
            parities += [(value ^ factor, -share) for value, share in parities]
        for value, share in parities:
            self.add_term(value, share, site)

    def add_sign(self, wires: tuple[int, int], factors: tuple[int, int], site: Site) -> None:
        """Add a sign on the AND of two values, and note that the wires were read for it."""
        if min(factors) > TRUE and (factors[0] | factors[1]) & self._dependents:
            self.flip(NO_WIRE, wires)
        self.add_product_term(factors, HALF, site)

    def product(self, factors: Sequence[int]) -> int:
        """Return an AND, and note the variables that it depends on."""
        used = 0
        for factor in factors:
            used |= factor
        value, atom = self.logic.product(factors, short_lived=bool(used & self._dependents))
        for variable in self.variables_in(used) if atom else ():
            variable.products.append(atom)
            variable.dependents |= top_bit(atom)
            self._dependents |= variable.dependents
        return value

    def variables_in(self, value: int) -> Sequence[PathVariable]:
        """Return the open variables that a value depends on."""
        bits = value & self._dependents
        if not bits:
            return ()
        if bits in self.open:
            return (self.open[bits],)
        found = [variable for variable in self.open.values() if variable.dependents & bits]
        for variable in found[:-_MOST_SHARING_A_VALUE]:
            self.give_up(variable)
        return found[-_MOST_SHARING_A_VALUE:]

    def begin(self, wire: int, gate: int, previous: PathVariable | None) -> PathVariable:
        """Open the variable of a Hadamard."""
        if len(self.open) >= _MOST_OPEN:
            self.give_up(next(iter(self.open.values())))
        self.time += 1
        atom = self.logic.new_input(short_lived=True)
        bit, scratch, first = top_bit(atom), self.new_wire(atom, gate), len(self.flips)
        variable = PathVariable(atom, wire, scratch, self.time, gate, previous, first, bit)
        self.open[bit], self.suspended[wire] = variable, self.time
        self._dependents |= bit
        return variable

    def is_open(self, variable: PathVariable) -> bool:
        """Whether a variable may still be summed out."""
        return self.open.get(top_bit(variable.atom)) is variable

    def give_up(self, variable: PathVariable) -> None:
        """Stop following a variable, so that its Hadamard stays."""
        if self.is_open(variable):
            del self.open[top_bit(variable.atom)]
            variable.flips, variable.terms = [], []
            self._dependents = 0
            for other in self.open.values():
                self._dependents |= other.dependents

    def set_to_zero(self, variable: PathVariable, extra: Sequence[int]) -> list[int]:
        """Remove a variable by putting 0 for it on the wires. Returns the same done to `extra`."""
        dependents, own = variable.dependents, top_bit(variable.atom)
        changes = {own: variable.atom}

        def without(value: int) -> int:
            bits = value & dependents
            while bits:
                value ^= changes[bit := top_bit(bits)]
                bits ^= bit
            return value

        del self.open[own]
        products, variable.products = variable.products, []
        for atom in products:
            factors = [without(factor) for factor in self.logic.factors_of(atom)]
            changes[top_bit(atom)] = atom ^ self.product(factors)
        for flip in variable.flips:
            flip.before, flip.factors = without(flip.before), tuple(map(without, flip.factors))
            if flip.target != NO_WIRE:
                self.values[flip.target] = without(self.values[flip.target])
        self.values[variable.scratch] = without(self.values[variable.scratch])
        results = list(map(without, extra))
        for other in self.open.values() if products else ():
            if other.dependents & dependents:
                other.dependents &= ~dependents
                other.products = [a for a in other.products if not top_bit(a) & dependents]
        self._dependents &= ~dependents
        for atom in (*products, variable.atom):
            self.logic.release(atom)
        return results

    def move_back(
        self, variable: PathVariable, cubes: Iterable[tuple[int, ...]], places: Iterable[Placement]
    ) -> None:
        """Move a qubit back from its scratch wire, and flip it by the AND of each cube."""
        self.time += 1
        del self.suspended[variable.wire]
        self.finished.add(variable.scratch)
        for cube, (place, controls) in zip(cubes, places, strict=True):
            flip = Flip(self.time, variable.wire, controls, cube, FALSE, variable.time, place)
            self.add_flip(flip)

    def value_at(self, wire: int, time: int) -> int | None:
        """Return what a wire of the lifted circuit holds just after a step, if that is known."""
        if time < self._births.get(wire, 0):
            return None
        history = self._history.get(wire, ())
        later = bisect_right(history, time, key=_TIME)
        if later < len(history):
            return history[later].before if history[later].since > time else None
        return self.values[wire] if self.suspended.get(wire, time + 1) > time else None

    def flush(self) -> None:
        """Move the NOTs and terms to the result. No variable may be open."""
        result, terms = self.result, self.result.terms
        result.flips += [(f.place, f.target, f.controls) for f in self.flips if f.target != NO_WIRE]
        for term in self.terms:
            if term.angle:
                value, angle = term.value & ~TRUE, -term.angle if term.value & TRUE else term.angle
                if total := (terms.get(value, 0) + angle) % TURN:
                    terms[value] = total
                    result.sites.setdefault(value, term.site)
                else:
                    del terms[value], result.sites[value]
        self.flips, self.terms, self._history, self._births = [], [], {}, {}


def summed(terms: Iterable[Term]) -> dict[int, int]:
    """Return the total angle on each value, as `totals` does."""
    return totals([(term.value, term.angle) for term in terms])
