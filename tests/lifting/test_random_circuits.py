"""Whatever lifting does to a circuit, the dense matrix must stay the same."""

import math
import random

import pytest
from support import equal_up_to_phase, mutant, random_netlist, unitary

from netgen.lifting import lift
from netgen.lowering.gate_sets import lower
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import undone
from netgen.netlist.kinds import KINDS
from netgen.passes.pipeline import Optimized, lower_cheaply

UNITARY_KINDS = [kind for kind, info in KINDS.items() if info.inverse is not None]
PHASES = [Kind.Z, Kind.S, Kind.SDG, Kind.T, Kind.TDG]


def any_gates(rng):
    return random_netlist(rng, rng.randint(3, 4), rng.randint(1, 12), UNITARY_KINDS)


def clifford_t(rng):
    kinds = [Kind.X] * 5 + [Kind.H] * 4 + [Kind.Z, Kind.S, Kind.SDG, Kind.T]
    gates = random_netlist(rng, 3, rng.randint(2, 25), kinds, max_controls=2).gates
    return Netlist.of(3, [g if g.kind is Kind.X else g._replace(controls=()) for g in gates])


def nested_hadamards(rng):
    def body(depth):
        gates = list(random_netlist(rng, 4, rng.randint(0, 2), [Kind.X, Kind.Z, Kind.S]).gates)
        if depth:
            outer = [Gate(Kind.H, (), (rng.randrange(4),)), *gates]
            gates = [*outer, *body(depth - 1), *body(depth - 1), *undone(outer)]
        return gates

    return Netlist.of(4, body(rng.randint(1, 3)))


def eighth_turns(rng):
    def angles():
        return tuple(rng.randrange(-4, 5) * math.pi / rng.choice((1, 2, 4)) for _ in range(3))

    gates = random_netlist(rng, 3, rng.randint(1, 10), [Kind.U, Kind.X, Kind.V], 1).gates
    return Netlist.of(3, [g._replace(angles=angles()) if g.kind is Kind.U else g for g in gates])


def lowered(rng):
    source = random_netlist(rng, 5, rng.randint(1, 5), [Kind.X] * 6 + [Kind.RCCX, *PHASES[:2]], 3)
    result = lower_cheaply(Optimized(source), "cx").netlist if rng.random() < 0.5 else source
    result = lower(result, "cx")
    return mutant(result, rng) if len(result.gates) and rng.random() < 0.5 else result


FAMILIES = [any_gates, clifford_t, nested_hadamards, eighth_turns, lowered]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_matrix_is_kept(family, count=60):
    changed = 0
    for seed in range(count):
        circuit = family(random.Random(seed))
        result = lift(circuit)
        assert equal_up_to_phase(unitary(result.netlist), unitary(circuit)), seed
        assert (result.obstacle is None) == result.netlist.is_classical, seed
        assert result.tolerance < 1e-9
        changed += result.netlist.gates != circuit.gates
    assert changed > count // 3
