"""The exact Clifford+T simulator on T gates that were merged across Hadamards."""

import random

import numpy as np
import pytest
from support import random_netlist, unitary, with_gate_list

from netgen import jit
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip, one_qubit
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.passes import cancel, fold_phases, lower
from netgen.simulation.clifford_t import run_clifford_t
from netgen.simulation.inputs import every_input


def merged(netlist):
    return merge_rotations(fold_phases(cancel(lower(netlist, "clifford+t"))))


def random_circuit(rng):
    choices = [([Kind.X], 2), ([Kind.X], 2), ([Kind.RCCX], 0)]
    return Netlist.of(
        4, [random_netlist(rng, 4, 1, *rng.choice(choices)).gates[0] for _ in range(8)]
    )


def inputs_followed(netlist):
    """Check every input that is not lost against the dense matrix, and count them."""
    result = run_clifford_t(netlist.gates, every_input(netlist.qubits, {}), 0)
    if result is None:
        return 0
    matrix = unitary(netlist)
    followed = [s for s in range(len(matrix)) if not int(result.lost[0]) >> s & 1]
    for state in followed:
        end, eighths = (
            sum((int(row[0]) >> state & 1) << place for place, row in enumerate(rows))
            for rows in (result.values, result.phases)
        )
        assert np.isclose(matrix[end, state], np.exp(0.25j * np.pi * eighths))
    return len(followed)


@pytest.mark.parametrize("mode", ["python", "compiled"])
def test_t_gates_merged_across_hadamards_are_followed(mode):
    same_target = [flip(2, 0, 1), flip(2, 3), flip(2, 0, 4)]
    moved_target = [flip(2, 0, 1), flip(3, 2), flip(2, 3), flip(3, 0, 4)]
    nested = [flip(2, 0, 1), flip(3, 2), flip(3), flip(3, 4, 1), flip(3, ~2), flip(2, 4, 0)]
    paired = [flip(2, 0, 1), flip(2, 3), Gate(Kind.RCCX, (), (3, 4, 2))]
    with jit.forced(mode):
        for gates in (same_target, moved_target, nested, paired):
            assert inputs_followed(merged(Netlist.of(5, gates))) == 32


def test_no_input_is_followed_wrongly():
    rng, followed = random.Random(0), 0
    for _ in range(150):
        gates = list(merged(random_circuit(rng)).gates)
        for _ in range(rng.randrange(3)):
            extra = random_netlist(rng, 4, 1, [Kind.X, Kind.H, Kind.S, Kind.T, Kind.Z], 2).gates[0]
            gates.insert(rng.randrange(len(gates) + 1), extra)
        followed += inputs_followed(with_gate_list(Netlist.of(4, []), gates))
    assert followed > 600


def test_a_rotation_that_is_never_completed_loses_its_inputs():
    rng, followed = random.Random(1), 0
    for _ in range(400):
        gates = []
        for _ in range(rng.randint(2, 4)):
            qubit, turn = rng.randrange(2), rng.choice([Kind.T, Kind.TDG, Kind.S, Kind.SDG])
            gates += [one_qubit(kind, qubit) for kind in (Kind.H, turn, Kind.H)]
            gates += random_netlist(
                rng, 2, rng.randrange(3), [Kind.X, Kind.X, Kind.Z, Kind.H], 1
            ).gates
        followed += inputs_followed(Netlist.of(2, gates))
    assert followed > 20
