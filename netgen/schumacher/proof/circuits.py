"""Prove that a circuit, in any gate set, equals f with one phase on all inputs and outcomes.

The driver lifts the circuit, and for small n runs its NOTs on every input. Otherwise it calls
`_step_by_step`, which matches them with a circuit that is built afresh, and proves that one.
"""

from collections import deque
from dataclasses import replace
from functools import partial
from heapq import nlargest
from itertools import islice

from netgen.budget import Budget, current_deadline
from netgen.errors import Undecided
from netgen.logic.graph import FALSE, LogicGraph
from netgen.netlist import Gates, Netlist
from netgen.netlist.substitute import expand_composites
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.schumacher.cross_check import question_about_f, sampled_cases
from netgen.schumacher.designs import Design
from netgen.schumacher.designs.budgets import written_decoders
from netgen.schumacher.proof.cuts import has_steps
from netgen.schumacher.proof.references import Nots, match
from netgen.schumacher.proof.steps import Zero, failures, flips_of
from netgen.schumacher.proof.wide_gates import firing_inputs
from netgen.schumacher.reference import f
from netgen.simulation.bitsliced import States
from netgen.verify import Check
from netgen.verify.driver import DEFAULT_TIMEOUT, ask
from netgen.verify.methods.findings import EXHAUSTIVE_BITS, Attempt, Equal, Finding, Witness
from netgen.verify.methods.miter import sweep_miter
from netgen.verify.methods.simulation import replay
from netgen.verify.question import Question
from netgen.verify.sides import Computed, LogicSide

_STEPS_SEARCHED_FOR_FAULTS = 4
_REFERENCES_SWEPT = 2
_STRINGS_PER_WEIGHT = 2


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
    return ask(provable_question(netlist, n, inverse), prove=True, timeout=timeout)


def provable_question(circuit: Netlist | LogicGraph, n: int, inverse: bool) -> Question:
    """Return the question about f, with f's own proof and with costlier samples."""
    question = question_about_f(circuit, n, inverse)
    function = question.reference
    assert isinstance(function, Computed)
    n, inverse = function.width, bool(inverse)

    def telling_inputs(asked: Question, most: int) -> list[States]:
        sets = function.samples(asked, most)
        if isinstance(asked.circuit, Netlist):
            starts = sampled_cases(n, inverse, _STRINGS_PER_WEIGHT).inputs
            sets.append(firing_inputs(asked.circuit, n, starts))
        return sets

    proof = partial(_step_by_step, n, inverse, circuit)
    return replace(
        question, reference=replace(function, telling_inputs=telling_inputs, proof=proof)
    )


def _step_by_step(
    n: int, inverse: bool, given: Netlist | LogicGraph, question: Question, attempt: Attempt
) -> Finding:
    """Prove a classical side equal to f. `given` is the file's circuit, before any lifting."""
    if isinstance(question.circuit, LogicSide):
        return _through_the_default_design(n, inverse, question, attempt)
    netlist, qubits, deadline = question.netlist, len(question.compared), current_deadline()
    nots = Nots(flips_of(expand_composites(netlist)), netlist.qubits, qubits)
    measures = isinstance(given, Netlist) and given.qubits < len(given.wires)
    closest: list[tuple[int, Netlist]] = []
    for decoder in written_decoders(n, qubits, measures):
        found = match(nots, decoder, n, inverse, deadline)
        if found.is_equal:
            return _proved(decoder, n, found.zeros)
        closest = nlargest(_REFERENCES_SWEPT, [*closest, (found.shared, decoder)], key=_shared)
    if has_steps(netlist):
        # A circuit that no program writes today may still have the steps, marked by its blocks.
        # A permutation takes (x, 0) to (f(x), 0) exactly if its inverse takes (f(x), 0) to (x, 0).
        own = expand_composites(netlist if inverse else netlist.inverse())
        strings = list(islice(failures(own, n, deadline), _STEPS_SEARCHED_FOR_FAULTS))
        if not strings:
            return Equal()
        witness = Witness(tuple(f(string, n) if inverse else string for string in strings))
        if replay(question, witness):  # A step may be unlike the design's, and still be right.
            return witness
    for _, decoder in closest:
        reference = reuse_ancillas(decoder if inverse else decoder.inverse())
        found = match(Nots.of(reference), decoder, n, inverse, deadline)
        if found.is_equal and reference.qubits <= qubits:
            wider = Netlist(netlist.wires, reference.gates)
            link = attempt.settle(question.reduced_to(reference=wider))
            is_proved = isinstance(link, Equal) and link.strength != "samples"
            return _proved(decoder, n, found.zeros) if is_proved else link
    raise Undecided(
        f"above n = {EXHAUSTIVE_BITS}, only the lookup and shallow designs can be proved"
    )


def _through_the_default_design(
    n: int, inverse: bool, question: Question, attempt: Attempt
) -> Finding:
    """Logic that was made from the default design is close enough to it for SAT sweeping."""
    logic, design = question.circuit, Design(n).netlist()
    assert isinstance(logic, LogicSide)
    design = design.inverse() if inverse else design
    width = max(logic.qubits, design.qubits)
    outputs = dict.fromkeys(range(width), (FALSE, FALSE)) | logic.outputs
    wide = Netlist(Netlist.of(width, ()).wires, design.gates)
    held, every = dict.fromkeys(range(n, width), 0), list(range(width))
    # With the ancillas left free, the proof need not show that they return to 0.
    for kept in ({}, held):
        miter = Question(LogicSide(logic.graph, outputs, width), wide, kept, every)
        if isinstance(link := sweep_miter(miter, Budget(attempt.budget.left)), Equal):
            about_design = question.reduced_to(circuit=wide, held=held, compared=every)
            return _step_by_step(n, inverse, design, about_design, attempt)
    return link


def _shared(candidate: tuple[int, Netlist]) -> int:
    return candidate[0]


PROVED_DECODERS: deque[tuple[int, Gates, frozenset[Zero]]] = deque(maxlen=2)
"""A build proves several files against one decoder, which needs its proof only once."""


def _proved(decoder: Netlist, n: int, zeros: frozenset[Zero]) -> Equal:
    if (n, decoder.gates, zeros) not in PROVED_DECODERS:
        if next(failures(decoder, n, current_deadline(), zeros), None) is not None:
            raise Undecided("the design that the circuit comes from could not be proved")
        PROVED_DECODERS.append((n, decoder.gates, zeros))
    return Equal()
