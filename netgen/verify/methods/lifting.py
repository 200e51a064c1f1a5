"""Settle a question by lifting its circuits to Boolean functions and phase terms.

Two circuits are equal if their outputs are equal functions, and the difference of their phase terms
is constant. If Hadamards remain, as in a circuit that makes superpositions, one circuit followed by
the inverse of the other is lifted instead. Against a function, the circuit's own phase must be
constant, and its NOTs then make a classical question.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from netgen.budget import SECOND, Budget, OutOfTime
from netgen.errors import Undecided
from netgen.lifting.diagrams import TooComplex
from netgen.lifting.elementary import HALF
from netgen.lifting.path_sum import Options, sum_paths
from netgen.lifting.phases.enumeration import differing_inputs
from netgen.lifting.phases.rewriting import Variation, as_number, rewritten
from netgen.lifting.phases.sums import variation, variation_by_sat
from netgen.lifting.records import Lifted, totals
from netgen.logic.sat.parity_graph import ParityGraph
from netgen.logic.symbolic import FALSE, TRUE, Logic, samples_of
from netgen.netlist import Gates, Netlist
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.kinds import KINDS
from netgen.verify.measurements import is_unitary
from netgen.verify.methods.findings import (
    EXHAUSTIVE_BITS,
    Attempt,
    Equal,
    Finding,
    Witness,
    loosened,
)
from netgen.verify.methods.miter import sweep_miter
from netgen.verify.question import Question
from netgen.verify.sides import LogicSide
from netgen.verify.verdict import TOLERANCE

_WORK_PER_STEP, _LEAST_WORK_PER_GATE = 2, 25
"""What a step of lifting costs a budget, and what a gate does at the least, in microseconds."""
_PATIENT_EFFORT = 20
"""Multiplies the work of rewriting phases, before they go to the solver, which is slow on them."""
_USUAL_WORK, _PATIENT_WORK = 3 * SECOND, 10 * SECOND
"""The most that one way of comparing outputs is given, before the next gets its turn."""
_WORK_PER_BLOCK, _WORK_PER_REWRITING_STEP = 3, 2
"""What a step of enumeration, and one on decision diagrams, cost a budget."""
_CONFLICTS = 2_000


class NotLifted(Undecided):
    """A gate of one of the circuits has no Toffoli-level form."""


class _DependsOnOutcome(Undecided):
    pass


def lift_both(question: Question, attempt: Attempt) -> Finding | None:
    """Compare the circuits' Boolean functions and phase terms."""
    if question.bits or _LEAST_WORK_PER_GATE * question.gates > attempt.budget.left:
        return None
    try:
        return _compare_lifted(question, attempt)
    except NotLifted as error:
        with suppress(NotLifted):
            if undone := _one_undoing_the_other(question):
                return _compare_lifted(undone, attempt)
        raise error from None


def lift_first(question: Question, attempt: Attempt) -> Finding | None:
    """Prove a lowered circuit's phase constant, and ask about its NOTs."""
    may_be_proved = attempt.prove or isinstance(question.reference, LogicSide)
    if not may_be_proved and question.input_count > 1 << EXHAUSTIVE_BITS:
        return None
    if _LEAST_WORK_PER_GATE * question.gates > attempt.budget.left:
        return None
    lifted = _lift(question.netlist, "the circuit", *_symbols(question), False, attempt.budget)
    phases = Variation()
    if question.compares_phases:
        phases = _variation(lifted, _relative_phase(lifted), attempt)
    if phases.witnesses:
        return Witness(phases.witnesses)
    tolerance = _rounding(lifted.error + phases.error)
    if lifted.outcomes:
        classical = question.reduced_to(circuit=_as_logic(question, lifted))
    else:
        (nots,), held = _as_nots(question, lifted)
        classical = question.reduced_to(circuit=nots, held=held)
    return loosened(attempt.settle(classical), tolerance)


def _compare_lifted(question: Question, attempt: Attempt) -> Finding:
    (circuit, reference), (logic, inputs) = question.netlists, _symbols(question)
    # Against a circuit of plain Toffolis, plain Toffolis give the same formulas.
    classical = [each.gates for each in question.netlists if each.is_classical]
    widen = all(gates.sizes().max(initial=0) > 3 for gates in classical if len(gates))
    budget = Budget(attempt.budget.left)
    expected = _lift(reference, "the reference", logic, inputs, widen, budget)
    actual = _lift(circuit, "the circuit", logic, inputs, widen, budget)
    if witnesses := _differing_outputs(question, actual, expected, attempt):
        return Witness(witnesses)
    phases = Variation()
    if not question.has_garbage:
        undone = [(value, -angle) for value, angle in _relative_phase(expected).items()]
        phases = _variation(actual, totals([*_relative_phase(actual).items(), *undone]), attempt)
    if phases.witnesses:
        return Witness(phases.witnesses)
    return Equal(tolerance=_rounding(actual.error + expected.error + phases.error))


def _one_undoing_the_other(question: Question) -> Question | None:
    circuit, reference = question.netlists
    if question.has_garbage or any(s.is_classical or not is_unitary(s) for s in question.netlists):
        return None
    both = replace(circuit, gates=Gates.join([circuit.gates, reference.gates.inverse()]), blocks=())
    nothing = replace(reference, gates=Gates.of(()), blocks=())
    return question.reduced_to(circuit=both, reference=nothing)


def _symbols(question: Question) -> tuple[Logic, list[int]]:
    logic, held = Logic(), question.held
    return logic, [held[q] if q in held else logic.new_input() for q in range(question.qubits)]


def _lift(
    netlist: Netlist, name: str, logic: Logic, inputs: Sequence[int], widen: bool, budget: Budget
) -> Lifted:
    """Return the path sum of a circuit. Raises `NotLifted`, naming a gate, if one stays."""
    options = Options(widen=widen, most_work=budget.left / _WORK_PER_STEP)
    lifted = sum_paths(netlist, logic, inputs, options)
    budget.spend(_WORK_PER_STEP * lifted.work)
    if lifted.stop < len(netlist.gates):
        raise Undecided(f"{name} could not be lifted with the work allowed")
    if lifted.opaque:
        index = min(opaque.source for opaque in lifted.opaque)
        gate = netlist.gates[index]
        wires = ", ".join(netlist.wires[wire].name for wire in gate.wires)
        raise NotLifted(
            f"gate {index + 1:,} of {name} ({KINDS[gate.kind].name} on {wires}) "
            "could not be lifted to Toffoli level"
        )
    return lifted


def _rounding(error: float) -> float:
    if error > TOLERANCE:
        raise Undecided(f"the angles are exact only to within {error:g}")
    return error


def _relative_phase(lifted: Lifted) -> dict[int, int]:
    """Return the phase terms, less those of the first input on the same measurement outcomes.

    A phase that depends on the outcomes alone is a global phase of each run, and cannot be seen.
    """
    terms = lifted.phase()
    if not lifted.outcomes:
        return terms
    at_zero = lifted.logic.with_inputs_at_0(list(terms), kept=lifted.outcomes)
    return totals(
        [*terms.items(), *zip(at_zero, (-angle for angle in terms.values()), strict=True)]
    )


def _variation(lifted: Lifted, terms: dict[int, int], attempt: Attempt) -> Variation:
    """Decide whether phase terms sum to a constant."""
    effort = _PATIENT_EFFORT if attempt.is_patient else 1
    with suppress(TooComplex):
        return variation(lifted.logic, terms, lifted.inputs, effort)
    if not attempt.is_patient:
        raise Undecided("the phases could not be compared with the work allowed")
    return variation_by_sat(lifted.logic, terms, lifted.inputs)


def _as_logic(question: Question, lifted: Lifted) -> LogicSide:
    """Return the compared outputs of a circuit whose measurements lifting could not remove.

    The NOTs are run with every outcome at 0, both as logic and as formulas. An output that has one
    of those formulas on all outcomes is that logic.
    """
    graph, formulas, literals = (
        ParityGraph(),
        defaultdict[int, int](int),
        defaultdict[int, int](int),
    )
    for qubit in range(question.qubits):
        formulas[qubit], literals[qubit] = lifted.inputs[qubit], graph.add_input(f"x{qubit}")
    for _, target, controls in lifted.ordered_flips():
        read = [(wire_of(control), control < 0) for control in controls]
        formulas[target] ^= lifted.logic.product(formulas[w] ^ negated for w, negated in read)[0]
        change = graph.all_of(sorted(literals[wire] ^ negated for wire, negated in read))
        literals[target] = graph.xor(literals[target], change)
    known = {formulas[wire]: literals[wire] for wire in formulas} | {FALSE: FALSE, TRUE: TRUE}
    if any(lifted.outputs[qubit] not in known for qubit in question.compared):
        raise _DependsOnOutcome("an output may depend on the outcome of a measurement")
    outputs = {qubit: (known[lifted.outputs[qubit]], FALSE) for qubit in question.compared}
    return LogicSide(graph, outputs, question.qubits)


def _as_nots(question: Question, *sides: Lifted) -> tuple[list[Netlist], dict[int, int]]:
    """Return the NOTs of lifted circuits, and the held inputs with their scratch wires added."""
    checked = [side.checked_flips() for side in sides]
    width = max(wires for _, wires in checked)
    empty = Netlist.of(width, ())
    netlists = [
        replace(empty, gates=Gates.of(flip(target, *controls) for controls, target in flips))
        for flips, _ in checked
    ]
    return netlists, question.held | dict.fromkeys(range(question.qubits, width), 0)


def _differing_outputs(
    question: Question, actual: Lifted, expected: Lifted, attempt: Attempt
) -> tuple[int, ...]:
    """Return inputs among which some output differs, or none if the outputs are equal."""
    logic, inputs = actual.logic, actual.inputs
    differences = {q: actual.outputs[q] ^ expected.outputs[q] for q in question.compared}
    unsettled = [qubit for qubit, difference in differences.items() if difference]
    if not unsettled:
        return ()
    differs = logic.any_of(differences.values())
    if differs == TRUE:
        return (question.first_input,)
    # With a new variable as a factor, a sign is constant only if the difference is always 0.
    probe, work = logic.new_input(), int(min(_USUAL_WORK, attempt.budget.left))
    with suppress(TooComplex):
        terms = {logic.all_of((probe, differs)): HALF}
        return differing_inputs(logic, terms, [*inputs, probe], work // _WORK_PER_BLOCK)[1:]
    if attempt.budget.left < SECOND and not question.netlists[1].gates:
        # This is a quick check of ancillas. The solver would have no second circuit to match.
        raise Undecided("the outputs could not be compared with the work allowed")
    if actual.outcomes or expected.outcomes:
        try:
            sides = _as_logic(question, actual), _as_logic(question, expected)
        except _DependsOnOutcome:
            values = logic.satisfy([differs], inputs, None if attempt.is_patient else _CONFLICTS)
            return () if values is None else (as_number(values),)
        miter = Question(*sides, question.held, unsettled)
    else:
        (circuit, reference), held = _as_nots(question, actual, expected)
        miter = Question(circuit, reference, held, unsettled)
    try:
        return _swept(miter, Budget(work))
    except OutOfTime:
        raise
    except Undecided:
        pass
    # Decision diagrams suit long XORs of wide ANDs, as in two ESOPs, on which the solver is slow.
    steps = int(min(_PATIENT_WORK, attempt.budget.left)) // _WORK_PER_REWRITING_STEP
    with suppress(TooComplex):
        for qubit in unsettled:
            difference = differences[qubit]
            if witnesses := rewritten(logic, {difference: HALF}, inputs, steps).witnesses:
                return witnesses
            if samples_of(difference):  # It is constant, so one sample tells whether it is 0.
                return (question.first_input,)
        return ()
    return _swept(miter, Budget(math.inf if attempt.is_patient else 0))


def _swept(miter: Question, budget: Budget) -> tuple[int, ...]:
    finding = sweep_miter(miter, budget)
    return finding.inputs if isinstance(finding, Witness) else ()
