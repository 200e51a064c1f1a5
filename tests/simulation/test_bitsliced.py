"""Bit-sliced simulation, and the inputs that it is given."""

import random

import numpy as np
import pytest
from support import fires, random_netlist, run_classical

from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip
from netgen.simulation import bitsliced
from netgen.simulation.bitsliced import from_slices, run_slices, to_slices
from netgen.simulation.inputs import WideGates, every_input, wide_conditions


@pytest.mark.parametrize("integer_work", [0, 10**12], ids=["kernel", "integers"])
@pytest.mark.parametrize(("wires", "count"), [(5, 1), (70, 65), (130, 40_000)])
def test_bit_sliced_simulation_against_the_plain_one(wires, count, integer_work, monkeypatch):
    monkeypatch.setattr(bitsliced, "_integer_work_left", [integer_work])
    rng = random.Random(wires)
    netlist = random_netlist(
        rng, wires, 200, [Kind.X, Kind.X, Kind.SWAP, Kind.PERES], max_controls=4
    )
    states = [rng.getrandbits(wires) for _ in range(count)]
    results = from_slices(run_slices(netlist, to_slices(states, wires)), count)
    assert results[::97] == run_classical(netlist, states[::97])


def test_every_input_counts_through_the_free_wires():
    states = from_slices(every_input(10, {2: 1, 7: 0}), 256)
    assert sorted(states) == [s for s in range(1024) if s & 0b10000100 == 0b100]


def test_every_wide_gate_is_fired_by_some_aimed_input():
    rng, gates = random.Random(0), []
    for _ in range(30):
        target, *controls = rng.sample(range(50), 31)
        gates += random_netlist(rng, 50, 10).gates
        gates.append(flip(target, *(rng.choice([wire, ~wire]) for wire in controls)))
    states = from_slices(WideGates(Netlist.of(50, gates), {}).aimed_inputs(1, 0), 64)
    for index in range(10, len(gates), 11):
        before = run_classical(Netlist.of(50, gates[:index]), states)
        assert any(fires(gates[index], state) for state in before)


def test_a_chain_of_toffolis_on_ancillas_counts_as_one_wide_gate():
    chain = [flip(30, 0, 1), *(flip(30 + k, 29 + k, k + 1) for k in range(1, 29))]
    wide = WideGates(Netlist.of(59, chain), dict.fromkeys(range(30, 59), 0))
    assert (1 << 30) - 1 in from_slices(wide.aimed_inputs(1, 0), 64)


def test_a_condition_on_measured_inputs_is_aimed_at():
    wires = (*Netlist.of(31, []).wires, *(Wire(f"c{k}", 0, classical=True) for k in range(30)))
    gates = [Gate(Kind.MEASURE, (), (k, 31 + k)) for k in range(30)]
    gates.append(flip(30, *(31 + k if k % 3 else ~(31 + k) for k in range(30))))
    netlist = Netlist(wires, Gates.of(gates))
    states = np.array(from_slices(WideGates(netlist, {}).aimed_inputs(1, 0), 64))
    assert int("110" * 10, 2) in states % (1 << 30)
    assert wide_conditions(netlist) == [{31 + k: k % 3 > 0 for k in range(30)}]


def test_aiming_in_runs_fires_neighbouring_gates_together():
    halves = Netlist.of(42, [flip(40, *range(20)), flip(41, *range(20, 40))])
    states = from_slices(WideGates(halves, {}).aimed_inputs(1, 0, in_runs=True), 64)
    assert (1 << 40) - 1 in [state % (1 << 40) for state in states]
