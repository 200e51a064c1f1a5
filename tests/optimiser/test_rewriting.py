"""The local rewriting passes, against dense matrices and exhaustive runs."""

import random
from dataclasses import replace

import pytest
from support import equal_up_to_phase, random_netlist, run_classical, unitary

from netgen.netlist import Kind, Netlist
from netgen.netlist.gates import flip
from netgen.optimiser.goal import quantum_cost_of
from netgen.optimiser.rewriting.ancilla_ladders import narrow_with_ladders
from netgen.optimiser.rewriting.peres_gates import form_peres_gates
from netgen.optimiser.rewriting.small_windows import replace_small_windows


@pytest.mark.parametrize("transform", [form_peres_gates, replace_small_windows])
def test_rewriting_keeps_the_unitary_and_often_gains(transform):
    gains = 0
    for seed in range(120):
        rng = random.Random(seed)
        kinds = [Kind.X] * 8 + [Kind.H, Kind.T, Kind.SWAP, Kind.PERES] * (seed % 3 == 0)
        netlist = random_netlist(rng, rng.randint(3, 5), 16, kinds)
        result = transform(netlist)
        assert equal_up_to_phase(unitary(result), unitary(netlist)), seed
        gains += quantum_cost_of(result) < quantum_cost_of(netlist)
    assert gains > 50


@pytest.mark.parametrize("seed", range(40))
def test_peres_gates_may_change_only_garbage(seed):
    rng = random.Random(seed)
    netlist = random_netlist(rng, 5, 10)
    wires = tuple(replace(wire, garbage=qubit > 1) for qubit, wire in enumerate(netlist.wires))
    result = form_peres_gates(replace(netlist, wires=wires), use_garbage=True)
    ours, theirs = ([s & 3 for s in run_classical(each, range(32))] for each in (result, netlist))
    assert ours == theirs


def test_a_full_adder_becomes_two_peres_gates():
    adder = Netlist.of(4, [flip(3, 0, 1), flip(1, 0), flip(3, 1, 2), flip(2, 1)])
    assert quantum_cost_of(form_peres_gates(adder)) == 8


@pytest.mark.parametrize("seed", range(20))
def test_ladders_return_their_ancillas_to_zero(seed):
    rng = random.Random(seed)
    netlist = Netlist.of(8 + seed % 4, random_netlist(rng, 7, 12, max_controls=6).gates)
    result = narrow_with_ladders(netlist, range(7, netlist.qubits))
    assert run_classical(result, range(128)) == run_classical(netlist, range(128))
