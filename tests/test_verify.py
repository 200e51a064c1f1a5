"""The checks must fail when they should."""

import random
from dataclasses import replace

import numpy as np
import pytest
from support import (
    mutant,
    random_netlist,
    run_classical,
    unitary,
    with_gate_inserted,
    with_gate_list,
)

from netgen.errors import CheckFailed, Undecided
from netgen.formats import registry
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.schumacher import Design, Output, build, check
from netgen.verify import Matching, compare, simulate
from netgen.verify.bitsliced import from_slices, run_slices, to_slices

UNITARY_KINDS = [kind for kind in Kind if kind is not Kind.MEASURE]


def lowered(n, gates="clifford+t", measure=False):
    design = Design(n, measured=measure)
    return Output(gates=gates).lowered(design.optimized(), measure).netlist


@pytest.mark.parametrize(("wires", "count"), [(5, 1), (70, 65), (130, 40_000)])
def test_bit_sliced_simulation_against_the_plain_one(wires, count):
    rng = random.Random(wires)
    netlist = random_netlist(
        rng, wires, 200, [Kind.X, Kind.X, Kind.SWAP, Kind.PERES], max_controls=4
    )
    states = [rng.getrandbits(wires) for _ in range(count)]
    results = from_slices(run_slices(netlist, to_slices(states, wires)), count)
    assert results[::97] == run_classical(netlist, states[::97])


@pytest.mark.parametrize("seed", range(40))
def test_sparse_simulation_against_the_dense_matrix(seed):
    rng = random.Random(seed)
    kinds = UNITARY_KINDS if seed % 2 else [Kind.X, Kind.X, Kind.H, Kind.T, Kind.RCCX]
    netlist = random_netlist(rng, 7, rng.randint(5, 60), kinds, max_controls=seed % 3)
    places = [0, 1, 63, 64, 65, 127, 140]  # across the words of a term
    spread = Netlist(Netlist.of(141, []).wires, netlist.gates.on_wires(places))
    start = rng.randrange(128)

    def placed(state):
        return sum((state >> bit & 1) << place for bit, place in enumerate(places))

    state = simulate(spread, placed(start))
    assert np.allclose(
        [state.get(placed(each), 0) for each in range(128)], unitary(netlist)[:, start]
    )


def test_unentangled_wires_cost_nothing_but_a_dense_state_is_undecided():
    hadamards = [one_qubit(Kind.H, wire) for wire in range(60)]
    assert compare(Netlist.of(60, hadamards * 2), Netlist.of(60, []))
    chain = [Gate(Kind.Z, (wire,), (wire + 1,)) for wire in range(59)]
    with pytest.raises(Undecided):
        compare(Netlist.of(60, hadamards + chain), Netlist.of(60, hadamards))


@pytest.mark.parametrize("n", [6, 40])
def test_a_dropped_gate_a_flipped_control_and_a_stray_ancilla_are_caught(n):
    netlist = Design(n).netlist()
    gates = list(netlist.gates)
    index = next(i for i in range(len(gates) // 2, len(gates)) if len(gates[i].controls) == 2)
    flipped = gates[index]._replace(controls=(~gates[index].controls[0], gates[index].controls[1]))
    assert check(netlist, n)
    assert not check(with_gate_list(netlist, gates[:index] + gates[index + 1 :]), n)
    assert not check(with_gate_list(netlist, [*gates[:index], flipped, *gates[index + 1 :]]), n)
    stray = check(with_gate_list(netlist, [*gates, flip(n + 1, 0)]), n).counterexample
    assert stray.actual == f"{stray.expected} with wire {n + 1} left at 1"


def test_samples_reach_the_ends_of_the_tables():
    n, last_of_weight_3 = 40, 0b111 << 37
    needle = flip(0, *(wire if last_of_weight_3 >> wire & 1 else ~wire for wire in range(1, n)))
    assert not check(with_gate_inserted(Design(n).netlist(), 0, needle), n)


@pytest.mark.parametrize(("n", "gates"), [(5, "cx"), (5, "clifford+t"), (24, "cx")])
def test_a_wrong_phase_is_caught_but_a_global_one_is_not(n, gates):
    netlist = lowered(n, gates)
    assert check(netlist, n).phases
    everywhere = [one_qubit(Kind.S, 0), flip(0)] * 2
    assert check(with_gate_list(netlist, [*everywhere, *netlist.gates]), n)
    fault = check(with_gate_inserted(netlist, 0, one_qubit(Kind.T, 2)), n).counterexample
    assert "with phase 0.25 pi relative to input" in fault.actual


def test_every_fix_up_of_a_measurement_is_needed():
    netlist = lowered(5, measure=True)
    gates = list(netlist.gates)
    assert check(netlist, 5)
    fix_ups = [i for i, gate in enumerate(gates) if netlist.qubits in gate.controls]
    caught = [not check(with_gate_list(netlist, gates[:i] + gates[i + 1 :]), 5) for i in fix_ups]
    # A few ANDs are never 1, so their phase fix-ups have nothing to mend.
    assert sum(caught) > 0.9 * len(caught) > 0


def test_a_measurement_that_reveals_the_data_is_caught():
    wires = [Wire("a"), Wire("m", constant=0, classical=True)]
    assert not check(Netlist.of(wires, [Gate(Kind.MEASURE, (), (0, 1))]), 1)


@pytest.mark.parametrize("seed", range(30))
def test_compare_agrees_with_brute_force(seed):
    rng = random.Random(seed)
    netlist = random_netlist(rng, 8, 12, max_controls=6)
    other = (
        mutant(netlist, rng)
        if seed % 3
        else with_gate_list(netlist, [flip(0), flip(0), *netlist.gates])
    )
    assert compare(other, netlist).passed == (
        run_classical(other, range(256)) == run_classical(netlist, range(256))
    )


def test_samples_are_aimed_at_wide_gates():
    noise = list(random_netlist(random.Random(0), 60, 100).gates)
    wide = flip(59, *(~wire if wire % 2 else wire for wire in range(40)))
    original = Netlist.of(60, [*noise, wide])
    assert not compare(Netlist.of(60, noise), original)
    assert not compare(Netlist.of(60, [*noise, flip(59, *wide.controls[:20])]), original)


def test_how_lines_are_matched():
    cnot = Netlist.of([Wire("a"), Wire("b")], [flip(1, 0)])
    mirrored = Netlist.of([Wire("b"), Wire("a")], [flip(0, 1)])
    assert not compare(mirrored, cnot)
    assert compare(mirrored, cnot, Matching(by_name=True))
    assert compare(mirrored, cnot, Matching(reverse=True))
    assert compare(Netlist.of(3, [flip(2, 0), flip(1, 2), flip(2, 0)]), cnot)
    assert not compare(Netlist.of(3, [flip(2, 0), flip(1, 2)]), cnot)


def test_idle_and_constant_lines_are_not_taken_to_be_zero():
    wires = [Wire("a"), Wire("b", constant=0), Wire("c", garbage=True)]
    empty, sly = Netlist.of(wires, []), Netlist.of(wires, [flip(0, 1), flip(2)])
    assert not compare(sly, empty, Matching(use_garbage=True))
    assert not compare(sly, empty, Matching(use_constants=True))
    assert compare(sly, empty, Matching(use_constants=True, use_garbage=True))


@pytest.mark.parametrize("suffix", [".real", ".qasm", ".v"])
def test_a_faulty_writer_stops_the_whole_build(suffix, tmp_path, monkeypatch):
    honest = registry.FORMATS[suffix]

    def faulty(netlist, path):
        honest.write(replace(netlist, gates=netlist.gates.slice(0, 20), blocks=()), path)

    monkeypatch.setitem(registry.FORMATS, suffix, honest._replace(write=faulty))
    with pytest.raises(CheckFailed, match=rf"\{suffix} differs on input 0b.*expected.*actual"):
        build(Design(4), tmp_path)
    assert not list(tmp_path.iterdir())
