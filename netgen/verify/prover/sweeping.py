"""Decide whether the NOTs of two lifted circuits give equal outputs, by SAT sweeping.

Both are run on symbols. Whenever the second is about to read a function that the first never had,
simulation suggests one that it equals, and rewriting or the solver confirms it. So the two runs
stay in step, and each question is small.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from heapq import nsmallest

from netgen.errors import Undecided
from netgen.lifting.diagrams import TooComplex
from netgen.lifting.elementary import HALF
from netgen.lifting.phases.rewriting import as_number, rewritten
from netgen.lifting.records import Lifted
from netgen.logic.symbolic import FALSE, TRUE, Logic, atoms_in, samples_of
from netgen.netlist.gates import wire_of
from netgen.simulation.bitsliced import from_words
from netgen.simulation.inputs import sampled_inputs
from netgen.verify.matching import Matched

_SIGNATURE_WORDS = 16
_CANDIDATES_TRIED, _CANDIDATES_KEPT = 3, 2_000
_CONFLICTS_PER_QUESTION, _REWRITING_PER_QUESTION = 2_000, 3_000
_CHEAP_FINAL_REWRITING, _FINAL_REWRITING = 500_000, 3_000_000
_CHEAP_QUESTIONS, _QUESTIONS_PER_FAILURE = 500, 50


def differing_input(
    matched: Matched, actual: Lifted, expected: Lifted, qubits: Sequence[int], is_cheap: bool
) -> tuple[int, ...]:
    """Return an input on which one of the qubits ends differently, or none if there is none.

    Raises `Undecided` at the deadline, and if `is_cheap`, `TooComplex` after a fixed effort.
    """
    if actual.outcomes or expected.outcomes:
        differs = actual.logic.any_of(actual.outputs[q] ^ expected.outputs[q] for q in qubits)
        conflicts = _CONFLICTS_PER_QUESTION if is_cheap else None
        values = actual.logic.satisfy([differs], actual.inputs, conflicts)
        return () if values is None else (as_number(values),)
    sweep = _Sweep(matched, Logic(actual.logic.deadline), is_cheap)
    wanted, found = sweep.run(expected, merge=False), sweep.run(actual, merge=True)
    for qubit in qubits:
        if lanes := wanted[qubit][1] ^ found[qubit][1]:
            return (sweep.sample(lanes.bit_length() - 1),)
    for qubit in qubits:
        difference = wanted[qubit][0] ^ found[qubit][0]
        # Diagrams suit long XORs of wide ANDs, as in two ESOPs, on which the solver is slow.
        with suppress(TooComplex):
            if not samples_of(difference):
                work = _CHEAP_FINAL_REWRITING if is_cheap else _FINAL_REWRITING
                if witnesses := sweep.varies_on(difference, work):
                    return witnesses
                continue
        conflicts = _CONFLICTS_PER_QUESTION if is_cheap else None
        if (values := sweep.logic.satisfy([difference], sweep.inputs, conflicts)) is not None:
            return (as_number(values),)
    return ()


class _Sweep:
    def __init__(self, matched: Matched, logic: Logic, is_cheap: bool) -> None:
        self.logic, held = logic, matched.held
        self.inputs = [held[w] if w in held else logic.new_input() for w in range(matched.qubits)]
        aims = [each for each in (matched.reference, matched.circuit) if each.is_classical]
        samples = sampled_inputs(matched.qubits, held, _SIGNATURE_WORDS, next(iter(aims), None))
        self._input_signatures = from_words(samples)
        self._ones = (1 << 64 * _SIGNATURE_WORDS) - 1
        self._questions_left = _CHEAP_QUESTIONS if is_cheap else float("inf")
        self._may_rewrite = True
        self._settled: dict[int, int] = {}
        """For each function met, without its constant, the one that stands for it."""
        self._lookalikes: defaultdict[int, list[int]] = defaultdict(list)

    def sample(self, lane: int) -> int:
        return as_number(signature >> lane & 1 for signature in self._input_signatures)

    def varies_on(self, function: int, work: int) -> tuple[int, ...]:
        """Return inputs among which a function differs. Once this has failed, it fails at once."""
        may_rewrite, self._may_rewrite = self._may_rewrite, False
        if not may_rewrite:
            raise TooComplex
        witnesses = rewritten(self.logic, {function: HALF}, self.inputs, work).witnesses
        self._may_rewrite = True
        return witnesses

    def run(self, lifted: Lifted, merge: bool) -> list[tuple[int, int]]:
        """Return each qubit's final function, and its signature: its values on the samples."""
        logic, ones, qubits = self.logic, self._ones, len(self.inputs)
        flips, wires = lifted.checked_flips()
        scratch = [FALSE] * (wires - qubits)
        functions, signatures = [*self.inputs, *scratch], [*self._input_signatures, *scratch]
        for wire in range(qubits):
            self._remember(functions[wire], signatures[wire])
        for controls, target in flips:
            logic.deadline.check()
            factors, signature = [], ones
            for control in controls:
                wire, negation = wire_of(control), control < 0
                if merge and len(controls) > 1:
                    functions[wire] = self._settle(functions[wire], signatures[wire])
                factors.append(functions[wire] ^ negation)
                signature &= ~signatures[wire] if negation else signatures[wire]
            functions[target] = logic.xor(functions[target], logic.all_of(factors))
            signatures[target] ^= signature
            if not merge:
                self._remember(functions[target], signatures[target])
        if merge:
            functions = list(map(self._settle, functions[:qubits], signatures))
        return list(zip(functions[:qubits], signatures, strict=False))

    def _remember(self, function: int, signature: int) -> None:
        if function & ~TRUE not in self._settled:
            self._settled[function & ~TRUE] = function & ~TRUE
            negation = signature & 1
            self._lookalikes[signature ^ self._ones * negation].append(function ^ negation)

    def _settle(self, function: int, signature: int) -> int:
        bare = function & ~TRUE
        if bare not in self._settled:
            self._settled[bare] = bare
            negation = signature & 1
            lookalikes = self._lookalikes[signature ^ self._ones * negation][-_CANDIDATES_KEPT:]
            for candidate in nsmallest(
                _CANDIDATES_TRIED, lookalikes, key=lambda other: atoms_in(other ^ function)
            ):
                if self._is_zero(candidate ^ negation ^ function):
                    self._settled[bare] = candidate ^ negation ^ function & TRUE
                    break
        return self._settled[bare] ^ function & TRUE

    def _is_zero(self, function: int) -> bool:
        if samples_of(function):
            return False
        self._questions_left -= 1
        if self._questions_left < 0:
            raise TooComplex
        with suppress(TooComplex):  # It is 0 on the samples, so if it is constant, it is 0.
            terms = {function: HALF}
            return not rewritten(self.logic, terms, (), _REWRITING_PER_QUESTION).witnesses
        try:
            return self.logic.satisfy([function], (), _CONFLICTS_PER_QUESTION) is None
        except Undecided:
            self.logic.deadline.check()
            self._questions_left -= _QUESTIONS_PER_FAILURE
            return False
