"""The smaller circuits that a spec can ask for: adders, comparators and the paper's routines.

Each is written in the language, and comes with its meaning on integers, which its exports are
checked against.
"""

import random
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.jobs.builds import textbook
from netgen.lang import Program
from netgen.limits import require_gates_fit
from netgen.netlist import Netlist
from netgen.schumacher import paper
from netgen.schumacher.reference import f
from netgen.schumacher.strings import Strings
from netgen.verify.cases import Cases

LARGEST_N, LARGEST_N_PROVED = 2048, 128
_EXHAUSTIVE_BITS = 16
_SAMPLES = 2048


@dataclass(frozen=True)
class Part:
    """One of the smaller circuits, by its name in a spec, with its width and its options.

    Raises `NetgenError` if n is out of range.
    """

    circuit: str
    n: int
    constant: int = 0
    signed: bool = False
    routines: str = "paper"
    controlled: bool = False

    def __post_init__(self) -> None:
        if not 1 <= self.n <= LARGEST_N:
            raise NetgenError(f"n = {self.n} is out of range; choose from 1 to {LARGEST_N}")
        if self.circuit in PAPER_PROGRAMS:
            require_gates_fit(10 * self.n**3, f"{self.circuit} at n = {self.n}")

    def netlist(self) -> Netlist:
        """Return the circuit as its program writes it, before any pass and without its control."""
        program = Program(self.circuit, routines=self.routines)
        _DEFINITIONS[self.circuit].write(program, self)
        return program.netlist()

    def cases(self) -> Cases:
        """Return inputs with their right outputs: all of them up to 16 bits, or else samples."""
        definition, n = _DEFINITIONS[self.circuit], self.n
        bits, rng = definition.free_bits(n), random.Random(0)
        if bits <= _EXHAUSTIVE_BITS:
            inputs = list(range(1 << bits))
        else:
            inputs = Strings.every(bits).samples(1)
            # Long carries and near ties, which uniform samples never have.
            for _ in range(_SAMPLES):
                other, nudge = rng.getrandbits(bits), rng.getrandbits(n) >> rng.randrange(n + 1)
                near = (
                    rng.choice((self.constant, -self.constant, other >> n, -(other >> n))) ^ nudge
                )
                inputs.append(other >> n << n | near % (1 << n))
        starts, ends = zip(*(definition.meaning(self, value) for value in inputs), strict=True)
        width = definition.width(n)
        if self.controlled:
            ends = (*starts, *(end | 1 << width for end in ends))
            starts, width = (*starts, *(start | 1 << width for start in starts)), width + 1
        return Cases(width, starts, ends, bits <= _EXHAUSTIVE_BITS)

    def reference(self) -> Netlist | None:
        """Return a textbook circuit to prove this one against, or None if there is none."""
        if self.n > LARGEST_N_PROVED or self.circuit in PAPER_PROGRAMS:
            return None
        plain = {
            "conditional_add": lambda: textbook.conditional_add(self.n, self.constant),
            "test_equality": lambda: textbook.equality(self.n, self.constant, self.signed),
            "test_greater_than": lambda: textbook.greater_than(self.n, self.constant, self.signed),
            "adder": lambda: textbook.adder(self.n),
            "comparator": lambda: textbook.comparator(self.n),
        }[self.circuit]()
        return plain.controlled() if self.controlled else plain

    def value_of(self, state: int) -> int:
        """Return the number in the low n bits of a state, in two's complement if signed."""
        value = state % (1 << self.n)
        return value - (1 << self.n) if self.signed and value >> self.n - 1 else value


class _Definition(NamedTuple):
    write: Callable[[Program, Part], None]
    meaning: Callable[[Part, int], tuple[int, int]]
    """From the free bits to the first and last state of the wires that are not ancillas."""
    free_bits: Callable[[int], int] = lambda n: n + 1
    width: Callable[[int], int] = lambda n: n + 1


def _conditional_add(program: Program, part: Part) -> None:
    X, B = program.register("X", part.n), program.register("B", 1)
    with program.when(B[0]):
        X += part.constant


def _test_equality(program: Program, part: Part) -> None:
    X, B = program.register("X", part.n, signed=part.signed), program.register("B", 1)
    B ^= X == part.constant


def _test_greater_than(program: Program, part: Part) -> None:
    X, B = program.register("X", part.n, signed=part.signed), program.register("B", 1)
    B ^= X > part.constant


def _adder(program: Program, part: Part) -> None:
    X, Y = program.register("X", part.n), program.register("Y", part.n)
    X += Y


def _comparator(program: Program, part: Part) -> None:
    X, Y, B = program.register("X", part.n), program.register("Y", part.n), program.register("B", 1)
    B ^= X < Y


def _added(part: Part, state: int, amount: int) -> tuple[int, int]:
    return state, state >> part.n << part.n | (state + amount) % (1 << part.n)


def _compared(part: Part, state: int) -> tuple[int, int]:
    return state, state ^ (part.value_of(state) < part.value_of(state >> part.n)) << 2 * part.n


_DEFINITIONS = {
    "first_try": _Definition(
        lambda program, part: paper.first_try(program, part.n),
        lambda part, x: (x, x | f(x, part.n) << part.n | x.bit_count() << 2 * part.n),
        lambda n: n,
        lambda n: 2 * n + n.bit_length(),
    ),
    "try_inverse": _Definition(
        lambda program, part: paper.try_inverse(program, part.n),
        lambda part, x: (f(x, part.n) << part.n, x),
        lambda n: n,
        lambda n: 2 * n,
    ),
    "conditional_add": _Definition(
        _conditional_add, lambda part, s: _added(part, s, part.constant * (s >> part.n))
    ),
    "test_equality": _Definition(
        _test_equality, lambda part, s: (s, s ^ (part.value_of(s) == part.constant) << part.n)
    ),
    "test_greater_than": _Definition(
        _test_greater_than, lambda part, s: (s, s ^ (part.value_of(s) > part.constant) << part.n)
    ),
    "adder": _Definition(
        _adder, lambda part, s: _added(part, s, s >> part.n), lambda n: 2 * n, lambda n: 2 * n
    ),
    "comparator": _Definition(_comparator, _compared, lambda n: 2 * n + 1, lambda n: 2 * n + 1),
}
PAPER_PROGRAMS = ("first_try", "try_inverse")
