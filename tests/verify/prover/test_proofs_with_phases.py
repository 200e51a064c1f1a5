"""The prover on lowered circuits, with no help from simulation, against dense matrices."""

import math
import random

import pytest
from support import equal_up_to_phase, random_netlist, shared, unitary
from verify.alone import by_lifting

from netgen.errors import Undecided
from netgen.formats import read
from netgen.lifting.elementary import TURN
from netgen.lifting.phases.enumeration import differing_inputs
from netgen.lifting.phases.folding import folded
from netgen.lifting.phases.rewriting import rewritten
from netgen.lifting.phases.sums import variation_by_sat
from netgen.lifting.records import totals
from netgen.logic.symbolic import Logic
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.netlist.kinds import KINDS
from netgen.passes import lower
from netgen.passes.pipeline import Optimized, lower_cheaply
from netgen.verify import compare, prove
from netgen.verify.methods.findings import Equal, Witness

GATE_SETS = ["toffoli", "cx", "clifford+t"]
UNITARY_KINDS = [kind for kind, info in KINDS.items() if info.inverse is not None]
ANGLES = (0.0, 0.0, math.pi / 2)


def witnesses(circuit, reference):
    finding = by_lifting(circuit, reference)
    return finding.inputs if isinstance(finding, Witness) else ()


def in_gate_set(netlist, gates):
    return netlist if gates == "toffoli" else lower_cheaply(Optimized(netlist), gates).netlist


@pytest.mark.parametrize("gates", GATE_SETS[1:])
def test_a_wide_lowered_circuit_is_proved_without_being_asked_to(gates):
    source = random_netlist(random.Random(0), 40, 30, max_controls=8)
    check = compare(in_gate_set(source, gates), source)
    assert (check.passed, check.strength, check.phases) == (True, "proved", True)
    assert check.tolerance == 0 if gates == "clifford+t" else 0 < check.tolerance < 1e-9


@pytest.mark.parametrize("gates", GATE_SETS)
@pytest.mark.parametrize("kind", [Kind.X, Kind.Y, Kind.Z])
@pytest.mark.parametrize("place", [0, 15, 30])
def test_a_flip_or_a_sign_on_one_input_of_2_to_the_32_is_found(place, kind, gates):
    steps = list(random_netlist(random.Random(place), 33, 30).gates)
    needle = Gate(kind, tuple(~wire if wire % 3 else wire for wire in range(32)), (32,))
    hidden = in_gate_set(Netlist.of(34, [*steps[:place], needle, *steps[place:]]), gates)
    reference = Netlist.of(34, steps)
    assert witnesses(hidden, reference)
    assert not prove(hidden, reference)


@pytest.mark.parametrize("gates", GATE_SETS)
@pytest.mark.parametrize("kind", UNITARY_KINDS)
def test_a_gate_of_any_kind_put_anywhere_is_never_proved(kind, gates):
    rng = random.Random(f"{kind} {gates}")
    for _ in range(4):
        source = random_netlist(rng, 5, 4, max_controls=3)
        steps = list(in_gate_set(source, gates).gates)
        extra = random_netlist(rng, 5, 1, [kind]).gates[0]
        steps.insert(
            rng.randint(0, len(steps)), extra._replace(angles=ANGLES) if kind is Kind.U else extra
        )
        broken = Netlist.of(5, steps)
        try:
            columns = sorted({0, *(state % 32 for state in witnesses(broken, source))})
        except Undecided:
            continue
        assert not equal_up_to_phase(unitary(broken)[:, columns], unitary(source)[:, columns])


@pytest.mark.parametrize("gates", GATE_SETS)
def test_a_circuit_that_has_lost_any_one_gate_is_never_proved(gates):
    source = Netlist.of(5, [flip(3, 0, ~1, 2), flip(4, 3, 1), flip(1, 4), flip(3, 0, ~1, 2)])
    steps, found = list(in_gate_set(source, gates).gates), 0
    for index in range(len(steps)):
        try:
            assert witnesses(Netlist.of(5, steps[:index] + steps[index + 1 :]), source)
            found += 1
        except Undecided:
            pass
    assert found


def test_an_inexact_angle_is_in_the_tolerance_or_is_a_difference():
    def with_error(error):
        steps = list(lower(Netlist.of(3, [flip(2, 0, 1)]), "cx").gates)
        index = next(i for i, gate in enumerate(steps) if gate.kind is Kind.T)
        steps[index] = Gate(Kind.U, (), steps[index].targets, (0.0, 0.0, math.pi / 4 + error))
        return by_lifting(Netlist.of(3, steps), Netlist.of(3, [flip(2, 0, 1)]))

    close = with_error(3e-10)
    assert isinstance(close, Equal)
    assert 2.9e-10 / 2 < close.tolerance < 1e-9
    with pytest.raises(Undecided, match="could not be lifted"):
        with_error(1e-5)


def test_circuits_that_make_superpositions_are_proved_by_undoing_one():
    steps = [flip(10 + index, index % 10, 9 + index) for index in range(20)]
    source = Netlist.of(30, [*(one_qubit(Kind.H, wire) for wire in range(10)), *steps])
    assert not witnesses(lower(source, "clifford+t"), source)
    with pytest.raises(Undecided):
        by_lifting(Netlist.of(30, [*source.gates, one_qubit(Kind.T, 0)]), source)


@pytest.mark.parametrize("fault", [None, "no fix-up", "other fix-up", "no reset", "other outcome"])
def test_a_measured_and_is_proved_only_with_the_right_corrections(fault):
    wires = [*(Wire(f"q{i}") for i in range(3)), Wire.clean("a"), Wire("m", 0, classical=True)]
    outcome = ~4 if fault == "other outcome" else 4
    steps = [flip(3, 0, 1), flip(2, 3), one_qubit(Kind.H, 3), Gate(Kind.MEASURE, (), (3, 4))]
    steps += [Gate(Kind.Z, (outcome, 0), (2 if fault == "other fix-up" else 1,))] * (
        fault != "no fix-up"
    )
    steps += [flip(3, 4)] * (fault != "no reset")
    assert bool(witnesses(Netlist.of(wires, steps), Netlist.of(3, [flip(2, 0, 1)]))) == (
        fault is not None
    )


@pytest.mark.parametrize("missing", [None, 0, 1])
def test_corrections_of_several_gates_are_proved_up_to_a_sign_on_each_outcome(missing):
    wires = [*(Wire(f"q{i}") for i in range(4)), Wire.clean("a"), Wire("m", 0, classical=True)]
    steps = [flip(4, 0, 1), flip(4, 2), flip(3, 4), one_qubit(Kind.H, 4)]
    corrections = [Gate(Kind.Z, (5,), (2,)), Gate(Kind.Z, (5, 0), (1,))]
    steps += [Gate(Kind.MEASURE, (), (4, 5)), flip(4, 5)]
    steps += [gate for index, gate in enumerate(corrections) if index != missing]
    steps += [Gate(Kind.Z, (5,), (0,)), flip(0)] * 2
    reference = Netlist.of(4, [flip(3, 0, 1), flip(3, 2)])
    assert bool(witnesses(Netlist.of(wires, steps), reference)) == (missing is not None)


@pytest.mark.parametrize("seed", range(40))
def test_every_method_for_phase_sums_agrees_with_adding_them_up(seed):
    rng, logic = random.Random(seed), Logic()
    inputs = [logic.new_input() for _ in range(5)]
    tables = {value: [x >> bit & 1 for x in range(32)] for bit, value in enumerate(inputs)}
    terms = []
    for _ in range(6):
        a, b, c = rng.sample(sorted(tables), 3)
        both = logic.all_of((a, b))
        tables[both] = [x & y for x, y in zip(tables[a], tables[b], strict=True)]
        for first, second in ((a, b), (both, c)):
            tables[first ^ second] = [
                x ^ y for x, y in zip(tables[first], tables[second], strict=True)
            ]
        angle = rng.choice([TURN // 8, TURN // 4, TURN // 32])
        terms += [(a, angle), (b, angle), (a ^ b, -angle), (both, -2 * angle)]
    terms += [(rng.choice(sorted(tables)), TURN // rng.choice([2, 8]))] * (seed % 2)
    sums = [sum(angle * tables[value][x] for value, angle in terms) % TURN for x in range(32)]
    for form in (totals(terms), folded(logic, totals(terms))):
        for found in (
            rewritten(logic, form, inputs, 10**6).witnesses,
            differing_inputs(logic, form, inputs, 10**6),
            variation_by_sat(logic, form, inputs).witnesses,
        ):
            assert bool(found) == (len(set(sums)) > 1)
            assert len({sums[x] for x in found}) != 1


def test_two_oracles_that_differ_in_one_polarity_differ():
    first, second = (lower(read(path), "clifford+t") for path in shared("cases/oracle_?.real"))
    (nothing,) = map(read, shared("cases/nothing20.qasm"))
    for pair in ((first, second), (first, nothing), (second, nothing)):
        assert not compare(*pair)
