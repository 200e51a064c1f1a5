"""Proofs that read the two lists of gates, and never run them."""

import numpy as np

from netgen.netlist import Netlist
from netgen.verify.methods.findings import Attempt, Equal, Finding, Witness
from netgen.verify.notation import Notation
from netgen.verify.question import Question
from netgen.verify.rotations import rotations_cancel

_SMALLEST_STATED_TOLERANCE = 1e-12
"""A smaller bound would depend on the machine's rounding."""
SHAPES_SAMPLED = "the samples are inputs of one wide gate, and the rest is proved"


def same_gates(question: Question, attempt: Attempt) -> Equal | None:
    """See whether the gates are the same, but for rounding in angles."""
    ours, theirs = (side.gates for side in question.netlists)
    if not ours.is_close_to(theirs):
        return None
    if not len(ours.angles) + len(theirs.angles):
        return Equal()
    # Changing one angle moves a state by at most that much.
    return Equal(tolerance=np.abs(ours.all_angles() - theirs.all_angles()).sum())


def rotations(question: Question, attempt: Attempt) -> Equal | None:
    """Cancel the T gates of Clifford+T circuits, as rotations about Pauli products."""
    circuit, reference = question.netlists
    return Equal() if rotations_cancel(circuit, reference, attempt.budget) else None


def gate_by_gate(question: Question, attempt: Attempt) -> Finding:
    """Check each gate against those that the writer put in its place.

    `formats.checking` has done so for all but the widest, which are settled here.
    """
    assert question.rewritings is not None
    rounding = question.rewritings.rounding
    result = Equal(tolerance=rounding and max(rounding, _SMALLEST_STATED_TOLERANCE))
    for shape, uses in question.rewritings.undecided.items():
        made, wanted = (Netlist.of(shape.qubits, g) for g in (shape.replacement, [shape.gate]))
        qubits, notation = list(range(shape.qubits)), Notation(width=shape.qubits)
        one_gate = Question(made, wanted, {}, qubits, notation=notation)
        part = attempt.settle(one_gate)
        if isinstance(part, Witness):
            said = f"the states are those of a gate with {len(shape.gate.controls)} controls"
            return part._replace(shown_on=one_gate, hints=(said,))
        if part.strength == "samples":
            result = Equal("samples", part.inputs, result.tolerance, (SHAPES_SAMPLED,))
        result = result._replace(tolerance=result.tolerance + uses * part.tolerance)
    return result
