"""Lowering through relative-phase gates, against dense matrices."""

import random

import pytest
from support import equal_up_to_phase, random_netlist, unitary

from netgen.netlist import Netlist
from netgen.netlist.gates import flip
from netgen.optimiser.relative_phase.control_factoring import factored
from netgen.optimiser.relative_phase.decompositions import Style
from netgen.optimiser.relative_phase.phase_cancellation import lower_with_shared_phases
from netgen.optimiser.relative_phase.truth_table_lowering import lower_by_truth_table
from netgen.verify import compare


@pytest.mark.parametrize("seed", range(24))
def test_every_route_keeps_the_unitary_and_not_only_the_winner(seed):
    rng = random.Random(seed)
    netlist = random_netlist(
        rng, rng.randint(3, 6), rng.randint(1, 14), max_controls=rng.randint(2, 4)
    )
    if seed % 2:
        netlist = Netlist.of(netlist.qubits, [*netlist.gates, *list(netlist.gates)[-2::-1]])
    results = [lower_by_truth_table(netlist)]
    results += [
        lower_with_shared_phases(netlist, Style(netlist.qubits, True, p), k)
        for p, k in ((1, 1), (2, 9))
    ]
    for result in results:
        assert equal_up_to_phase(unitary(result), unitary(netlist))


@pytest.mark.parametrize("seed", range(10))
def test_factoring_restores_the_wires_it_borrows(seed):
    rng = random.Random(seed)
    cubes = [gate.controls for gate in random_netlist(rng, 7, 9, max_controls=6).gates]
    gates = factored(cubes, 7, range(8, 9 + seed % 4), any_angle=seed % 2 == 0)
    assert compare(Netlist.of(12, gates), Netlist.of(12, [flip(7, *cube) for cube in cubes]))
