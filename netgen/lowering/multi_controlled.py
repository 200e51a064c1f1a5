"""Gates with many controls as CNOTs and one-qubit gates, with the fewest CNOTs found by search.

All controls are positive. A dirty wire is one that is borrowed while it holds an unknown value.
Exact gates are assembled from two cheaper kinds that are right only up to a relative phase:

- a phased NOT is a controlled NOT times a phase that does not depend on the target;
- a relative-phase NOT is a controlled NOT times any diagonal gate.

Both may also leave their dirty wires changed. Whoever uses one runs its inverse later, on the same
values, which undoes the phase and the change. `any_angle` says whether rotations finer than T are
allowed. Each `*_plan` function finds its cheapest construction by dynamic programming.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

from netgen.arithmetic.multi_control import toffolis
from netgen.errors import NetgenError
from netgen.netlist import Gate, Kind
from netgen.netlist.gates import flip, one_qubit, turn, undone

Wires = Sequence[int]

WIDEST_SEARCHED = 64
"""Controls. The search recurses on each, and wider gates take a fixed construction."""
_WIDEST_GRAY_CODE = 4
"""Controls. It takes 2^k CNOTs, which a commutator of two halves beats from five on."""


class Plan(NamedTuple):
    """A construction and its CNOT count.

    `build` takes the controls, the target and the dirty wires, and for a rotation the angle too.
    """

    cnots: float
    build: Callable[..., list[Gate]]


@cache
def exact_plan(controls: int, idle: int, any_angle: bool) -> Plan:
    """Return the plan for an exact NOT with `idle` wires to borrow.

    It may contain Toffolis, for later passes to pair. If there is no way, its cost is infinite.
    """
    if controls <= 2:
        return Plan((0, 1, 6)[controls], _as_it_is)
    if idle > controls:
        return exact_plan(controls, controls, any_angle)
    if controls > WIDEST_SEARCHED:
        return Plan(24 * controls, as_toffolis) if idle else Plan(math.inf, _by_rotations)
    plans = [Plan(math.inf, _by_rotations)]
    if any_angle:
        rotations = (rotation_plan(k, idle + controls - k, True) for k in range(1, controls + 1))
        plans = [Plan(sum(plan.cnots for plan in rotations), _by_rotations)]
    for outer in range(1, min(controls, 4) + 1 if idle else 0):
        sign, most = phased_not_plan(outer, 0, any_angle), controls + 1 - outer
        for inner in range(2, most + 1):
            onto_dirty = relative_phase_plan(inner, idle - 1, any_angle)
            cost = 2 * (onto_dirty.cnots + sign.cnots) + 12 * (most - inner)
            plans.append(Plan(cost, partial(_through_idle_wire, onto_dirty, inner, sign, outer)))
    return _cheapest(plans)


@cache
def relative_phase_plan(controls: int, dirty: int, any_angle: bool) -> Plan:
    """Return the plan for a NOT that is right up to any diagonal gate."""
    if controls <= 1:
        return Plan(controls, _as_it_is)
    if dirty > controls:
        return relative_phase_plan(controls, controls, any_angle)
    plans = []
    for outer in _splits(controls):
        wrapper, core = (
            phased_not_plan(outer, 0, any_angle),
            phased_not_plan(controls - outer, dirty, any_angle),
        )
        plans.append(Plan(2 * wrapper.cnots + core.cnots, partial(_margolus, wrapper, outer, core)))
    return _cheapest(plans)


@cache
def phased_not_plan(controls: int, dirty: int, any_angle: bool) -> Plan:
    """Return the plan for a NOT that is right up to a phase that does not depend on its target."""
    if controls <= 1:
        return Plan(controls, _as_it_is)
    rotation = rotation_plan(controls, dirty, any_angle)
    plans = [Plan(rotation.cnots, partial(_rotation_by_pi, rotation))]
    if dirty:
        onto_dirty = relative_phase_plan(controls, dirty - 1, any_angle)
        plans.append(Plan(onto_dirty.cnots + 2, partial(_copy_of_change, onto_dirty)))
    return _cheapest(plans)


@cache
def rotation_plan(controls: int, dirty: int, any_angle: bool) -> Plan:
    """Return the plan for an exact controlled Rz. Without `any_angle`, the angle must be pi."""
    if dirty > controls:
        return rotation_plan(controls, controls, any_angle)
    plans = []
    if controls <= (_WIDEST_GRAY_CODE if any_angle else 2):
        plans.append(Plan(2**controls, _gray_code))
    for size in _splits(controls):
        share = dirty * size // controls
        one = _plan_for_half(size, share, controls - size, any_angle)
        other = _plan_for_half(controls - size, dirty - share, size, any_angle)
        cost = 2 * (one.cnots + other.cnots)
        plans.append(Plan(cost, partial(_commutator, one, size, share, other)))
    return _cheapest(plans)


def controlled_phase(wires: Wires, angle: float, idle: Wires) -> list[Gate]:
    """Return gates that give a phase to the state in which all `wires` are 1.

    That is a controlled Rz on the last wire, and half the phase on the others. Raises
    `NetgenError` if there are too many wires.
    """
    if len(wires) > WIDEST_SEARCHED + 1:
        raise NetgenError(
            f"a gate with {len(wires) - 1} controls is past the limit of {WIDEST_SEARCHED} unless "
            "it is a NOT with a qubit to borrow; add one with `optimize --ancillas 1`"
        )
    gates: list[Gate] = []
    for last in range(len(wires) - 1, 0, -1):
        dirty = [*idle, *wires[last + 1 :]][:last]
        gates += rotation_plan(last, len(dirty), True).build(
            wires[:last], wires[last], dirty, angle
        )
        angle /= 2
    return gates + (turn(wires[0], angle) if wires else [])


def in_x_basis(wire: int, gates: list[Gate]) -> list[Gate]:
    """Return the gates between two Hadamards on `wire`."""
    return [one_qubit(Kind.H, wire), *gates, one_qubit(Kind.H, wire)]


def margolus_gate(target: int, outer: list[Gate], core: list[Gate]) -> list[Gate]:
    """Return Margolus's gate, in which `core` flips the target only if `outer` fires too.

    Both are controlled NOTs on the target. If `core` fires alone, the result is a Z.
    """
    wrapper = [one_qubit(Kind.T, target), *outer, one_qubit(Kind.TDG, target)]
    return in_x_basis(target, [*wrapper, *core, *undone(wrapper)])


def _cheapest(plans: list[Plan]) -> Plan:
    return min(plans, key=lambda plan: plan.cnots)


def _splits(controls: int) -> list[int]:
    return sorted({size for size in (1, 2, 3, 4, controls // 2) if 0 < size <= controls // 2})


def _plan_for_half(controls: int, dirty: int, lendable: int, any_angle: bool) -> Plan:
    """Plan a phased NOT, or an exact one on the other half's wires, which `build` takes last."""
    relative = phased_not_plan(controls, dirty, any_angle)
    exact = exact_plan(controls, lendable, any_angle) if controls > 4 else relative
    if exact.cnots < relative.cnots:
        return Plan(exact.cnots, lambda own, target, _, lent: exact.build(own, target, lent))
    return Plan(relative.cnots, lambda own, target, spare, _: relative.build(own, target, spare))


def _as_it_is(controls: Wires, target: int, dirty: Wires) -> list[Gate]:
    return [flip(target, *controls)]


def as_toffolis(controls: Wires, target: int, idle: Wires) -> list[Gate]:
    """Return an exact NOT as Toffolis, which borrow the `idle` wires and restore them."""
    return [flip(last, *rest) for *rest, last in toffolis(controls, target, (), idle)]


def _by_rotations(controls: Wires, target: int, idle: Wires) -> list[Gate]:
    return in_x_basis(target, controlled_phase([*controls, target], math.pi, idle))


def _margolus(
    wrapper: Plan, outer: int, core: Plan, controls: Wires, target: int, dirty: Wires
) -> list[Gate]:
    inner = core.build(controls[:-outer], target, dirty)
    return margolus_gate(target, wrapper.build(controls[-outer:], target, ()), inner)


def _rotation_by_pi(rotation: Plan, controls: Wires, target: int, dirty: Wires) -> list[Gate]:
    return in_x_basis(target, rotation.build(controls, target, dirty, math.pi))


def _copy_of_change(onto_dirty: Plan, controls: Wires, target: int, dirty: Wires) -> list[Gate]:
    copy = flip(target, dirty[0])
    return [copy, *onto_dirty.build(controls, dirty[0], dirty[1:]), copy]


def _gray_code(controls: Wires, target: int, dirty: Wires, angle: float) -> list[Gate]:
    gates, count = [], 1 << len(controls)
    for step in range(1, count + 1):
        gates += turn(target, angle / count if step % 2 else -angle / count)
        gates.append(flip(target, controls[min((step & -step).bit_length(), len(controls)) - 1]))
    return gates


def _commutator(
    one: Plan,
    size: int,
    share: int,
    other: Plan,
    controls: Wires,
    target: int,
    dirty: Wires,
    angle: float,
) -> list[Gate]:
    """Rotate by a quarter of the angle four times. The signs agree only if both halves fire."""
    first = one.build(controls[:size], target, dirty[:share], controls[size:])
    second = other.build(controls[size:], target, dirty[share:], controls[:size])
    forth, back = turn(target, angle / 4), turn(target, -angle / 4)
    return [*forth, *first, *back, *second, *forth, *undone(first), *back, *undone(second)]


def _through_idle_wire(
    onto_dirty: Plan, inner: int, sign: Plan, outer: int, controls: Wires, target: int, idle: Wires
) -> list[Gate]:
    """Apply a sign controlled by an idle wire before and after flipping it, which cancels it."""
    wires, (pivot, *dirty) = [*controls, target], idle
    toggled = onto_dirty.build(wires[:inner], pivot, dirty)
    ladder, holders = _conditionally_clean_ladder(wires[:inner], wires[inner:], outer)
    signed = [*ladder, *in_x_basis(pivot, sign.build(holders, pivot, ())), *undone(ladder)]
    return in_x_basis(target, [*toggled, *signed, *undone(toggled), *undone(signed)])


def _conditionally_clean_ladder(ones: Wires, wires: Wires, keep: int) -> tuple[list[Gate], Wires]:
    """Gather the AND of `wires` into `keep` wires, given that the `ones` are 1.

    Once two wires are in an AND they only matter if both are 1, so they serve as workspace for
    the next (Khattar and Gidney, arXiv:2407.17966).
    """
    gates: list[Gate] = []

    def conjoin(first: int, second: int, workspace: int) -> int:
        gates.extend(
            [
                flip(workspace),
                *margolus_gate(workspace, [flip(workspace, first)], [flip(workspace, second)]),
            ]
        )
        return workspace

    merges = len(wires) - keep
    levels, holders = [ones[:2]], []
    for start in range(0, 2 * min(merges, len(wires) // 2), 2):
        holders.append(conjoin(wires[start], wires[start + 1], levels[-1][0]))
        levels.append(wires[start : start + 2])
    holders += wires[2 * len(holders) :]
    while len(holders) > keep:
        top, below = holders.pop(), holders.pop()
        holders.append(conjoin(below, top, levels[len(holders)][1]))
    return gates, holders
