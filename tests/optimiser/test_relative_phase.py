"""Lowering through relative-phase gates, against dense matrices."""

import random

import pytest
from support import equal_up_to_phase, random_netlist, unitary

from netgen.netlist import Netlist
from netgen.optimiser.relative_phase.decompositions import Style
from netgen.optimiser.relative_phase.phase_cancellation import lower_with_shared_phases
from netgen.optimiser.relative_phase.truth_table_lowering import lower_by_truth_table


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
