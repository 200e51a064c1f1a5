"""Prove that a decoder with the steps of the lookup design computes the inverse of f.

A step takes each class of strings at one cut to a class at the next, by adding a constant. The
step's gates are run on symbols once, with the class as a symbol too, beside a plain ripple-carry
addition of those constants. Where the two give different formulas, a SAT solver compares them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from netgen import progress
from netgen.lifting.phases.rewriting import as_number
from netgen.logic.symbolic import FALSE, TRUE, Deadline, Flips
from netgen.netlist import Netlist
from netgen.schumacher.proof.cases import CaseLogic
from netgen.schumacher.proof.cuts import Class, Guess, guesses
from netgen.schumacher.reference import binomial, f_inverse, offsets

Zero = tuple[int, int]
"""A number of gates, and a qubit that is 0 after that many."""


class _Case(NamedTuple):
    """One way through a step. Before it, the word is one of `size` values from `lowest` on."""

    source: Class
    target: Class
    lowest: int
    size: int


def failures(
    decoder: Netlist, n: int, deadline: Deadline, zeros: Collection[Zero] = ()
) -> Iterator[int]:
    """Yield a string for each step that is not as in the design. If there is none, it is proved.

    The decoder, which has only NOTs, then takes |f(x), 0> to |x, 0> for all x, and the `zeros`
    hold on the way. A string that is yielded may still be decoded rightly. Raises `Undecided` at
    the deadline.
    """
    cuts, flips = guesses(decoder, n), flips_of(decoder)
    zeros_at = defaultdict(list)
    for place, qubit in zeros:
        zeros_at[place].append(qubit)
    with progress.step("proving", len(cuts) - 1) as shown:
        for before, after in pairwise(cuts):
            deadline.check()
            step = _Step(n, decoder.qubits, before, after, deadline)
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
        self, n: int, qubits: int, before: Guess, after: Guess, deadline: Deadline
    ) -> None:
        self._qubits, self._before, self._after = qubits, before, after
        self._width = width = after.cut.width
        self._is_peel = width < before.cut.width
        self._cases = cases = list(self._ways(n))
        self.logic = logic = CaseLogic(deadline, len(cases))
        (last,) = logic.word([case.source.last for case in cases], 1)
        self._word = [logic.new_input() for _ in range(width)]
        older = [logic.new_input() for _ in range(n - before.cut.width - 1)]
        self._found = [last, *older][: n - before.cut.width]
        sign = logic.word([_sign_bit(case, width) for case in cases], 1) if self._is_peel else []
        data = [*(logic.xor(bit, last) for bit in (*self._word, *sign)), *self._found]
        self.state = self._state(data, before, [case.source for case in cases])
        self.faults: list[int] = []
        """Functions that must be false."""

    def failure(self) -> Iterator[int]:
        """Yield a string that shows the state after the step to be wrong, if there is one."""
        logic, cases, width = self.logic, self._cases, self._width
        faults = [*map(logic.xor, self.state, self._wanted()), *self.faults]
        reachable = None
        for fault in dict.fromkeys(faults):
            # Most steps are right for every word, and that is easier to show.
            if fault == FALSE or logic.satisfy([fault], ()) is None:
                continue
            reachable = self._reachable() if reachable is None else reachable
            index = logic.word(range(len(cases)), len(cases).bit_length())
            values = logic.satisfy([reachable, fault], [*self._word, *self._found, *index])
            if values is not None:
                case = cases[as_number(values[-len(index) :])]
                rank = (as_number(values[:width]) - case.lowest) % (1 << width)
                start = offsets(width)[case.target.weight] if width else 0
                unfound = f_inverse(start + rank, width) if width else 0
                found = as_number(values[width : -len(index)]) << self._before.cut.width
                yield found | case.target.last << width | unfound
                return

    def _ways(self, n: int) -> Iterator[_Case]:
        before, width = self._before.cut, self._width
        for source in before.classes(n):
            for top in (0, 1) if self._is_peel else (0,):
                if count := binomial(width, source.weight - top):
                    # Strings whose top bit is 1 rank after all those whose top bit is 0.
                    lowest = before.offsets[source.weight] + top * binomial(width, source.weight)
                    yield _Case(source, Class(source.weight - top, top), lowest, count)

    def _wanted(self) -> list[int]:
        logic, cases, width = self.logic, self._cases, self._width
        (top,) = logic.word([case.target.last for case in cases], 1)
        # The complement of word + added is (the complement of word) - added.
        added = [
            (self._after.cut.offsets[case.target.weight] - case.lowest) * (-1) ** case.target.last
            for case in cases
        ]
        *result, _ = logic.plus(
            [logic.xor(bit, top) for bit in self._word], logic.word(added, width)
        )
        data = [*result, *[top] * self._is_peel, *self._found]
        return self._state(data, self._after, [case.target for case in cases])

    def _state(self, data: list[int], guess: Guess, classes: Sequence[Class]) -> list[int]:
        ancillas = [guess.ancillas[among] for among in classes]
        negated = [function ^ (guess.negated >> qubit & 1) for qubit, function in enumerate(data)]
        return negated + self.logic.word(ancillas, self._qubits - len(data))

    def _reachable(self) -> int:
        """Return whether word - lowest, modulo the word's size, is less than the count."""
        logic, cases, width = self.logic, self._cases, self._width
        *rank, _ = logic.plus(self._word, logic.word([-case.lowest for case in cases], width))
        gaps = logic.word([(1 << width) - case.size for case in cases], width)
        return logic.plus(rank, gaps)[-1] ^ TRUE


def _sign_bit(case: _Case, width: int) -> int:
    """Return bit `width`, which is the same for all the values that the word has in this case."""
    assert case.lowest >> width == case.lowest + case.size - 1 >> width
    return case.lowest >> width & 1
