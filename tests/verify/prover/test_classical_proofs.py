"""The prover on classical circuits."""

import random

import pytest
from support import (
    mutant,
    random_netlist,
    run_classical,
    shared,
    with_gate_inserted,
)
from verify.alone import by_lifting, verdict_by

from netgen.errors import Undecided
from netgen.formats import read
from netgen.formats.qasm import fit_version_2
from netgen.netlist import Kind, Netlist
from netgen.netlist.gates import flip
from netgen.passes import optimize
from netgen.schumacher import Design
from netgen.verify import prove, simulate
from netgen.verify.methods import lifting


def by_solver(circuit, reference):
    """Small circuits would otherwise be settled by trying every input."""
    return verdict_by(lifting.lift_both, circuit, reference)


def test_the_solver_and_brute_force_agree_on_mutants():
    rng, verdicts = random.Random(0), []
    for _ in range(80):
        reference = random_netlist(rng, 7, 14, [Kind.X] * 4 + [Kind.SWAP], max_controls=4)
        circuit = rng.choice([lambda n: optimize(n, effort="low").netlist, fit_version_2])(
            reference
        )
        circuit = mutant(circuit, rng) if rng.random() < 0.6 else circuit
        check = by_solver(circuit, reference)
        assert check.passed == (
            run_classical(circuit, range(128)) == run_classical(reference, range(128))
        )
        if check.counterexample:
            state = int(check.counterexample.input, 2)
            assert simulate(circuit, state) != simulate(reference, state)
        verdicts.append(check.passed)
    assert 15 < sum(verdicts) < 65


@pytest.mark.parametrize("place", [0, 50, 100])
def test_one_input_in_2_to_the_32_is_found_between_two_circuits(place):
    reference = random_netlist(random.Random(place), 33, 100)
    needle = flip(32, *(~wire if wire % 3 else wire for wire in range(32)))
    hidden = fit_version_2(with_gate_inserted(Netlist.of(34, reference.gates), place, needle))
    assert not by_solver(hidden, reference)
    assert not prove(hidden, reference)


def test_a_hard_pair_is_undecided_at_the_timeout():
    pair = Design(24).netlist(), Design(24, max_qubits=40).netlist()
    with pytest.raises(Undecided, match="--timeout"):
        by_lifting(*pair, seconds=0.3)


@pytest.mark.slow
def test_revlib_circuits_are_proved_equal_to_their_optimised_forms():
    for path in shared("benchmarks/real/*")[::8]:
        netlist = read(path)
        if netlist.is_classical and len(netlist.gates) < 300:
            check = prove(optimize(netlist).netlist, netlist, timeout=300)
            assert (check.passed, check.strength) == (True, "proved"), path.name
