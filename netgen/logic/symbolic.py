"""Boolean functions of a circuit's inputs, and a SAT solver to decide things about them.

An atom is an input, or an AND of functions. A function is a XOR of atoms, held exactly as a bit
mask in which bit 0 is the constant 1 and each atom has a bit of its own. So XORs in any order, and
ANDs that are later undone, give equal masks without any search. The solver is given only what is
left, as clauses in Tseitin's encoding.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property, reduce

from netgen.budget import Deadline as Deadline
from netgen.budget import current_deadline
from netgen.errors import Undecided
from netgen.logic.sat.clauses import Clauses
from netgen.logic.structure import postorder

Flips = list[tuple[list[int], int]]
"""Controlled NOTs, as controls and a target."""

FALSE, TRUE = 0, 1
SAMPLES = 32
FIRST_ATOM_BIT = 32 + SAMPLES
"""The low bits of a mask are the constant, some that help Python to hash it, and the samples."""
_ALL_SAMPLES = (1 << SAMPLES) - 1
_CONFLICTS_PER_CALL, _PROPAGATIONS_PER_CALL = 5_000, 1_500_000
"""The solver returns to Python this often, which is how Ctrl-C and the deadline stop it."""


def atoms_in(function: int) -> int:
    """Return how many atoms a function is the XOR of."""
    return (function >> FIRST_ATOM_BIT).bit_count()


def samples_of(function: int) -> int:
    """Return a function's values on `SAMPLES` fixed pseudo-random inputs, as the bits of an int."""
    low = function & (1 << FIRST_ATOM_BIT) - 1
    return low >> FIRST_ATOM_BIT - SAMPLES ^ _ALL_SAMPLES * (low & TRUE)


def top_bit(function: int) -> int:
    """Return the highest bit of a mask. An atom is in a function exactly if its top bit is."""
    return 1 << function.bit_length() - 1


class Logic:
    """A store of atoms. Functions from different stores must not be mixed."""

    def __init__(self, deadline: Deadline | None = None) -> None:
        self.deadline = deadline or current_deadline()
        self._released: list[int] = []
        self._atoms: list[tuple[int, tuple[int, ...]]] = []
        """Each atom, and the functions it is the AND of. Inputs have none."""
        self._products: dict[tuple[int, ...], int] = {(): FALSE}
        self._origins: dict[int, tuple[int, int]] = {}
        self._variables: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self._atoms)

    def new_input(self, short_lived: bool = False) -> int:
        """Return a new free variable. Only a short-lived atom takes the bit of a released one."""
        return self._new_atom((), short_lived)

    def release(self, atom: int) -> None:
        """Let a later atom reuse the bit of one that is in no function now, to keep masks short."""
        if factors := self.factors_of(atom):
            del self._products[factors]
        self._released.append(_newest(atom))

    def atoms_of(self, function: int) -> Iterator[int]:
        """Yield the atoms of a function, or of a mask of top bits, from the highest down."""
        rest = function >> FIRST_ATOM_BIT
        while rest:
            index = rest.bit_length() - 1
            yield self._atoms[index][0]
            rest ^= 1 << index

    def factors_of(self, atom: int) -> tuple[int, ...]:
        """Return the functions that an atom is the AND of. An input has none."""
        return self._top_atom(atom)[1]

    def product(self, functions: Iterable[int], short_lived: bool = False) -> tuple[int, int]:
        """Return an AND, and the atom that had to be made for it, or 0.

        One atom serves all ANDs of two functions that differ only by a XOR of those functions,
        such as ab, a(not b) and a(a xor b).
        """
        key, rest = _normal_form(functions)
        if key in self._products:
            return self._products[key] ^ rest, 0
        atom = self._products[key] = self._new_atom(key, short_lived)
        return atom ^ rest, atom

    def known_product(self, functions: Iterable[int]) -> int | None:
        """Return what `product` would, or None if that needs a new atom."""
        key, rest = _normal_form(functions)
        return self._products[key] ^ rest if key in self._products else None

    def xor(self, first: int, second: int) -> int:
        """Return `first ^ second`, and note the parts so that the clauses follow the circuit."""
        result = first ^ second
        if first > TRUE and second > TRUE and result & ~TRUE not in self._origins:
            self._origins[result & ~TRUE] = (first & ~TRUE, second & ~TRUE)
        return result

    def all_of(self, functions: Iterable[int]) -> int:
        """Return the AND of the functions, and note its parts for the clauses as `xor` does."""
        factors = set(functions) - {TRUE}
        if len(factors) == 2:
            self.xor(*factors)
        key, rest = _normal_form(factors)
        return self.xor(self.product(key)[0], rest) if key else rest

    def any_of(self, functions: Iterable[int]) -> int:
        """Return the OR of the functions."""
        return self.all_of(function ^ TRUE for function in functions) ^ TRUE

    def run(self, flips: Flips, state: list[int]) -> None:
        """Apply controlled NOTs to the functions that the wires hold."""
        for controls, target in flips:
            factors = [state[c] if c >= 0 else state[~c] ^ TRUE for c in controls]
            if FALSE not in factors:
                change = factors[0] if len(factors) == 1 else self.all_of(factors)
                state[target] = self.xor(state[target], change)

    def plus(self, word: Sequence[int], addend: Sequence[int]) -> list[int]:
        """Return the bits of the sum of two words, lowest first, and then the carry out."""
        bits, carry = [], FALSE
        for first, second in zip(word, addend, strict=True):
            either = self.xor(first, second)
            bits.append(self.xor(either, carry))
            carry = self.xor(self.all_of((either, self.xor(second, carry))), second)
        return [*bits, carry]

    def with_inputs_at_0(self, functions: Sequence[int], kept: Container[int]) -> list[int]:
        """Return the functions with 0 in place of every input but the `kept` ones."""
        images: dict[int, int] = {}

        def image(function: int) -> int:
            return reduce(
                self.xor, map(images.__getitem__, self.atoms_of(function)), function & TRUE
            )

        def parts(atom: int) -> list[int]:
            return [part for factor in self.factors_of(atom) for part in self.atoms_of(factor)]

        roots = [atom for function in functions for atom in self.atoms_of(function)]
        for atom in postorder(roots, parts):
            self.deadline.check()
            if factors := self.factors_of(atom):
                images[atom] = self.all_of(map(image, factors))
            else:
                images[atom] = atom if atom in kept else FALSE
        return list(map(image, functions))

    def assume_false(self, functions: Iterable[int]) -> Callable[[int], int]:
        """Take functions to be false, and return what simplifies any function accordingly.

        From then on, an AND of simplified functions is simplified too.
        """
        rules: defaultdict[int, list[int]] = defaultdict(list)
        for function in functions:
            rules[_newest(function)].append(function)
        changes, changed = dict[int, int](), 0
        products: dict[tuple[int, ...], int] = {(): FALSE}
        keys_added: list[tuple[int, ...]] = []

        def simplified(function: int) -> int:
            bits = function & changed
            while bits:
                function ^= changes[bits.bit_length()]
                bits ^= top_bit(bits)
            return function

        while (index := len(keys_added)) < len(self._atoms):
            self.deadline.check()
            atom, factors = self._atoms[index]
            key, rest = _normal_form(map(simplified, factors))
            image = products[key] ^ rest if factors and key in products else atom
            zeros = [simplified(rule ^ atom) for rule in rules.get(index, ())]
            image = zeros[0] if zeros and image == atom else image
            if older := [zero ^ image for zero in zeros if zero ^ image > TRUE]:
                # What is left of a rule concerns an older atom, so the work goes back to that one.
                rules[index := _newest(older[0])].append(older[0])
                changed &= (1 << FIRST_ATOM_BIT + index) - 1
                while len(keys_added) > index:
                    if key := keys_added.pop():
                        del products[key]
                continue
            keys_added.append(() if key in products else key)
            products.setdefault(key, image ^ rest)
            if image != atom:
                changes[atom.bit_length()], changed = atom ^ image, changed | top_bit(atom)
        self._products = products
        return simplified

    def satisfy(
        self, conditions: Sequence[int], inputs: Sequence[int], conflicts: int | None = None
    ) -> list[bool] | None:
        """Return values of the inputs that make all conditions true, or None if none do.

        Raises `Undecided` at the deadline, or after the given number of conflicts.
        """
        if FALSE in conditions:
            return None
        assumptions = [self._literal(each) for each in conditions if each != TRUE]
        literals = [self._literal(each) for each in inputs if each > TRUE]
        values = [False] * len(literals)
        while assumptions:
            self.deadline.check()
            most = conflicts or _CONFLICTS_PER_CALL
            verdict = self._clauses.solve(assumptions, most, _PROPAGATIONS_PER_CALL)
            if verdict is False:
                return None
            if verdict:
                values = self._clauses.values(literals)
                break
            if conflicts:
                raise Undecided("the solver gave up")
        found = iter(values)
        return [next(found) if each > TRUE else each == TRUE for each in inputs]

    def _new_atom(self, factors: tuple[int, ...], short_lived: bool = False) -> int:
        index = self._released.pop() if short_lived and self._released else len(self._atoms)
        noise = (index + 1) * 0x9E3779B97F4A7C15 % (1 << 64)
        noise = (noise ^ noise >> 31) * 0xBF58476D1CE4E5B9 % (1 << 64) >> 32
        samples = _ALL_SAMPLES if factors else noise
        for factor in factors:
            samples &= samples_of(factor)
        atom = 1 << FIRST_ATOM_BIT + index | samples << FIRST_ATOM_BIT - SAMPLES | noise & ~TRUE
        self._atoms[index : index + 1] = [(atom, factors)]
        return atom

    def _top_atom(self, function: int) -> tuple[int, tuple[int, ...]]:
        return self._atoms[_newest(function)]

    def _literal(self, function: int) -> int:
        """Give the solver the clauses for a function and all it rests on, without recursion."""
        pending, opened = [function & ~TRUE], set[int]()
        while pending:
            current = pending[-1]
            if current in self._variables:
                pending.pop()
                continue
            parts = self._parts(current, opened)
            missing = [part & ~TRUE for part in parts if part & ~TRUE not in self._variables]
            if missing:
                pending += missing
                opened.add(current)
                continue
            variable = self._variables[current] = self._clauses.new_variable()
            self._define(current, variable, [self._known(part) for part in parts])
        return self._known(function)

    @cached_property
    def _clauses(self) -> Clauses:
        return Clauses()

    def _define(self, function: int, variable: int, parts: list[int]) -> None:
        if function != self._top_atom(function)[0]:
            self._clauses.require_xor(variable, *parts)
        elif parts:
            self._clauses.require_and(variable, parts)

    def _parts(self, function: int, opened: set[int]) -> tuple[int, ...]:
        top, factors = self._top_atom(function)
        if function == top:
            return factors
        origin = self._origins.get(function)
        # Origins can run in a circle, as when a XOR is undone; splitting off an atom cannot.
        if origin and all(part in self._variables or part not in opened for part in origin):
            return origin
        self._origins.pop(function, None)
        return top, function ^ top

    def _known(self, function: int) -> int:
        variable = self._variables[function & ~TRUE]
        return -variable if function & TRUE else variable


def _newest(function: int) -> int:
    return function.bit_length() - 1 - FIRST_ATOM_BIT


def _normal_form(functions: Iterable[int]) -> tuple[tuple[int, ...], int]:
    """Write an AND as that of some sorted factors, if it needs any, XORed with a remainder."""
    factors = set(functions) - {TRUE}
    if FALSE in factors or any(factor ^ TRUE in factors for factor in factors):
        return (), FALSE
    if len(factors) < 2:
        return (), factors.pop() if factors else TRUE
    if len(factors) > 2:
        return tuple(sorted(factors)), FALSE
    (low, high), rest = sorted(factors), FALSE
    if low & TRUE:
        low, rest = low ^ TRUE, high
    if high & TRUE:
        high, rest = high ^ TRUE, rest ^ low
    if low ^ high < high:
        high, rest = low ^ high, rest ^ low
    return (min(low, high), max(low, high)), rest
