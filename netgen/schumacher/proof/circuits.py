"""Prove that a circuit, in any gate set, equals f with one phase on all inputs and outcomes.

The circuit is lifted, and its phase terms must sum to a constant. For small n its NOTs are then
run on every input. Otherwise they are matched with a circuit that is built afresh, which is proved
a step at a time. A difference is reported only once simulation of the circuit itself confirms it.
"""

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from heapq import nlargest
from itertools import islice

from netgen import progress
from netgen.arithmetic.numbers import whole_number
from netgen.errors import Undecided
from netgen.lifting.diagrams import TooComplex
from netgen.lifting.path_sum import Options
from netgen.logic.symbolic import FALSE, Deadline, Logic
from netgen.netlist import Gates, Netlist
from netgen.netlist.gates import flip
from netgen.netlist.substitute import expand_composites
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.schumacher.cross_check import all_cases, cases_for, check, require_room
from netgen.schumacher.designs.budgets import written_decoders
from netgen.schumacher.proof.cuts import has_steps
from netgen.schumacher.proof.references import Nots, match
from netgen.schumacher.proof.steps import Zero, failures
from netgen.schumacher.proof.wide_gates import firing_inputs
from netgen.schumacher.reference import f_inverse
from netgen.simulation.bitsliced import first_set, run_slices, to_slices
from netgen.verify import Check
from netgen.verify.cases import check_cases
from netgen.verify.matching import Matched
from netgen.verify.methods.findings import EXHAUSTIVE_BITS
from netgen.verify.proof import DEFAULT_TIMEOUT, checked_timeout
from netgen.verify.prover import decide
from netgen.verify.prover.equivalence import lift_fully, phase_variation
from netgen.verify.verdict import TOLERANCE

_STEPS_SEARCHED_FOR_FAULTS = 4
_REFERENCES_SWEPT = 2


@progress.step("proving")
def prove(
    netlist: Netlist, n: int, inverse: bool = False, timeout: float = DEFAULT_TIMEOUT
) -> Check:
    """Prove that a circuit takes |x, 0...0> to |f(x), 0...0> for all x, or find an x that fails.

    The circuit may be in any gate set, and may erase its ANDs by measurement. The proof covers
    phases and every outcome. With `inverse` the circuit should compute the inverse of f.

    Returns:
        A verdict whose strength is "proved", or one with a counterexample.

    Raises:
        NetgenError: If the circuit has fewer than n qubits, or `timeout` is not above 0.
        Undecided: If there is neither after `timeout` seconds. Above n = 20, that is also so for
            a circuit that does not come from the lookup or the shallow design.
    """
    n = whole_number(n, "n")
    require_room(netlist, n)
    proof = _Proof(netlist, n, bool(inverse), Deadline(checked_timeout(timeout)))
    try:
        return proof.verdict()
    except _Refuted as refuted:
        return refuted.check
    except Undecided as error:
        simulated = proof.simulated()
        if simulated and simulated.strength == "samples":
            raise Undecided(f"{error}. The circuit and f are {simulated}") from None
        return simulated.as_proof()


class _Refuted(Exception):
    def __init__(self, check: Check) -> None:
        self.check = check


class _Proof:
    """Each method returns if its part holds, and otherwise raises `_Refuted` or `Undecided`."""

    def __init__(self, netlist: Netlist, n: int, inverse: bool, deadline: Deadline) -> None:
        self._netlist, self._n, self._inverse, self._deadline = netlist, n, inverse, deadline
        self._simulated: Check | None = None

    def simulated(self) -> Check:
        if self._simulated is None:
            self._simulated = check(self._netlist, self._n, self._inverse)
        return self._simulated

    def verdict(self) -> Check:
        netlist = self._netlist
        if netlist.is_classical:
            self._require_simulation_passes()
            if self.simulated().strength == "samples":
                self._prove_nots(Nots.of(netlist))
            return Check.proved()
        nots, tolerance = self._lift()
        if tolerance > TOLERANCE:
            raise Undecided(f"the angles are exact only to within {tolerance:g}")
        if self._n <= EXHAUSTIVE_BITS:
            self._try_every_input(nots)
        else:
            self._prove_nots(nots)
        return Check.proved(phases=True, tolerance=tolerance)

    def _require_simulation_passes(self) -> None:
        if not self.simulated():
            raise _Refuted(self.simulated())

    def _look_for_faults(self) -> None:
        self._require_simulation_passes()
        self._try_inputs(firing_inputs(self._netlist, self._n, self._inverse))

    def _try_inputs(self, inputs: Iterable[int]) -> None:
        self._try_strings(f_inverse(x, self._n) if self._inverse else x for x in inputs)

    def _try_strings(self, strings: Iterable[int]) -> None:
        cases = cases_for(list(dict.fromkeys([0, *strings])), self._n, self._inverse)
        if not (result := check_cases(self._netlist, cases)):
            raise _Refuted(result)

    def _refute(self, inputs: Iterable[int]) -> None:
        self._try_inputs(inputs)
        raise Undecided("simulation does not confirm the prover's counterexample")

    def _lift(self) -> tuple[Nots, float]:
        """Return the NOTs of the circuit, once its phase is known to be constant."""
        logic, qubits = Logic(self._deadline), self._netlist.qubits
        inputs = [logic.new_input() if qubit < self._n else FALSE for qubit in range(qubits)]
        lifted = lift_fully(self._netlist, logic, inputs, "the circuit", Options(widen=False))
        try:
            phases = phase_variation(logic, lifted.phase(), inputs, is_cheap=True)
        except TooComplex:
            self._look_for_faults()
            phases = phase_variation(logic, lifted.phase(), inputs)
        if phases.witnesses:
            self._refute(phases.witnesses)
        if lifted.outcomes:
            raise Undecided(f"gate {min(lifted.outcomes.values()) + 1:,} is not a measured AND")
        return Nots(*lifted.checked_flips(), qubits), lifted.error + phases.error

    def _try_every_input(self, nots: Nots) -> None:
        cases = all_cases(self._n, self._inverse)
        gates = Gates.of(flip(target, *controls) for controls, target in nots.flips)
        circuit = replace(Netlist.of(nots.wires, ()), gates=gates)
        actual = run_slices(circuit, to_slices(cases.inputs, nots.wires))[: nots.qubits]
        if (wrong := first_set(actual ^ to_slices(cases.expected, nots.qubits))) is not None:
            self._refute([int(cases.inputs[wrong])])

    def _prove_nots(self, nots: Nots) -> None:
        netlist, n, inverse, deadline = self._netlist, self._n, self._inverse, self._deadline
        others: list[tuple[int, Netlist]] = []
        for decoder in written_decoders(n, netlist.qubits, netlist.qubits < len(netlist.wires)):
            found = match(nots, decoder, n, inverse, deadline)
            if found.is_equal:
                return _require_proved(decoder, n, found.zeros, deadline)
            others = nlargest(
                _REFERENCES_SWEPT, [*others, (found.shared, decoder)], key=lambda x: x[0]
            )
        self._look_for_faults()
        if netlist.is_classical and has_steps(netlist) and self._has_proved_steps():
            return None
        for _, decoder in others:
            reference = reuse_ancillas(decoder if inverse else decoder.inverse())
            found = match(Nots.of(reference), decoder, n, inverse, deadline)
            if found.is_equal and reference.qubits <= netlist.qubits:
                self._require_equal_to(reference)
                return _require_proved(decoder, n, found.zeros, deadline)
        raise Undecided(
            f"above n = {EXHAUSTIVE_BITS}, only the lookup and shallow designs can be proved"
        )

    def _has_proved_steps(self) -> bool:
        """A circuit that no program writes today may still have the steps, marked by its blocks."""
        # A permutation takes (x, 0) to (f(x), 0) exactly if its inverse takes (f(x), 0) to (x, 0).
        decoder = expand_composites(self._netlist if self._inverse else self._netlist.inverse())
        found = failures(decoder, self._n, self._deadline)
        if strings := list(islice(found, _STEPS_SEARCHED_FOR_FAULTS)):
            self._try_strings(strings)
        return not strings

    def _require_equal_to(self, reference: Netlist) -> None:
        qubits = self._netlist.qubits
        wider = Netlist(self._netlist.wires[:qubits], reference.gates)
        held = dict.fromkeys(range(self._n, qubits), 0)
        decision = decide(Matched(self._netlist, wider, held, list(range(qubits))), self._deadline)
        if decision.witnesses:
            self._refute(decision.witnesses)


PROVED_DECODERS: deque[tuple[int, Gates, frozenset[Zero]]] = deque(maxlen=2)
"""A build proves several files against one decoder, which needs its proof only once."""


def _require_proved(decoder: Netlist, n: int, zeros: frozenset[Zero], deadline: Deadline) -> None:
    if (n, decoder.gates, zeros) not in PROVED_DECODERS:
        if next(failures(decoder, n, deadline, zeros), None) is not None:
            raise Undecided("the design that the circuit comes from could not be proved")
        PROVED_DECODERS.append((n, decoder.gates, zeros))
