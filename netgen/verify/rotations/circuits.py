"""Write a Clifford+T circuit as a product of rotations, and make the changes that hints suggest.

A hint says which rotations the optimiser gathered at one point, and what it put in their place.
The change is made only if they commute with all that they pass, and if both sets multiply to the
same operator. So the product equals the circuit whatever the hints say.
"""

from collections.abc import Iterable, Sequence

from netgen.budget import Budget, check_time
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.kinds import IS_UNITARY
from netgen.netlist.substitute import expand_composites
from netgen.optimiser.stages import Hint, Replacement
from netgen.verify.rotations.commuting_turns import as_clifford
from netgen.verify.rotations.product import Pauli, RotationProduct, Turn, turns_of

_MOST_QUBITS, _MOST_ROTATIONS = 5_000, 40_000
"""The table of which rotations commute then takes 100 MB."""
WORK_PER_GATE, _WORK_PER_TURN_MOVED, _WORK_PER_TURN_REPLACED = 10, 20, 100
"""As measured, in the units of a budget."""


def as_product(
    netlist: Netlist, budget: Budget, hints: Sequence[Hint] = ()
) -> RotationProduct | None:
    """Return None if a gate is outside Clifford+T, a hint is wrong, or the budget runs out."""
    if netlist.qubits > _MOST_QUBITS or not IS_UNITARY[netlist.gates.kinds].all():
        return None
    gates = expand_composites(netlist).gates
    if gates.wires().max(initial=-1) >= netlist.qubits or gates.sizes().max(initial=0) > 3:
        return None
    if not budget.affords(WORK_PER_GATE * len(gates)):
        return None
    product, done = RotationProduct(netlist.qubits), 0
    for start, stop, replacements in [*hints, Hint(len(gates), len(gates), ())]:
        if not done <= start <= stop <= len(gates):
            return None
        inside = _turns(gates.slice(start, stop))
        if inside is None or not _apply_gates(product, gates.slice(done, start), budget):
            return None
        changed = _changed(inside, replacements, netlist.qubits, budget)
        if changed is None or not _apply(product, changed, budget):
            return None
        done = stop
    return product


def _turns(gates: Iterable[Gate]) -> list[Turn] | None:
    turns: list[Turn] = []
    for gate in gates:
        check_time()
        if (own := turns_of(gate)) is None:
            return None
        turns += own
    return turns


def _apply_gates(product: RotationProduct, gates: Iterable[Gate], budget: Budget) -> bool:
    for gate in gates:
        check_time()
        if gate.kind is Kind.H and not gate.controls:
            product.hadamard(gate.targets[0])
        elif gate.kind is Kind.X and len(gate.controls) == 1 and gate.controls[0] >= 0:
            product.cnot(gate.controls[0], gate.targets[0])
        elif (turns := turns_of(gate)) is None or not _apply(product, turns, budget):
            return False
    return True


def _apply(product: RotationProduct, turns: list[Turn], budget: Budget) -> bool:
    for pauli, eighths in turns:
        check_time()
        is_affordable = eighths % 2 == 0 or budget.affords(product.work_per_scan)
        if not is_affordable or len(product.blocked_by) > _MOST_ROTATIONS:
            return False
        product.turn(pauli, eighths)
    return True


def _changed(
    turns: list[Turn], replacements: Sequence[Replacement], qubits: int, budget: Budget
) -> list[Turn] | None:
    """Move the even turns in front of the odd ones, and make the replacements among the latter."""
    moved, even, odd_eighths = RotationProduct(qubits), [], []
    for pauli, eighths in turns:
        if eighths % 2:
            moved.append(pauli)
            odd_eighths.append(eighths)
        else:
            moved.turn(pauli, eighths)
            even.append((pauli, eighths))
    budget.spend(_WORK_PER_TURN_MOVED * len(turns) + len(odd_eighths) * moved.work_per_scan)
    rest = list(zip(map(moved.pauli, moved.blocked_by), odd_eighths, strict=True))
    for replacement in replacements:
        check_time()
        work = len(replacement.removed) * (_WORK_PER_TURN_REPLACED + len(rest) / 10)
        if not budget.affords(work) or (result := _replaced(rest, replacement, qubits)) is None:
            return None
        rest = result
    return even + rest


def _replaced(turns: list[Turn], replacement: Replacement, qubits: int) -> list[Turn] | None:
    removed, point = set(replacement.removed), replacement.point
    added = [(Pauli(x, z, phase % 4), eighths % 8) for x, z, phase, eighths in replacement.added]
    if not (removed <= set(range(len(turns))) and 0 <= point <= len(turns)):
        return None
    if not all(_is_observable(pauli, qubits) for pauli, _ in added):
        return None
    for index in removed:
        passed = range(index, point) if index < point else range(point, index)
        pauli = turns[index][0]
        if not all(other in removed or pauli.commutes_with(turns[other][0]) for other in passed):
            return None
    old = [turns[index] for index in sorted(removed)]
    difference = as_clifford(_in_eighths([*old, *((pauli, -eighths) for pauli, eighths in added)]))
    if difference is None or any(eighths % 8 for _, eighths in difference):
        return None
    before = [turn for index, turn in enumerate(turns[:point]) if index not in removed]
    after = [turn for index, turn in enumerate(turns[point:], point) if index not in removed]
    return before + added + after


def _is_observable(pauli: Pauli, qubits: int) -> bool:
    """Return whether a Pauli is Hermitian, is not the identity, and keeps to the qubits."""
    fits = min(pauli.x, pauli.z) >= 0 and 0 < pauli.x | pauli.z < 1 << qubits
    return fits and (pauli.x & pauli.z).bit_count() % 2 == pauli.phase % 2


def _in_eighths(turns: list[Turn]) -> list[Turn]:
    """Write each turn as turns of one eighth, all forwards or all backwards."""
    single: list[Turn] = []
    for pauli, eighths in turns:
        if eighths % 8 <= 4:
            single += [(pauli, 1)] * (eighths % 8)
        else:
            single += [(pauli, -1)] * (-eighths % 8)
    return single
