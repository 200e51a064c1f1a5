"""The dense simulator beside plain matrices."""

import random

import numpy as np
import pytest
from support import random_netlist, unitary

from netgen.netlist import Kind
from netgen.netlist.kinds import KINDS
from netgen.simulation.bitsliced import to_words
from netgen.simulation.dense import DenseSimulator, fastest_simulator

UNITARY_KINDS = [kind for kind, info in KINDS.items() if info.inverse is not None]


@pytest.mark.parametrize("seed", range(5))
def test_overlaps_are_entries_of_the_matrix(seed):
    netlist = random_netlist(random.Random(seed), 5, 30, UNITARY_KINDS)
    matrix, starts, ends = unitary(netlist), [3, 17, 30], [9, 17, 0]
    words = to_words(starts, 5), to_words(ends, 5)
    found = DenseSimulator(netlist).overlaps(*words, None, 0, np.inf)
    assert np.allclose(found.amplitudes, matrix[ends, starts])
    assert np.allclose(found.strays**2, 1 - abs(matrix[ends, starts]) ** 2)
    masked = DenseSimulator(netlist).overlaps(*words, to_words([1] * 3, 5), 0, np.inf)
    assert np.isclose(masked.strays[0], np.linalg.norm(matrix[::2, 3]))


def test_it_is_chosen_only_where_the_state_spreads():
    for kinds, is_dense in (([Kind.X, Kind.T], False), ([Kind.X, Kind.H, Kind.T], True)):
        netlist = random_netlist(random.Random(0), 8, 150, kinds, max_controls=1)
        assert isinstance(fastest_simulator(netlist, to_words([0], 8)), DenseSimulator) == is_dense
