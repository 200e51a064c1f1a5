import math
import random
from itertools import combinations, pairwise

import pytest
from support import equal_up_to_phase, random_netlist, unitary, with_gate_inserted, with_gate_list

from netgen.budget import Budget
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip, one_qubit, turn
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.optimiser.stages import Hint, Replacement, Rotation
from netgen.optimiser.t_count.reduction import stages_to_fewer_t
from netgen.passes import cancel, fold_phases, lower
from netgen.verify.rotations import rotations_cancel
from netgen.verify.rotations.product import RotationProduct, turns_of

ONE_QUBIT = [Kind.X, Kind.Y, Kind.Z, Kind.H, Kind.S, Kind.SDG, Kind.T, Kind.TDG, Kind.V, Kind.VDG]


def random_circuit(rng, qubits, steps):
    choices = [(ONE_QUBIT, 0), ([Kind.X, Kind.Y, Kind.Z], 2), ([Kind.S, Kind.V, Kind.VDG], 1)]
    choices.append(([Kind.SWAP, Kind.PERES, Kind.RCCX], 0))
    parts = [random_netlist(rng, qubits, 1, *rng.choice(choices)) for _ in range(steps)]
    return Netlist.of(qubits, [part.gates[0] for part in parts])


def t_on_parities(subsets):
    gates = []
    for target, *others in subsets:
        ladder = [flip(target, other) for other in others]
        gates += [*ladder, one_qubit(Kind.T, target), *ladder]
    return gates


@pytest.mark.parametrize("seed", range(25))
def test_merged_rotations_are_proved_and_mutants_are_not(seed):
    rng = random.Random(seed)
    netlist = random_circuit(rng, 4, 14)
    result = merge_rotations(fold_phases(cancel(lower(netlist, "clifford+t"))))
    assert rotations_cancel(result, netlist)
    assert rotations_cancel(netlist, result)
    for _ in range(6):
        gates, place = list(result.gates), rng.randrange(len(result.gates))
        gates[place : place + rng.randrange(2)] = random_circuit(rng, 4, rng.randrange(2)).gates
        changed = with_gate_list(result, gates)
        if rotations_cancel(changed, netlist):
            assert equal_up_to_phase(unitary(changed), unitary(netlist))


def test_h_and_cnot_act_directly_as_their_turns_do():
    rng, direct, turned = random.Random(0), RotationProduct(3), RotationProduct(3)
    for _ in range(200):
        a, b = rng.sample(range(3), 2)
        gate = rng.choice([one_qubit(Kind.H, a), flip(b, a), one_qubit(Kind.T, a)])
        for pauli, eighths in turns_of(gate):
            turned.turn(pauli, eighths)
        if gate.kind is Kind.H:
            direct.hadamard(a)
        elif gate.kind is Kind.X:
            direct.cnot(a, b)
        else:
            direct.turn(*turns_of(gate)[0])
        assert vars(direct) == vars(turned)


def test_short_circuits_are_proved_equal_exactly_when_they_are():
    rng = random.Random(0)
    alphabet = [one_qubit(kind, 0) for kind in ONE_QUBIT] + [flip(1, 0), flip(0, ~1)]
    circuits = [Netlist.of(2, rng.choices(alphabet, k=3)) for _ in range(60)]
    matrices, equal = [unitary(circuit) for circuit in circuits], 0
    for one, other in combinations(range(len(circuits)), 2):
        expected = equal_up_to_phase(matrices[one], matrices[other])
        assert rotations_cancel(circuits[one], circuits[other]) == expected
        equal += expected
    assert equal > 3


def test_the_fifteen_parities_of_four_qubits_cancel_inside_most_circuits():
    rng, proved = random.Random(0), 0
    subsets = [subset for size in range(1, 5) for subset in combinations(range(4), size)]
    for _ in range(20):
        before, after = (list(random_circuit(rng, 5, 5).gates) for _ in range(2))
        rng.shuffle(subsets)
        plain = Netlist.of(5, before + after)
        proved += rotations_cancel(Netlist.of(5, before + t_on_parities(subsets) + after), plain)
        for wrong in (subsets[1:], subsets[2:], [*subsets, subsets[0], subsets[0]]):
            assert not rotations_cancel(Netlist.of(5, before + t_on_parities(wrong) + after), plain)
    assert proved > 10  # The method is not complete: merges with the gates around can defeat it.


@pytest.mark.parametrize("gate", [flip(2, 0, 1), Gate(Kind.S, (0,), (1,))])
def test_a_gate_whose_rotations_are_even_in_number_is_not_taken_for_a_clifford(gate):
    for gates in ([gate], [gate, one_qubit(Kind.T, 0)], [gate, gate._replace(controls=(~0,))]):
        assert not rotations_cancel(Netlist.of(3, gates), Netlist.of(3, []))


@pytest.mark.parametrize(
    "gate",
    [
        flip(3, 0, 1, 2),
        Gate(Kind.H, (0,), (1,)),
        Gate(Kind.T, (0,), (1,)),
        Gate(Kind.U, (), (0,), (0.0, 0.0, 0.1)),
        Gate(Kind.RESET, (), (0,)),
    ],
)
def test_other_gates_get_no_proof(gate):
    assert not rotations_cancel(Netlist.of(4, [gate]), Netlist.of(4, []))


def test_each_stage_of_the_t_search_is_proved_from_its_hints_and_no_mutant_is():
    needs_hints = 0
    for seed in range(6):
        rng = random.Random(seed)
        gates = []
        for _ in range(5):
            gates += t_on_parities(rng.sample(range(5), rng.randint(1, 4)) for _ in range(25))
            gates.append(one_qubit(Kind.H, rng.randrange(5)))
        stages = stages_to_fewer_t(Netlist.of(5, gates), "normal")
        for (netlist, hints), (following, _) in pairwise(stages):
            assert rotations_cancel(netlist, following, hints=hints)
            needs_hints += not rotations_cancel(netlist, following)
            assert not rotations_cancel(netlist, following, Budget(100), hints)
            changed = with_gate_inserted(following, 9, one_qubit(Kind.Z, rng.randrange(5)))
            assert not rotations_cancel(netlist, changed, hints=hints)
    assert needs_hints > 1


def test_no_hint_proves_circuits_that_differ():
    """Each hint claims to turn one short circuit into the other. Few of the claims are true."""
    rng, proved = random.Random(0), 0
    about = {"z": (0, 1, 0), "x": (1, 0, 0), "zz": (0, 3, 0)}
    around = {"z": [], "x": [one_qubit(Kind.H, 0)], "zz": [flip(0, 1)]}

    def circuit(word):
        gates = []
        for axis, eighths in word:
            gates += [*around[axis], *turn(0, eighths * math.pi / 4), *around[axis]]
        return Netlist.of(2, gates)

    for _ in range(600):
        word = [(rng.choice(list(about)), rng.choice([1, 7])) for _ in range(4)]
        removed, point = rng.sample(range(4), rng.randint(1, 2)), rng.randint(0, 4)
        added = [word[index] for index in removed]
        if rng.random() < 0.3:
            added[0] = rng.choice(list(about)), rng.randrange(8)
        kept = [(index < point, each) for index, each in enumerate(word) if index not in removed]
        result = [w for early, w in kept if early] + added + [w for early, w in kept if not early]
        first, second = circuit(word), circuit(result)
        change = Replacement(removed, point, [Rotation(*about[axis], k) for axis, k in added])
        if rotations_cancel(first, second, hints=[Hint(0, len(first.gates), (change,))]):
            assert equal_up_to_phase(unitary(first), unitary(second))
            proved += 1
    assert 100 < proved < 450


@pytest.mark.parametrize(
    "hints",
    [
        [Hint(0, 9, ())],
        [Hint(0, 1, ()), Hint(0, 1, ())],
        [Hint(0, 1, (Replacement([-1], 0, [Rotation(0, 1, 0, 1)]),))],
        [Hint(0, 1, (Replacement([0], 5, [Rotation(0, 1, 0, 1)]),))],
        [Hint(0, 1, (Replacement([0], 0, [Rotation(0, 1, 1, 7)]),))],
        [Hint(0, 1, (Replacement([], 0, [Rotation(0, 2, 0, 0)]),))],
    ],
)
def test_a_malformed_hint_proves_nothing(hints):
    netlist = Netlist.of(1, [one_qubit(Kind.T, 0)])
    assert not rotations_cancel(netlist, netlist, hints=hints)
