"""Prove that a decoder with the steps of the lookup design takes each rank to its string.

A step takes each class of strings at one cut to a class at the next, by adding a constant. The
step's gates are run on symbols once, with the class as a symbol too, beside a plain ripple-carry
addition of those constants. Where the two give different formulas, a SAT solver compares them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from netgen import progress
from netgen.lifting.phases.rewriting import as_number
from netgen.logic.symbolic import FALSE, TRUE, Deadline, Flips
from netgen.netlist import Netlist
from netgen.schumacher.proof.cases import CaseLogic
from netgen.schumacher.proof.cuts import Class, Guess, Way, guesses, ways
from netgen.schumacher.reference import f_inverse, offsets
from netgen.schumacher.strings import Strings

Zero = tuple[int, int]
"""A number of gates, and a qubit that is 0 after that many."""


def failures(
    decoder: Netlist,
    strings: Strings,
    deadline: Deadline,
    zeros: Collection[Zero] = (),
    weight_given: bool = False,
) -> Iterator[int]:
    """Yield a string for each step that is not as in the design. If there is none, it is proved.

    The decoder, which has only NOTs, then takes |rank of x, 0> to |x, 0> for all x among the
    `strings`, and the `zeros` hold on the way. `weight_given` is as in `guesses`. A string that is
    yielded may still be decoded rightly, or not be among the `strings`. Raises `Undecided` at the
    deadline.
    """
    cuts, flips = guesses(decoder, strings, weight_given), flips_of(decoder)
    zeros_at = defaultdict(list)
    for place, qubit in zeros:
        zeros_at[place].append(qubit)
    with progress.step("proving", len(cuts) - 1) as shown:
        for before, after in pairwise(cuts):
            deadline.check()
            step = _Step(strings, decoder.qubits, before, after, deadline)
            stops = sorted(place for place in zeros_at if before.place <= place <= after.place)
            for start, stop in pairwise([before.place, *stops, after.place]):
                step.logic.run(flips[start:stop], step.state)
                step.faults += [step.state[qubit] for qubit in zeros_at.get(stop, ())]
            yield from step.failure()
            shown.advance()


def flips_of(netlist: Netlist) -> Flips:
    """Return the gates of a netlist that has only NOTs with controls."""
    operands, offsets = netlist.gates.operands.tolist(), netlist.gates.offsets.tolist()
    return [(operands[start : stop - 1], operands[stop - 1]) for start, stop in pairwise(offsets)]


class _Step:
    def __init__(
        self, strings: Strings, qubits: int, before: Guess, after: Guess, deadline: Deadline
    ) -> None:
        self._strings, self._qubits, self._before, self._after = strings, qubits, before, after
        n, width, bits = strings.n, before.cut.width, before.cut.bits
        self._is_peel = after.cut.width < width
        self._cases = cases = list(ways(before, after.cut, strings))
        self.logic = logic = CaseLogic(deadline, len(cases))
        (last,) = logic.word([case.source.last for case in cases], 1)
        # The case gives the sign that a peel reads, and any bits by which the word is extended.
        self._free = [logic.new_input() for _ in range(bits - 1 if self._is_peel else bits)]
        self._word = list(self._free)
        if known := max(bits, after.cut.bits) - len(self._free):
            self._word += logic.word([_high_part(case, len(self._free)) for case in cases], known)
        older = [logic.new_input() for _ in range(n - width - 1)]
        self._found = [last, *older][: n - width]
        word = [logic.xor(bit, last) for bit in self._word[:bits]]
        data = [*word, *[FALSE] * (width - bits), *self._found]
        self.state = self._state(data, before, [case.source for case in cases])
        self.faults: list[int] = []
        """Functions that must be false."""

    def failure(self) -> Iterator[int]:
        """Yield a string that shows the state after the step to be wrong, if there is one."""
        logic, cases, free = self.logic, self._cases, len(self._free)
        faults = [*map(logic.xor, self.state, self._wanted()), *self.faults]
        reachable = None
        for fault in dict.fromkeys(faults):
            # Most steps are right for every word, and that is easier to show.
            if fault == FALSE or logic.satisfy([fault], ()) is None:
                continue
            reachable = self._reachable() if reachable is None else reachable
            index = logic.word(range(len(cases)), len(cases).bit_length())
            values = logic.satisfy([reachable, fault], [*self._free, *self._found, *index])
            if values is not None:
                case = cases[as_number(values[-len(index) :])]
                rank = (as_number(values[:free]) - case.lowest) % (1 << free)
                yield self._string(case, rank, found=as_number(values[free : -len(index)]))
                return

    def _string(self, case: Way, rank: int, found: int) -> int:
        """Return the string that goes this way, with this rank after the step and these bits."""
        width, weights = self._after.cut.width, self._strings.weights
        unfound = f_inverse(offsets(width)[case.target.weight] + rank, width) if width else 0
        if found.bit_count() + case.source.weight not in weights:
            # The solver knows nothing of the total weight, so choose other bits above the last.
            wanting = max(weights[0] - case.source.weight - case.source.last, 0)
            found = ((1 << wanting) - 1) << 1 | case.source.last
        return found << self._before.cut.width | case.target.last << width | unfound

    def _wanted(self) -> list[int]:
        logic, cases, cut = self.logic, self._cases, self._after.cut
        (top,) = logic.word([case.target.last for case in cases], 1)
        # The complement of word + added is (the complement of word) - added.
        added = [
            (cut.offsets[case.target.weight] - case.lowest) * (-1) ** case.target.last
            for case in cases
        ]
        word = [logic.xor(bit, top) for bit in self._word[: cut.bits]]
        *result, _ = logic.plus(word, logic.word(added, cut.bits))
        found = [top, *self._found] if self._is_peel else self._found
        data = [*result, *[FALSE] * (cut.width - cut.bits), *found]
        return self._state(data, self._after, [case.target for case in cases])

    def _state(self, data: list[int], guess: Guess, classes: Sequence[Class]) -> list[int]:
        ancillas = [guess.ancillas[among] for among in classes]
        negated = [function ^ (guess.negated >> qubit & 1) for qubit, function in enumerate(data)]
        return negated + self.logic.word(ancillas, self._qubits - len(data))

    def _reachable(self) -> int:
        """Return whether word - lowest, modulo the word's size, is less than the count."""
        logic, cases, width = self.logic, self._cases, len(self._free)
        assert all(case.size <= 1 << width for case in cases)
        *rank, _ = logic.plus(self._free, logic.word([-case.lowest for case in cases], width))
        gaps = logic.word([(1 << width) - case.size for case in cases], width)
        return logic.plus(rank, gaps)[-1] ^ TRUE


def _high_part(case: Way, bits: int) -> int:
    """Return the word without its low `bits`, which is the same for all its values in this case."""
    assert case.lowest >> bits == case.lowest + case.size - 1 >> bits
    return case.lowest >> bits
