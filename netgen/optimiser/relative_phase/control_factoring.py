"""Share controls between wide NOTs on one target, by factoring their XOR like a polynomial.

Every control of the factored form costs about 8 CNOTs, where otherwise every control of every
gate does. Each level of brackets borrows one wire.
"""

from collections import Counter
from collections.abc import Sequence

from netgen.lowering.multi_controlled import WIDEST_SEARCHED, margolus_gate, relative_phase_plan
from netgen.netlist import Gate
from netgen.netlist.gates import flip, undone, wire_of
from netgen.optimiser.relative_phase.target_groups import Cube


def factored(
    cubes: Sequence[Cube], target: int, idle: Sequence[int], any_angle: bool
) -> list[Gate]:
    """Return gates that flip the target by the XOR of the cubes, exactly.

    They borrow at least one of the `idle` wires, and are cheaper with more.
    """
    pivot, *dirty = idle[:WIDEST_SEARCHED]
    onto_pivot = _up_to_a_phase(cubes, pivot, dirty, any_angle)
    return [flip(target, pivot), *onto_pivot, flip(target, pivot), *undone(onto_pivot)]


def with_polarity(cube: Cube, gates: list[Gate]) -> list[Gate]:
    """Return gates made for positive controls, between NOTs on the cube's negative ones."""
    nots = [flip(~control) for control in cube if control < 0]
    return [*nots, *gates, *nots]


def _up_to_a_phase(
    cubes: Sequence[Cube], target: int, dirty: Sequence[int], any_angle: bool
) -> list[Gate]:
    """Flip the target likewise, but with a relative phase and leaving the dirty wires changed."""
    gates: list[Gate] = []
    while dirty:
        uses = Counter(control for cube in cubes for control in cube)
        shared, count = max(uses.items(), key=lambda item: item[1], default=(0, 0))
        if count < 2:
            break
        inside = [tuple(c for c in cube if c != shared) for cube in cubes if shared in cube]
        cubes = [cube for cube in cubes if shared not in cube]
        copy = flip(target, dirty[0])
        core = [copy, *_up_to_a_phase(inside, dirty[0], dirty[1:], any_angle), copy]
        gates += margolus_gate(
            target, with_polarity((shared,), [flip(target, wire_of(shared))]), core
        )
    for cube in cubes:
        plan = relative_phase_plan(len(cube), len(dirty), any_angle)
        gates += with_polarity(cube, plan.build([wire_of(c) for c in cube], target, dirty))
    return gates
