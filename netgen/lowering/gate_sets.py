"""Rewrite a netlist, gate by gate, in a smaller set of gates.

Every controlled gate first becomes NOTs with controls and one-qubit gates. Wide NOTs are then
decomposed on borrowed qubits, and Toffolis last. Measurements and resets stay as they are, and a
gate's classical conditions pass to every gate that replaces it.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from netgen.errors import NetgenError
from netgen.lowering.controlled_gates import in_terms_of_nots
from netgen.lowering.multi_controlled import as_toffolis, exact_plan, in_x_basis
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.counts import is_plain_not
from netgen.netlist.gates import flip, one_qubit, turn, wire_of
from netgen.netlist.substitute import COMPOSITE_KINDS, KEEP, expand_composites, splice, substitute

GATE_SETS = ("toffoli", "cx", "clifford+t")

Rule = Callable[[Gate, list[int]], list[Gate]]
"""Rewrites a gate, given wires that it does not touch."""

_ALL_BUT_RCCX = [kind for kind in COMPOSITE_KINDS if kind is not Kind.RCCX]
_IS_ROOT_OF_NOT = np.array([kind in (Kind.V, Kind.VDG) for kind in Kind])


def require_gate_set(name: str) -> None:
    """Raise `NetgenError` unless `name` is one of `GATE_SETS`."""
    if name not in GATE_SETS:
        raise NetgenError(f"unknown gate set {name!r}; choose from {', '.join(GATE_SETS)}")


def lower(netlist: Netlist, gate_set: str) -> Netlist:
    """Decompose every gate, on the same qubits and exactly up to a global phase.

    Args:
        netlist: Any circuit. Measurements, resets and conditions are kept.
        gate_set: "cx" for CNOTs and any one-qubit gates, or "clifford+t".

    Returns:
        The lowered circuit, with no optimisation across gates.

    Raises:
        NetgenError: Clifford+T cannot express an angle, or a wide gate has no qubit to borrow.
    """
    require_gate_set(gate_set)
    netlist = _lower_wide_nots(lower_to_nots(netlist), any_angle=gate_set == "cx")
    netlist = expand_composites(netlist)  # Before the Toffolis multiply the gates.
    is_toffoli = is_plain_not(netlist, controls=2)
    netlist = substitute(netlist, np.where(is_toffoli, 0, KEEP), [Gates.of(exact_toffoli(0, 1, 2))])
    if netlist.qubits < len(netlist.wires):
        is_conditional_toffoli = netlist.quantum_controls() == 2
        netlist = rewrite(netlist, is_conditional_toffoli, lambda g, _: exact_toffoli(*g.wires))
    if gate_set == "clifford+t":
        netlist = rewrite(netlist, netlist.gates.kinds == Kind.U, _as_clifford_t)
    return netlist


def lower_to_nots(netlist: Netlist) -> Netlist:
    """Return an equal netlist of one-qubit gates, RCCX, and NOTs with positive controls."""
    has_controls = netlist.gates.control_counts() > 0
    only_bare_rccx = not (has_controls & (netlist.gates.kinds == Kind.RCCX)).any()
    netlist = expand_composites(netlist, _ALL_BUT_RCCX if only_bare_rccx else COMPOSITE_KINDS)
    netlist = positive_controls(netlist)
    kinds, controls = netlist.gates.kinds, netlist.quantum_controls()
    is_conditional_cz = (kinds == Kind.Z) & (controls == 1) & (netlist.gates.sizes() > 2)
    chosen = ((kinds != Kind.X) & (controls > 0) & ~is_conditional_cz) | _IS_ROOT_OF_NOT[kinds]
    return rewrite(netlist, chosen, in_terms_of_nots)


def _lower_wide_nots(netlist: Netlist, any_angle: bool) -> Netlist:
    """Each gate takes the wires it may borrow as extra operands, so that few patterns serve all."""
    rule = partial(wide_not, any_angle=any_angle)
    controls = netlist.quantum_controls()
    is_conditional = (controls > 2) & (controls < netlist.gates.control_counts())
    if is_conditional.any():
        netlist = rewrite(netlist, is_conditional, rule)
        controls = netlist.quantum_controls()
    indices = np.flatnonzero(controls > 2)
    sizes, pattern_of = np.unique(controls[indices], return_inverse=True)
    patterns = [
        Gates.of(rule(flip(size, *range(size)), list(range(size + 1, netlist.qubits)[:size])))
        for size in sizes.tolist()
    ]
    choices = np.full(len(controls), KEEP, dtype=np.int64)
    choices[indices] = pattern_of

    def padded(gate: Gate) -> list[Gate]:
        *others, last = *gate.wires, *islice(idle_wires(gate, netlist.qubits), len(gate.controls))
        return [flip(last, *others)]

    wider = splice(netlist, indices, map(padded, netlist.gates.take(indices)))
    return substitute(wider, choices, patterns)


def wide_not(gate: Gate, idle: list[int], any_angle: bool) -> list[Gate]:
    """Return the decomposition of a NOT with three or more positive controls.

    Raises `NetgenError` if that needs an idle wire and there is none.
    """
    if not idle and not any_angle:
        raise NetgenError(
            f"a gate with {len(gate.controls)} controls spans every qubit, and Clifford+T cannot "
            "make that without one more; use --ancillas 1"
        )
    plan = exact_plan(len(gate.controls), len(idle), any_angle)
    return plan.build(gate.controls, gate.targets[0], idle)


def exact_toffoli(a: int, b: int, target: int) -> list[Gate]:
    """Return a Toffoli as 6 CNOTs and 7 T gates, one T for each parity of its three wires."""
    steps = []
    for control, kind in ((b, Kind.TDG), (a, Kind.T), (b, Kind.TDG), (a, Kind.T)):
        steps += [flip(target, control), one_qubit(kind, target)]
    on_controls = [one_qubit(Kind.T, a), one_qubit(Kind.T, b)]
    on_controls += [flip(b, a), one_qubit(Kind.TDG, b), flip(b, a)]
    return in_x_basis(target, steps) + on_controls


def rewrite(netlist: Netlist, chosen: NDArray[np.bool_], rule: Rule) -> Netlist:
    """Return the netlist with a rule applied to the chosen gates, whose conditions are kept."""
    indices = np.flatnonzero(chosen)

    def replacement(gate: Gate) -> list[Gate]:
        conditions = tuple(c for c in gate.controls if wire_of(c) >= netlist.qubits)
        bare = gate._replace(controls=tuple(c for c in gate.controls if c not in conditions))
        steps = rule(bare, list(islice(idle_wires(bare, netlist.qubits), len(bare.controls))))
        return (
            [s._replace(controls=conditions + s.controls) for s in steps] if conditions else steps
        )

    return splice(netlist, indices, map(replacement, netlist.gates.take(indices)))


def idle_wires(gate: Gate, qubits: int) -> Iterator[int]:
    """Yield the qubits that a gate does not use."""
    busy = set(gate.wires)
    return (wire for wire in range(qubits) if wire not in busy)


def borrowing_toffolis(gate: Gate, idle: list[int]) -> list[Gate]:
    """Return a NOT with controls as Toffolis, which borrow the `idle` wires."""
    return as_toffolis(gate.controls, gate.targets[0], idle)


def _as_clifford_t(gate: Gate, idle: list[int]) -> list[Gate]:
    (wire,), (theta, phi, lam) = gate.targets, gate.angles
    if theta == 0:
        steps = turn(wire, phi + lam)
    else:
        about_x = in_x_basis(wire, turn(wire, theta))
        steps = [*turn(wire, lam - math.pi / 2), *about_x, *turn(wire, phi + math.pi / 2)]
    if any(step.kind is Kind.U for step in steps):
        raise NetgenError(
            "the circuit needs a rotation that is no multiple of pi/4, which Clifford+T cannot "
            "make exactly; use --gates cx"
        )
    return steps
