"""What the decoder of the lookup and shallow designs holds between its steps.

At each cut the inputs fall into classes, by weight. Within a class the data is a rank plus a
constant, and the ancillas are constants, which are found by simulating one string of the class.

Nothing here is taken on trust. The cuts and the constants are guesses: a wrong guess makes a step
fail, and can never make a false one succeed.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from netgen.netlist import Netlist
from netgen.schumacher.lookup import CENTRE, PEEL, SEARCH, trial_offset
from netgen.schumacher.reference import binomial, f, offsets
from netgen.simulation.bitsliced import apply_nots, states_at, to_slices


class Class(NamedTuple):
    """The strings whose bits still to be found have this weight, and whose last found is `last`."""

    weight: int
    last: int = 0


@dataclass(frozen=True)
class Cut:
    """A point of the decoder where `width` bits are still to be found.

    For a string of a class, the low qubits hold rank + `offsets[weight]`, complemented if `last`
    is 1. The rank is that of the unfound bits among strings of their length and weight.
    """

    step: str
    """The step that ends here."""
    width: int
    offsets: Sequence[int]

    def classes(self, n: int) -> list[Class]:
        """Return the classes, which between them hold every string of n bits."""
        lasts = (0, 1) if self.width < n else (0,)
        return [Class(weight, last) for weight in range(self.width + 1) for last in lasts]

    def first_string(self, among: Class) -> int:
        """Return a string of the class whose rank is 0."""
        return among.last << self.width | (1 << among.weight) - 1

    def first_word(self, among: Class) -> int:
        """Return what the low qubits hold for that string."""
        return (self.offsets[among.weight] ^ -among.last) % (1 << self.width)


@dataclass(frozen=True)
class Guess:
    """A cut, how many gates precede it, the negated data qubits, and each class's ancillas."""

    cut: Cut
    place: int
    negated: int
    ancillas: dict[Class, int]


def has_steps(netlist: Netlist) -> bool:
    """Return whether the blocks of a netlist name any step of the decoder."""
    return any(step.path[0].startswith((SEARCH, PEEL)) for step in netlist.steps() if step.path)


def guesses(decoder: Netlist, n: int) -> list[Guess]:
    """Return the cuts in order, from before the first gate to after the last.

    The first and the last are not guesses: there nothing is negated and all ancillas are 0.
    """
    first, *inner, last = _cuts(n)
    stops = {step.path[0]: step.stop for step in decoder.steps() if step.path}
    strings = sorted({cut.first_string(among) for cut in inner for among in cut.classes(n)})
    lane_of = {string: lane for lane, string in enumerate(strings)}
    slices = to_slices([f(string, n) for string in strings], decoder.qubits)
    found = [Guess(first, 0, 0, dict.fromkeys(first.classes(n), 0))]
    for cut in inner:
        start = found[-1].place
        stop = max(start, stops.get(cut.step, 0))
        apply_nots(decoder.gates, slices, start, stop)
        classes = cut.classes(n)
        states = states_at(slices, [lane_of[cut.first_string(among)] for among in classes])
        negated = states[0] % (1 << n) ^ cut.first_word(classes[0])
        ancillas = {among: state >> n for among, state in zip(classes, states, strict=True)}
        found.append(Guess(cut, stop, negated, ancillas))
    return [*found, Guess(last, len(decoder.gates), 0, dict.fromkeys(last.classes(n), 0))]


def _cuts(n: int) -> list[Cut]:
    """The first cut holds f(x), and the last has no bit left to find."""
    weights, starts = range(n + 1), offsets(n)
    cuts = [Cut("", n, starts)]
    for bit in reversed(range(n.bit_length())):
        cuts.append(
            Cut(f"{SEARCH} {bit}", n, [starts[w] - trial_offset(starts, w, bit) for w in weights])
        )
    for width in range(n, -1, -1):
        step = CENTRE if width == n else f"{PEEL} {width}"
        cuts.append(Cut(step, width, [-binomial(width - 1, w) for w in range(width + 1)]))
    return cuts
