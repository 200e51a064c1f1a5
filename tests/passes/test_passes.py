import random
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from support import equal_up_to_phase, random_netlist, run_classical, unitary, with_gate_list

from netgen import passes
from netgen.formats.qasm import fit_version_2
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Block, Kind, Netlist, Wire
from netgen.netlist.counts import count, shapes
from netgen.netlist.gates import flip, one_qubit
from netgen.optimiser.rewriting.cnot_resynthesis import resynthesise_cnots
from netgen.optimiser.rewriting.control_sharing import share_controls
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.verify import compare

UNITARY_KINDS = [kind for kind in Kind if kind not in (Kind.MEASURE, Kind.RESET)]
CLIFFORD_T = [Kind.X, Kind.Y, Kind.Z, Kind.H, Kind.S, Kind.SDG, Kind.T, Kind.TDG]
PASSES = [
    passes.merge_nots,
    positive_controls,
    passes.cancel,
    passes.pair_toffolis,
    passes.fold_phases,
    passes.fuse_one_qubit_gates,
    partial(passes.lower, gate_set="cx"),
    fit_version_2,
    share_controls,
    resynthesise_cnots,
]


def with_echoes(netlist, rng):
    """Random circuits seldom hold pairs, so undo stretches of them here and there."""
    gates = list(netlist.gates)
    for _ in range(3):
        start = rng.randrange(len(gates))
        stop = min(start + rng.randint(1, 4), len(gates))
        place = min(stop + rng.randint(0, 2), len(gates))
        gates[place:place] = [gate.inverse() for gate in reversed(gates[start:stop])]
    return with_gate_list(netlist, gates)


@pytest.mark.parametrize("seed", range(60))
def test_every_pass_keeps_the_unitary(seed):
    rng = random.Random(seed)
    kinds = [UNITARY_KINDS, [Kind.X], [Kind.X] * 6 + CLIFFORD_T][seed % 3]
    netlist = with_echoes(random_netlist(rng, rng.randint(3, 5), 12, kinds, rng.randint(1, 4)), rng)
    expected = unitary(netlist)
    for transform in PASSES:
        assert equal_up_to_phase(unitary(transform(netlist)), expected), transform


def test_passes_take_an_empty_circuit():
    for transform in (*PASSES, passes.reuse_ancillas, passes.erase_by_measurement):
        assert len(transform(Netlist.of(2, [])).gates) == 0


def test_nots_become_polarity():
    netlist = Netlist.of(3, [flip(0), flip(2, 0, 1), flip(0)])
    assert list(passes.merge_nots(netlist).gates) == [flip(2, ~0, 1)]


def test_pairs_cancel_across_commuting_gates_only():
    toffoli = flip(2, 0, 1)
    commuting = [flip(2, 3), one_qubit(Kind.T, 0), flip(3, ~1)][1:]
    assert (
        list(passes.cancel(Netlist.of(4, [toffoli, *commuting, flip(2, 1, 0)])).gates) == commuting
    )
    for blocker in (flip(0, 3), flip(3, 2), one_qubit(Kind.H, 1)):
        assert len(passes.cancel(Netlist.of(4, [toffoli, blocker, toffoli])).gates) == 3
    assert len(passes.cancel(Netlist.of(3, [toffoli, flip(2, 0, ~1)])).gates) == 2


def test_a_circuit_and_its_inverse_cancel_entirely():
    netlist = random_netlist(
        random.Random(0), 6, 400, [k for k in UNITARY_KINDS if k is not Kind.U]
    )
    assert not len(
        passes.cancel(with_gate_list(netlist, [*netlist.gates, *netlist.inverse().gates])).gates
    )


def test_a_long_commuting_run_cancels_in_any_order():
    gates = [flip(0, a, b) for a in range(1, 200) for b in range(1, a)]
    shuffled = random.Random(0).sample(gates, len(gates))
    assert not len(passes.cancel(Netlist.of(200, gates + shuffled)).gates)


def test_steps_can_be_kept_apart():
    netlist = replace(
        Netlist.of(2, [flip(1, 0)] * 2), blocks=(Block(("a",), 0, 1), Block(("b",), 1, 2))
    )
    assert len(passes.cancel(netlist, within_steps=True).gates) == 2
    assert len(passes.cancel(netlist).gates) == 0


def test_runs_of_one_qubit_gates_become_one():
    gates = [one_qubit(kind, 0) for kind in (Kind.H, Kind.T, Kind.H)] + [flip(1, 0)]
    gates += [
        one_qubit(Kind.T, 0),
        one_qubit(Kind.H, 1),
        one_qubit(Kind.T, 0),
        one_qubit(Kind.H, 1),
    ]
    fused = passes.fuse_one_qubit_gates(Netlist.of(2, gates))
    assert [gate.kind for gate in fused.gates] == [Kind.U, Kind.X, Kind.S]


@pytest.mark.parametrize(
    ("between", "paired"),
    [
        ([flip(3, 2)], 2),
        ([flip(3, 2), flip(0, 3), flip(4, 0), flip(0, 3)], 2),  # changed and changed back
        ([flip(3, 2), flip(2)], 2),
        ([flip(3, 2), flip(0, 3)], 0),
        ([flip(3, 2), flip(2, 4)], 0),
        ([one_qubit(Kind.H, 2)], 0),
    ],
)
def test_toffolis_pair_only_if_they_see_the_same_values(between, paired):
    netlist = Netlist.of(5, [flip(2, 0, 1), *between, flip(2, 1, 0)])
    result = passes.pair_toffolis(netlist)
    assert count(result).paired == paired
    assert np.allclose(unitary(result), unitary(netlist))


@pytest.mark.parametrize("seed", range(20))
def test_merging_rotations_keeps_the_unitary(seed):
    rng = random.Random(seed)
    gates = [
        flip(*rng.sample(range(3), 2))
        if rng.random() < 0.3
        else one_qubit(rng.choice(CLIFFORD_T), rng.randrange(3))
        for _ in range(80)
    ]
    netlist = Netlist.of(3, gates)
    merged = merge_rotations(netlist)
    assert equal_up_to_phase(unitary(merged), unitary(netlist))
    assert count(merged).t < count(netlist).t


def test_ancillas_share_a_wire_once_the_dag_is_rescheduled():
    wires = [Wire(name) for name in "abcd"] + [Wire.clean("t"), Wire.clean("u")]
    first, second = [flip(4, 0), flip(1, 4), flip(4, 0)], [flip(5, 2), flip(3, 5), flip(5, 2)]
    interleaved = Netlist.of(
        wires, [gate for pair in zip(first, second, strict=True) for gate in pair]
    )
    reused = passes.reuse_ancillas(interleaved)
    assert (reused.qubits, passes.reuse_ancillas(interleaved, keep_order=True).qubits) == (5, 6)
    assert run_classical(reused, range(16)) == run_classical(interleaved, range(16))


def test_only_ands_that_end_at_zero_are_measured_away():
    wires = [Wire(name) for name in "abc"] + [Wire.clean("t")]
    netlist = Netlist.of(wires, [flip(3, 0, ~1), flip(2, 3, 0), flip(3, 0, ~1)])
    measured = passes.lower(passes.erase_by_measurement(netlist), "clifford+t")
    assert (count(measured).t, shapes(measured)[Kind.MEASURE, 0]) == (4 + 7, 1)
    assert compare(measured, netlist)
    unmarked = Netlist.of(4, netlist.gates)
    assert Kind.MEASURE not in passes.erase_by_measurement(unmarked).gates.kinds
