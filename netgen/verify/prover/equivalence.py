"""Decide whether two circuits are equal on all inputs, with phases.

Each circuit is lifted to Boolean functions and phase terms. The outputs must be equal functions,
and the difference of the phase terms must be constant. If Hadamards remain, as in a circuit that
makes superpositions, one circuit followed by the inverse of the other is lifted instead.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from netgen import progress
from netgen.errors import Undecided
from netgen.lifting.diagrams import TooComplex
from netgen.lifting.elementary import HALF
from netgen.lifting.path_sum import Options, sum_paths
from netgen.lifting.phases.enumeration import differing_inputs
from netgen.lifting.phases.rewriting import Variation
from netgen.lifting.phases.sums import variation, variation_by_sat
from netgen.lifting.records import Lifted, totals
from netgen.logic.symbolic import TRUE, Deadline, Logic
from netgen.netlist import Gates, Netlist
from netgen.netlist.kinds import IS_UNITARY, KINDS
from netgen.verify.matching import Matched
from netgen.verify.prover.sweeping import differing_input

_MOST_CHEAP_GATES, _MOST_CHEAP_WORK = 120_000, 1_500_000
"""A cheap attempt takes a few seconds at most."""
_FULL_EFFORT = 20
_ENUMERATION_WORK = 1_000_000


class Decision(NamedTuple):
    """A proof of equality if there are no witnesses."""

    witnesses: tuple[int, ...] = ()
    """Basis inputs that show a difference: one for a flip, and several for a relative phase."""
    tolerance: float = 0.0
    """A bound on the distance between the two circuits' states, if angles were inexact."""


class NotLifted(Undecided):
    """A gate of one of the circuits has no Toffoli-level form."""


def decide(matched: Matched, deadline: Deadline | None = None) -> Decision:
    """Prove the circuits equal, or find inputs on which they differ.

    The values of classical bits are not compared. Without a deadline only a cheap attempt is made,
    which is bounded by work. Raises `Undecided` if there is no result.
    """
    circuit, reference = matched.circuit, matched.reference
    if deadline is None and len(circuit.gates) + len(reference.gates) > _MOST_CHEAP_GATES:
        raise Undecided("the circuits are too large for a quick proof")
    try:
        with progress.step("proving"):
            try:
                return _decide_by_lifting(matched, deadline)
            except NotLifted as error:
                return _decide_by_undoing(matched, deadline, error)
    except TooComplex:
        raise Undecided("there is no quick proof") from None


def lift_fully(
    netlist: Netlist, logic: Logic, inputs: Sequence[int], name: str, options: Options
) -> Lifted:
    """Return the path sum of a circuit. Raises `NotLifted`, naming a gate, if one stays."""
    lifted = sum_paths(netlist, logic, inputs, options)
    if lifted.stop < len(netlist.gates):
        raise Undecided("there is no quick proof")
    if lifted.opaque:
        index = min(opaque.source for opaque in lifted.opaque)
        gate = netlist.gates[index]
        wires = ", ".join(netlist.wires[wire].name for wire in gate.wires)
        raise NotLifted(
            f"gate {index + 1:,} of {name} ({KINDS[gate.kind].name} on {wires}) "
            "could not be lifted to Toffoli level"
        )
    return lifted


def phase_variation(
    logic: Logic, terms: dict[int, int], inputs: Sequence[int], is_cheap: bool = False
) -> Variation:
    """Decide whether phase terms sum to a constant. Only if `is_cheap` is `TooComplex` raised."""
    try:
        return variation(logic, terms, inputs, 1 if is_cheap else _FULL_EFFORT)
    except TooComplex:
        if is_cheap:
            raise
    return variation_by_sat(logic, terms, inputs)


def _decide_by_lifting(matched: Matched, deadline: Deadline | None) -> Decision:
    logic, held, is_cheap = Logic(deadline), matched.held, deadline is None
    inputs = [held[w] if w in held else logic.new_input() for w in range(matched.qubits)]
    # Against a circuit of plain Toffolis, plain Toffolis give the same formulas.
    classical = [each.gates for each in (matched.circuit, matched.reference) if each.is_classical]
    widen = all(gates.sizes().max(initial=0) > 3 for gates in classical if len(gates))
    options = Options(widen=widen, most_work=_MOST_CHEAP_WORK if is_cheap else math.inf)
    expected = lift_fully(matched.reference, logic, inputs, "the reference", options)
    options = options._replace(most_work=options.most_work - expected.work)
    actual = lift_fully(matched.circuit, logic, inputs, "the circuit", options)
    if witnesses := _differing_outputs(matched, actual, expected, is_cheap):
        return Decision(witnesses)
    phases = Variation()
    if not matched.has_garbage:
        undone = [(value, -angle) for value, angle in expected.phase().items()]
        terms = totals([*actual.phase().items(), *undone])
        phases = phase_variation(logic, terms, inputs, is_cheap)
    return Decision(phases.witnesses, actual.error + expected.error + phases.error)


def _decide_by_undoing(matched: Matched, deadline: Deadline | None, error: NotLifted) -> Decision:
    circuit, reference = matched.circuit, matched.reference
    is_unitary = all(IS_UNITARY[each.gates.kinds].all() for each in (circuit, reference))
    if matched.has_garbage or not is_unitary or circuit.is_classical or reference.is_classical:
        raise error
    both = replace(circuit, gates=Gates.join([circuit.gates, reference.gates.inverse()]), blocks=())
    nothing = replace(reference, gates=Gates.of(()), blocks=())
    try:
        return _decide_by_lifting(replace(matched, circuit=both, reference=nothing), deadline)
    except NotLifted:
        raise error from None


def _differing_outputs(
    matched: Matched, actual: Lifted, expected: Lifted, is_cheap: bool
) -> tuple[int, ...]:
    logic, inputs = actual.logic, actual.inputs
    differences = {
        qubit: actual.outputs[qubit] ^ expected.outputs[qubit] for qubit in matched.compared
    }
    unsettled = [qubit for qubit, difference in differences.items() if difference]
    if not unsettled:
        return ()
    # With a new variable as a factor, the sign is constant only if the difference is always 0.
    differs = logic.any_of(differences.values())
    if differs == TRUE:
        return (matched.first_input,)
    with suppress(TooComplex):
        probe = logic.new_input()
        terms = {logic.all_of((probe, differs)): HALF}
        found = differing_inputs(logic, terms, [*inputs, probe], _ENUMERATION_WORK)
        return tuple(state % (1 << matched.qubits) for state in found[1:])
    return differing_input(matched, actual, expected, unsettled, is_cheap)
