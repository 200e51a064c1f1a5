"""What the decoder of the lookup and shallow designs holds between its steps.

At each cut the inputs fall into classes, by weight. Within a class the data is a rank plus a
constant, and the ancillas are constants, which are found by simulating one string of the class.

Nothing here is taken on trust. The cuts and the constants are guesses: a wrong guess makes a step
fail, and can never make a false one succeed.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from netgen.netlist import Netlist
from netgen.schumacher.lookup import CENTRE, PEEL, SEARCH, trial_offset
from netgen.schumacher.reference import binomial
from netgen.schumacher.strings import Strings
from netgen.simulation.bitsliced import apply_nots, from_slices, to_slices


class Class(NamedTuple):
    """The strings whose bits still to be found have this weight, and whose last found is `last`."""

    weight: int
    last: int = 0


class Way(NamedTuple):
    """One way through a step. Before it, the word is one of `size` values from `lowest` on."""

    source: Class
    target: Class
    lowest: int
    size: int


@dataclass(frozen=True)
class Cut:
    """A point of the decoder where `width` bits are still to be found.

    For a string of a class, the low `bits` qubits hold the word rank + `offsets[weight]`,
    complemented if `last` is 1, and the others up to `width` are 0. The rank is that of the
    unfound bits among strings of their length and weight.
    """

    step: str
    """The step that ends here."""
    width: int
    bits: int
    offsets: Mapping[int, int]

    def data(self, word: int, last: int) -> int:
        """Return what the data qubits hold, if `last` is the only bit found that may be 1."""
        return (word ^ -last) % (1 << self.bits) | last << self.width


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


def guesses(decoder: Netlist, strings: Strings, weight_given: bool) -> list[Guess]:
    """Return the cuts in order, from before the first gate to after the last.

    The first and the last are not guesses: there nothing is negated and all ancillas are 0. With
    `weight_given` the first ancillas start with the weight, and ranks count from 0 in each weight.
    """
    n, (first, *inner, last) = strings.n, _cuts(strings, weight_given)
    stops = {step.path[0]: step.stop for step in decoder.steps() if step.path}
    found = [Guess(first, 0, 0, {Class(w): w if weight_given else 0 for w in strings.weights})]
    for cut in inner:
        before = found[-1]
        entries = {way.target: way for way in ways(before, cut, strings)}
        starts = [
            before.cut.data(way.lowest, way.source.last) ^ before.negated
            | before.ancillas[way.source] << n
            for way in entries.values()
        ]
        slices, stop = to_slices(starts, decoder.qubits), max(before.place, stops.get(cut.step, 0))
        apply_nots(decoder.gates, slices, before.place, stop)
        ends = dict(zip(entries, from_slices(slices, len(starts)), strict=True))
        among, way = next(iter(entries.items()))
        data = cut.data(cut.offsets[among.weight], among.last) | way.source.last << before.cut.width
        ancillas = {each: end >> n for each, end in ends.items()}
        found.append(Guess(cut, stop, ends[among] % (1 << n) ^ data, ancillas))
    clean = {way.target: 0 for way in ways(found[-1], last, strings)}
    return [*found, Guess(last, len(decoder.gates), 0, clean)]


def ways(before: Guess, after: Cut, strings: Strings) -> Iterator[Way]:
    """Yield the ways from one cut to the next, which between them take every string."""
    for source in before.ancillas:
        weight, lowest = source.weight, before.cut.offsets[source.weight]
        if after.width == before.cut.width:
            yield Way(source, source, lowest, strings.count_of(weight))
            continue
        for top in (0, 1):
            # Strings whose top bit is 1 rank after all those whose top bit is 0.
            if count := binomial(after.width, weight - top):
                yield Way(source, Class(weight - top, top), lowest, count)
            lowest += count


def _cuts(strings: Strings, weight_given: bool) -> list[Cut]:
    """The first cut holds the rank, and the last has no bit left to find."""
    n, weights, starts = strings.n, strings.weights, strings.starts
    if weight_given or len(weights) == 1:
        rank_bits = (max(map(strings.count_of, weights)) - 1).bit_length()
        cuts = [Cut("", n, rank_bits, dict.fromkeys(weights, 0))]
    else:
        cuts = [Cut("", n, strings.rank_bits, {w: starts[w] for w in weights})]
        for bit in reversed(range(weights[-1].bit_length())):
            offsets = {w: starts[w] - trial_offset(starts, w, bit) for w in weights}
            cuts.append(Cut(f"{SEARCH} {bit}", n, strings.rank_bits, offsets))
    for width in range(n, -1, -1):
        step = CENTRE if width == n else f"{PEEL} {width}"
        remaining = range(max(weights[0] - (n - width), 0), min(weights[-1], width) + 1)
        offsets = {w: -binomial(width - 1, w) for w in remaining}
        cuts.append(Cut(step, width, strings.word_bits(width), offsets))
    return cuts
