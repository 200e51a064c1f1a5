"""Prove that a circuit, in any gate set, equals f with one phase on all inputs and outcomes.

The driver lifts the circuit, and for small n runs its NOTs on every input. Otherwise it calls
`_step_by_step`, which matches them with a circuit that is built afresh, and proves that one.
The same goes for the rank among fewer strings, and for a circuit with a control.
"""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from heapq import nlargest
from itertools import islice
from operator import itemgetter

from netgen.budget import Budget, current_deadline
from netgen.errors import Undecided
from netgen.logic.graph import FALSE, LogicGraph
from netgen.netlist import Gates, Netlist
from netgen.netlist.gates import flip
from netgen.netlist.substitute import expand_composites
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.schumacher.cross_check import function_for, question_about
from netgen.schumacher.designs import Design
from netgen.schumacher.designs.budgets import written_decoders, written_decoders_for
from netgen.schumacher.proof.cuts import has_steps
from netgen.schumacher.proof.references import Nots, match
from netgen.schumacher.proof.steps import Zero, failures, flips_of
from netgen.schumacher.proof.wide_gates import firing_inputs
from netgen.schumacher.rank_function import RankFunction
from netgen.schumacher.strings import Strings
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
_OTHER_DESIGN = f"above n = {EXHAUSTIVE_BITS}, only the lookup and shallow designs can be proved"


def prove(
    netlist: Netlist,
    n: int,
    inverse: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    weight: int | None = None,
    controlled: bool = False,
) -> Check:
    """Prove that a circuit takes |x, 0...0> to |f(x), 0...0> for all x, or find an x that fails.

    The circuit may be in any gate set, and may erase its ANDs by measurement. The proof covers
    phases and every outcome. `inverse`, `weight` and `controlled` are as in `Design`.

    Returns:
        A verdict whose strength is "proved", or one with a counterexample.

    Raises:
        NetgenError: If the circuit has fewer than n qubits, or `timeout` is not above 0.
        Undecided: If there is neither after `timeout` seconds. Above n = 20, that is also so for
            a circuit that does not come from the lookup or the shallow design.
    """
    function = function_for(netlist, n, inverse, weight, controlled)
    return ask(_provable(netlist, function), prove=True, timeout=timeout)


def verdict_on(circuit: Netlist | LogicGraph, function: RankFunction, prove: bool) -> Check:
    """Check a circuit against any function that a design computes, or prove it."""
    return ask((_provable if prove else question_about)(circuit, function), prove=prove)


def _provable(circuit: Netlist | LogicGraph, function: RankFunction) -> Question:
    """Return the question with the function's own proof, and with costlier samples."""
    question = question_about(circuit, function)
    computed = question.reference
    assert isinstance(computed, Computed)

    def telling_inputs(asked: Question, most: int) -> list[States]:
        sets = computed.samples(asked, most)
        if isinstance(asked.circuit, Netlist):
            starts = function.samples(_STRINGS_PER_WEIGHT)
            sets.append(firing_inputs(asked.circuit, function.width, starts))
        return sets

    proof = partial(_with_a_control if function.controlled else _step_by_step, function, circuit)
    return replace(
        question, reference=replace(computed, telling_inputs=telling_inputs, proof=proof)
    )


def _step_by_step(
    function: RankFunction, given: Netlist | LogicGraph, question: Question, attempt: Attempt
) -> Finding:
    """Prove a classical side right. `given` is the file's circuit, before any lifting."""
    if isinstance(question.circuit, LogicSide):
        return _through_the_default_design(function, question, attempt)
    strings, n, inverse = function.strings, function.strings.n, function.inverse
    netlist, nots = question.netlist, _nots(question)
    closest: list[tuple[int, Netlist]] = []
    for decoder in _decoders(strings, nots.qubits, given):
        found = match(nots, decoder, n, inverse)
        if found.is_equal:
            return _proved(decoder, strings, found.zeros)
        closest.append((found.shared, decoder))
        closest = nlargest(_REFERENCES_SWEPT, closest, key=itemgetter(0))
    if has_steps(netlist):
        # A circuit that no program writes today may still have the steps, marked by its blocks.
        # A permutation takes (x, 0) to (f(x), 0) exactly if its inverse takes (f(x), 0) to (x, 0).
        own = expand_composites(netlist if inverse else netlist.inverse())
        found_wrong = failures(own, strings, current_deadline())
        suspects = list(islice(found_wrong, _STEPS_SEARCHED_FOR_FAULTS))
        if not suspects:
            return Equal()
        witness = Witness(tuple(function.input_for(each) for each in suspects if each in strings))
        if replay(question, witness):  # A step may be unlike the design's, and still be right.
            return witness
    for _, decoder in closest:
        reference = reuse_ancillas(decoder if inverse else decoder.inverse())
        found = match(Nots.of(reference), decoder, n, inverse)
        if found.is_equal and reference.qubits <= nots.qubits:
            wider = Netlist(netlist.wires, reference.gates)
            link = attempt.settle(question.reduced_to(reference=wider))
            is_proved = isinstance(link, Equal) and link.strength != "samples"
            return _proved(decoder, strings, found.zeros) if is_proved else link
    raise Undecided(_OTHER_DESIGN)


def _with_a_control(
    function: RankFunction, given: Netlist | LogicGraph, question: Question, attempt: Attempt
) -> Finding:
    """Take the control for an ancilla. Left at 0 it changes nothing, and set to 1 it ranks."""
    strings, n = function.strings, function.strings.n
    idle, switch = _nots(question), flips_of(Netlist.of(n + 1, [flip(n)]))
    if not match(idle, Netlist.of(n, ()), n, True).is_equal:
        raise Undecided("with the control at 0, the gates are not seen to cancel")
    active = idle._replace(flips=[*switch, *idle.flips, *switch])
    # Moving the data aside takes n more qubits, and then only about 2n gates have the control.
    sizes = [idle.qubits - 1 - n, idle.qubits - 1]
    is_moved = sum(len(each) > 1 and (n in each or ~n in each) for each, _ in idle.flips) <= 2 * n
    for qubits in sizes if is_moved else reversed(sizes):
        for decoder in _decoders(strings, qubits, given) if qubits > n else ():
            found = match(active, decoder, n, function.inverse)
            if found.is_equal:
                return _proved(decoder, strings, found.zeros)
    raise Undecided(_OTHER_DESIGN)


def _nots(question: Question) -> Nots:
    netlist = question.netlist
    return Nots(flips_of(expand_composites(netlist)), netlist.qubits, len(question.compared))


def _decoders(strings: Strings, qubits: int, given: Netlist | LogicGraph) -> Iterator[Netlist]:
    measures = isinstance(given, Netlist) and given.qubits < len(given.wires)
    if strings.is_every:
        return written_decoders(strings.n, qubits, measures)
    return written_decoders_for(strings, qubits, measures)


def _through_the_default_design(
    function: RankFunction, question: Question, attempt: Attempt
) -> Finding:
    """Logic that was made from the default design is close enough to it for SAT sweeping."""
    n = function.strings.n
    logic, design = question.circuit, Design(n).netlist()
    assert isinstance(logic, LogicSide)
    design = design.inverse() if function.inverse else design
    width = max(logic.qubits, design.qubits)
    outputs = dict.fromkeys(range(width), (FALSE, FALSE)) | logic.outputs
    wide = Netlist(Netlist.of(width, ()).wires, design.gates)
    held, every = dict.fromkeys(range(n, width), 0), list(range(width))
    # With the ancillas left free, the proof need not show that they return to 0.
    for kept in ({}, held):
        miter = Question(LogicSide(logic.graph, outputs, width), wide, kept, every)
        if isinstance(link := sweep_miter(miter, Budget(attempt.budget.left)), Equal):
            about_design = question.reduced_to(circuit=wide, held=held, compared=every)
            return _step_by_step(function, design, about_design, attempt)
    return link


PROVED_DECODERS: deque[tuple[Strings, Gates, frozenset[Zero]]] = deque(maxlen=2)
"""A build proves several files against one decoder, which needs its proof only once."""


def _proved(decoder: Netlist, strings: Strings, zeros: frozenset[Zero]) -> Equal:
    if (strings, decoder.gates, zeros) not in PROVED_DECODERS:
        if next(failures(decoder, strings, current_deadline(), zeros), None) is not None:
            raise Undecided("the design that the circuit comes from could not be proved")
        PROVED_DECODERS.append((strings, decoder.gates, zeros))
    return Equal()
