"""Turn a question about circuits that measure into one about simpler circuits.

If the simpler circuits are equal, so are the originals, and the prover can take the simpler ones.
The converse does not hold, because a measurement can erase a difference in phase.
"""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

import numpy as np

from netgen.errors import Undecided
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.kinds import IS_UNITARY
from netgen.netlist.substitute import splice
from netgen.verify.matching import swaps_for
from netgen.verify.measurements import (
    final_measurements,
    is_unitary,
    readout_of,
    without_finals,
    without_idle_bits,
    written_bits,
)
from netgen.verify.methods.findings import Attempt, Equal, Finding, Witness, loosened
from netgen.verify.methods.lifted import unitary_part
from netgen.verify.question import Question

_MOST_DEFERRED = 512
"""Each deferred measurement adds a qubit in superposition, which few methods get far with."""


def unmeasured(question: Question, attempt: Attempt) -> Finding | None:
    """Drop, lift or defer the measurements, and ask again."""
    if simpler := _before_readout(question):
        return attempt.settle(simpler)
    if not question.has_garbage and (finding := _as_unitary(question, attempt)):
        return finding
    simpler = _deferred(question)
    return attempt.settle(simpler) if simpler else None


def final_phases(question: Question, attempt: Attempt) -> Finding | None:
    """Ask whether the circuits differ only by phases that their final measurements erase.

    This is for states that are too large to measure in a simulator.
    """
    before = _before_readout(question)
    if not before or not all(map(is_unitary, before.netlists)):
        return None
    measured = {final.qubit for final in final_measurements(question.netlists[1])}
    is_all_measured = len(measured) == question.qubits
    if question.held or question.subset or question.has_garbage:
        return None
    if question.measured_only and not is_all_measured:
        return None
    finding = attempt.settle(_up_to_final_phases(before))
    if isinstance(finding, Equal):
        return finding if is_all_measured else None
    witness = attempt.settle(before)
    said = "the states shown are those before the final measurements"
    return (
        witness._replace(shown_on=before, hints=(said,)) if isinstance(witness, Witness) else None
    )


def _as_unitary(question: Question, attempt: Attempt) -> Finding | None:
    """Compare the qubits and the bits apart, if the reference acts alike on all its outcomes."""
    most_gates = None if attempt.prove else attempt.most_lifted
    circuit, reference = question.netlists
    if not (form := unitary_part(reference, question.held, most_gates)):
        return None
    qubits_only = question.reduced_to(reference=form.netlist, bits=(), measured_only=False)
    finding = loosened(attempt.settle(qubits_only), form.tolerance)
    if isinstance(finding, Witness) or not question.bits:
        return finding
    # Lifting erases only a measurement whose outcome is a fair coin, independent of all else.
    is_written_by_both = set(question.bits) <= written_bits(circuit) & written_bits(reference)
    if is_written_by_both and unitary_part(circuit, question.held, most_gates):
        return finding
    if question.subset or len(question.held) == question.qubits:
        return None
    # Both act as one unitary whatever they measure, so no outcome depends on the input.
    zeros = dict.fromkeys(range(question.qubits), 0) | question.held
    with suppress(Undecided):
        bits = attempt.settle(question.reduced_to(held=zeros))
        if isinstance(bits, Witness) or bits.strength == "samples":
            return bits
        return finding._replace(tolerance=max(finding.tolerance, bits.tolerance))
    return None


def _before_readout(question: Question) -> Question | None:
    """Drop final measurements that fill the same bits, and swap routed qubits into place."""
    finals = [final_measurements(side) for side in question.netlists]
    ours, theirs = map(readout_of, finals)
    if not ours or ours.keys() != theirs.keys():
        return None
    moves = {ours[bit]: theirs[bit] for bit in ours}
    if len(set(moves.values())) < len(moves) or any(moves[ours[b]] != theirs[b] for b in ours):
        return None
    is_in_place = ours == theirs and len({frozenset(f.qubit for f in s) for s in finals}) == 1
    if not (is_in_place or question.measured_only):
        return None
    circuit, reference = map(without_idle_bits, map(without_finals, question.netlists, finals))
    if not is_in_place:
        swaps = Gates.of(swaps_for(moves))
        circuit = replace(circuit, gates=Gates.join([circuit.gates, swaps]), blocks=())
    compared = sorted({*question.compared, *moves.values()})
    if question.measured_only and circuit.is_classical and reference.is_classical:
        compared = sorted(moves.values())
    bits = tuple(bit for bit in question.bits if bit not in ours)
    return question.reduced_to(
        circuit=circuit, reference=reference, compared=compared, bits=bits, measured_only=False
    )


def _deferred(question: Question) -> Question | None:
    """Give each measurement and reset a new qubit, which makes both circuits unitary.

    This is the principle of deferred measurement. The circuits get the same new qubits, so they
    must measure into each bit, and reset each qubit, the same number of times.
    """
    sides = question.netlists
    ours, theirs = (
        Counter(side.gates.last_operands()[~IS_UNITARY[side.gates.kinds]].tolist())
        for side in sides
    )
    if ours != theirs or not 0 < ours.total() <= _MOST_DEFERRED:
        return None
    events = [(wire, count) for wire in sorted(ours) for count in range(1, ours[wire] + 1)]
    new_qubits = {event: question.qubits + index for index, event in enumerate(events)}
    circuit, reference = (_with_deferred(side, new_qubits) for side in sides)
    added = list(new_qubits.values())
    kept = [new_qubits[bit, ours[bit]] for bit in question.bits] if question.has_garbage else added
    held = question.held | dict.fromkeys(added, 0)
    compared = question.compared + kept
    return Question(circuit, reference, held, compared, question.subset)


def _up_to_final_phases(question: Question) -> Question:
    """Ask whether two unitary circuits differ only by a diagonal gate at the end.

    That holds if the inverse of one, followed by the other, keeps every basis state. An idle
    garbage qubit is added, because phases between inputs do not count where there is garbage.
    """
    circuit, reference = question.netlists
    gates = Gates.join([reference.gates.inverse(), circuit.gates])
    wires = (*circuit.wires, Wire("idle"))
    sides = Netlist(wires, gates), Netlist(wires, Gates.of(()))
    return Question(*sides, {question.qubits: 0}, list(range(question.qubits)))


def _with_deferred(netlist: Netlist, new_qubits: dict[tuple[int, int], int]) -> Netlist:
    qubits, gates = netlist.qubits, netlist.gates
    counts: Counter[int] = Counter()

    def unitary_form(gate: Gate) -> list[Gate]:
        controls, target = [], gate.targets[-1]
        for control in gate.controls:
            wire = wire_of(control)
            holder = wire if wire < qubits else new_qubits.get((wire, counts[wire]))
            if holder is not None:
                controls.append(holder if control >= 0 else ~holder)
            elif control >= 0:  # A bit that has not been written is 0, so the gate never fires.
                controls = None  # type: ignore[assignment]
                break
        if IS_UNITARY[gate.kind]:
            return [] if controls is None else [gate._replace(controls=tuple(controls))]
        counts[target] += 1
        new, old = new_qubits[target, counts[target]], new_qubits.get((target, counts[target] - 1))
        if gate.kind is Kind.RESET:
            return [] if controls is None else [Gate(Kind.SWAP, tuple(controls), (target, new))]
        steps = [] if controls is None else [flip(new, *controls, gate.targets[0])]
        if old is not None and gate.controls:  # Where the condition fails, the old value stays.
            steps.append(flip(new, old))
            if controls is not None and ~old not in controls:
                steps.append(flip(new, *dict.fromkeys([*controls, old])))
        return steps

    is_changed = ~IS_UNITARY[gates.kinds]
    is_changed[gates.owners()[gates.wires() >= qubits]] = True
    indices = np.flatnonzero(is_changed)
    result = splice(netlist, indices, map(unitary_form, gates.take(indices)))
    added = (Wire(f"outcome{index}") for index in range(len(new_qubits)))
    return Netlist((*netlist.wires[:qubits], *added), result.gates)
