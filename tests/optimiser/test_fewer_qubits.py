"""Circuits on fewer qubits, each compared with its source on every input by plain simulation."""

import random
from dataclasses import replace

import numpy as np
import pytest
from support import random_netlist, run_classical, unitary

from netgen.budget import Budget
from netgen.errors import NetgenError
from netgen.netlist import Bus, Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit, undone
from netgen.optimiser.fewer_qubits.cases import by_cases
from netgen.optimiser.fewer_qubits.declared import with_clean_ancillas
from netgen.optimiser.fewer_qubits.drafts import draft_of, labelled
from netgen.optimiser.fewer_qubits.narrowing import Narrowing
from netgen.optimiser.fewer_qubits.rebuilding import rebuilt
from netgen.optimiser.fewer_qubits.sharing import share_lines
from netgen.optimiser.fewer_qubits.uncomputing import reuse_garbage, without_last_copies
from netgen.optimiser.goal import Goal

BOTH = Goal(use_constants=True, use_garbage=True)
SPARE = Wire("", constant=0, garbage=True)


def behaviour(netlist):
    """The input labels, and the column of values under each output label, in line order."""
    wires = netlist.wires
    free = [line for line, wire in enumerate(wires) if wire.constant is None]
    ones = sum(1 << line for line, wire in enumerate(wires) if wire.constant)
    starts = [
        ones + sum((row >> k & 1) << line for k, line in enumerate(free))
        for row in range(1 << len(free))
    ]
    ends, outputs = run_classical(netlist, starts), {}
    for line, wire in enumerate(wires):
        column = [end >> line & 1 for end in ends]
        if wire.ancilla:
            assert not any(column)
        elif not wire.garbage:
            outputs.setdefault(wire.output_label or wire.name, []).append(column)
    assert len({wire.name for wire in wires}) == len(wires)
    return [wires[line].input_label or wires[line].name for line in free], outputs


def marked_at_random(seed, kinds):
    rng = random.Random(seed)
    netlist = random_netlist(rng, 10, rng.randrange(3, 25), kinds, max_controls=2)
    wires = [
        replace(
            wire,
            constant=rng.choice([None, 0, 0, 1]) if line > 1 else None,
            garbage=line != 5 and rng.random() < 0.6,
            output_label=rng.choice([None, "twin", f"y{line}"]),
        )
        for line, wire in enumerate(netlist.wires)
    ]
    return replace(netlist, wires=tuple(wires))


def named(wires, gates):
    return Netlist.of([replace(w, name=w.name or f"w{k}") for k, w in enumerate(wires)], gates)


@pytest.mark.parametrize(
    "method",
    [
        share_lines,
        lambda draft: share_lines(without_last_copies(draft)),
        lambda draft: reuse_garbage(draft, 0, Budget(10**6)),
        lambda draft: reuse_garbage(draft, 6, Budget(5)),
    ],
)
def test_each_method_keeps_the_labelled_outputs_of_random_circuits(method):
    for seed in range(60):
        given = marked_at_random(seed, [Kind.X])
        result = labelled(method(draft_of(given, BOTH)), given, BOTH)
        assert result.qubits <= given.qubits
        assert behaviour(result) == behaviour(given), seed


def test_cases_keep_the_outputs_of_random_circuits_with_every_classical_gate():
    split = 0
    for seed in range(60):
        given = marked_at_random(seed, [Kind.X, Kind.SWAP, Kind.PERES, Kind.PERES_DG])
        for draft in by_cases(draft_of(given, BOTH)):
            assert behaviour(labelled(draft, given, BOTH)) == behaviour(given), seed
            split += 1
    assert split > 10


@pytest.mark.parametrize("seed", range(3))
def test_every_rebuilt_circuit_keeps_the_outputs(seed):
    given = marked_at_random(seed, [Kind.X, Kind.SWAP])
    drafts = list(rebuilt(draft_of(given, BOTH), "normal", leaves_garbage=True))
    assert drafts
    assert all(behaviour(labelled(draft, given, BOTH)) == behaviour(given) for draft in drafts)


def test_spent_garbage_is_uncomputed_only_as_far_as_the_budget_needs():
    wires = [*(Wire(name) for name in "abc"), Wire("y", constant=0), *[SPARE] * 4]
    gates = [gate for k in range(4) for gate in (flip(4 + k, k % 3, (k + 1) % 3), flip(3, 4 + k))]
    draft = draft_of(named(wires, gates), BOTH)
    for qubits, added in ((8, 0), (7, 1), (5, 3)):
        result = reuse_garbage(draft, qubits, Budget(10**6))
        assert (result.qubits, len(result.gates)) == (qubits, len(gates) + added)


def test_the_cases_of_a_selector_share_one_workspace():
    wires = [*(Wire(name) for name in "sabc"), Wire("y", constant=0), *[SPARE] * 8]
    gates = []
    for first, selector in ((5, 0), (9, ~0)):
        gates += [flip(first, 1, 2), *(flip(first + k + 1, ~(first + k), 1 + k) for k in range(3))]
        gates.append(flip(first + 3, 1))
        gates.append(flip(4, selector, first + 3))
    given = named(wires, gates)
    results = [labelled(draft, given, BOTH) for draft in by_cases(draft_of(given, BOTH))]
    assert all(behaviour(result) == behaviour(given) for result in results)
    assert max(result.qubits for result in results) == 10


def test_ancillas_of_a_circuit_with_phases_are_shared_with_each_other():
    def phase(target, a, b):
        return [flip(target, a, b), one_qubit(Kind.T, target), flip(target, a, b)]

    gates = [*phase(2, 0, 1), one_qubit(Kind.H, 0), *phase(3, ~0, 1)]
    given = with_clean_ancillas(Netlist.of(5, gates), "2-3, q4")
    result = labelled(share_lines(draft_of(given, Goal())), given, Goal())
    assert [wire.name for wire in result.wires] == ["q0", "q1", "q2"]
    assert np.allclose(unitary(result)[:4, :4], unitary(given)[:4, :4])


def test_a_permutation_loses_its_ancillas_and_keeps_its_lines():
    ladder = [flip(3, 0, 1), flip(4, 3, 2)]
    swap = Gate(Kind.SWAP, (), (0, 2))
    gates = [*ladder, flip(5, 4), *undone(ladder), swap]
    given = with_clean_ancillas(Netlist.of(6, gates), [3, 4])
    given = replace(given, buses=(Bus("x", (2, 5), "input"), Bus("work", (3, 4), "input")))
    result = Narrowing(given, Goal()).narrowest(6)[0].netlist
    assert [wire.name for wire in result.wires] == ["q0", "q1", "q2", "q5"]
    assert (behaviour(result), result.buses) == (behaviour(given), (Bus("x", (2, 3), "input"),))


def test_an_oracle_on_a_free_target_is_rebuilt_with_fewer_ancillas():
    ladder = [flip(7, 1, 2), *(flip(8 + k, 7 + k, ~(3 + k)) for k in range(4))]
    gates = [*ladder, flip(0, 11), flip(0, 9), *undone(ladder)]
    given = with_clean_ancillas(Netlist.of(12, gates), "7-11")
    drafts = list(rebuilt(draft_of(given, Goal()), "normal", leaves_garbage=False))
    assert min(draft.qubits for draft in drafts) == 7
    assert all(behaviour(labelled(draft, given, Goal())) == behaviour(given) for draft in drafts)


def test_constants_and_garbage_are_relied_on_only_on_request():
    given = named([Wire("a"), SPARE], [flip(1, 0)])
    with pytest.raises(NetgenError, match=r"qubits 2, or .* --use-constants and --use-garbage"):
        Narrowing(given, Goal()).within(1)
    assert Narrowing(given, BOTH).within(1)[0].netlist.qubits == 1


@pytest.mark.parametrize("names", ["r", "2", "1-0", "q[0]"])
def test_an_unknown_ancilla_is_refused(names):
    with pytest.raises(NetgenError, match="has no qubit or register"):
        with_clean_ancillas(Netlist.of(2, []), names)
