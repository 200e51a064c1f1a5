"""Gate libraries: each result has only the library's gates, and does the same on every input."""

import random

import pytest
from support import random_netlist, run_classical

from netgen import NetgenError
from netgen.lowering.libraries import Library, into_library
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip
from netgen.optimiser import optimize
from netgen.optimiser.goal import quantum_cost_of
from netgen.passes import lower

KINDS = [Kind.X] * 4 + [Kind.SWAP, Kind.PERES, Kind.PERES_DG]
NAMES = ["nct", "mct", "mct+negative", "nct+peres", "nct+negative+fredkin", "mct+fredkin+peres"]


def assert_only_gates_of(name, netlist):
    for gate in netlist.gates:
        assert "mct" in name or len(gate.wires) <= 3
        assert "negative" in name or min(gate.controls, default=0) >= 0
        assert "fredkin" in name or gate.kind is not Kind.SWAP
        if gate.kind not in (Kind.X, Kind.SWAP):
            assert "peres" in name
            assert (gate.kind.name[:5], gate.controls) == ("PERES", ())


def is_odd(images):
    return sum(a > b for index, a in enumerate(images) for b in images[index:]) % 2 == 1


@pytest.mark.parametrize("name", NAMES)
def test_only_an_odd_permutation_in_nct_is_refused(name):
    library = Library.named(name.upper())
    assert library.name == name
    for seed in range(60):
        rng, qubits = random.Random(seed), 4 + seed % 3
        netlist = random_netlist(rng, qubits, 10, KINDS, max_controls=qubits - 1)
        images = run_classical(netlist, range(1 << qubits))
        if "nct" in name and is_odd(images):
            with pytest.raises(NetgenError, match=r"odd permutation.*--ancillas 1"):
                into_library(netlist, library)
            continue
        result = into_library(netlist, library)
        assert_only_gates_of(name, result)
        assert library.holds(result)
        assert library.holds(netlist) == (result.gates == netlist.gates)
        assert run_classical(result, range(1 << qubits)) == images, seed


@pytest.mark.parametrize("effort", ["low", "normal"])
@pytest.mark.parametrize("name", NAMES)
def test_optimize_keeps_to_the_library_and_beats_plain_rewriting(name, effort):
    gates = random_netlist(random.Random(name), 5, 10, KINDS, max_controls=4).gates
    netlist = Netlist.of(6, gates)
    result = optimize(netlist, effort=effort, library=name).netlist
    assert_only_gates_of(name, result)
    assert run_classical(result, range(64)) == run_classical(netlist, range(64))
    assert quantum_cost_of(result) <= quantum_cost_of(into_library(netlist, Library.named(name)))


@pytest.mark.parametrize("effort", ["low", "normal"])
def test_an_odd_permutation_takes_one_ancilla_in_nct(effort):
    netlist = Netlist.of(4, [flip(3, 0, 1, 2)])
    with pytest.raises(NetgenError, match="--ancillas 1"):
        optimize(netlist, effort=effort, library="nct")
    result = optimize(netlist, ancillas=3, effort=effort, library="nct").netlist
    assert result.qubits == 5
    assert run_classical(result, range(16)) == run_classical(netlist, range(16))


def test_quantum_gates_are_lifted_or_refused():
    toffoli = Netlist.of(3, [flip(2, 0, 1)])
    assert len(optimize(lower(toffoli, "cx"), library="nct").netlist.gates) == 1
    with pytest.raises(NetgenError, match="needs h gates"):
        optimize(Netlist.of(1, [Gate(Kind.H, (), (0,))]), library="mct")
    with pytest.raises(NetgenError, match="unknown library 'nct\\+v'"):
        optimize(toffoli, library="nct+v")
    with pytest.raises(NetgenError, match="leave out --gates"):
        optimize(toffoli, "cx", library="nct")
