"""The proof that a circuit equals f."""

import random
from dataclasses import replace
from functools import cache

import pytest
from support import mutant, run_classical, with_gate_inserted

from netgen import schumacher
from netgen.errors import Undecided
from netgen.formats import read, write
from netgen.logic.symbolic import Deadline
from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.gates import flip
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.passes.pipeline import lower_cheaply
from netgen.schumacher import Design, f
from netgen.schumacher.designs.budgets import Family
from netgen.schumacher.proof.references import Nots, match
from netgen.schumacher.proof.steps import failures
from netgen.schumacher.strings import Strings

N = 21
"""The least n at which trying every input does not settle the matter."""


@cache
def built(gates="toffoli", measured=False, n=N, **choices):
    circuit = Design(n, measured=measured, **choices).optimized()
    netlist = (circuit if gates == "toffoli" else lower_cheaply(circuit, gates, measured)).netlist
    return replace(netlist, blocks=())


def decoder(n, budget, name="lookup"):
    return Family(name, n, True, False).written(budget)


def failing_strings(netlist, n, zeros=()):
    return list(failures(netlist, Strings.every(n), Deadline(60), zeros))


def decodes(netlist, n):
    return run_classical(netlist, [f(x, n) for x in range(1 << n)]) == list(range(1 << n))


def controls_at(netlist, index, state):
    """Controls on every qubit, which fire only when the given input has reached that place."""
    (reached,) = run_classical(Netlist(netlist.wires, netlist.gates.slice(0, index)), [state])
    return [wire if reached >> wire & 1 else ~wire for wire in range(netlist.qubits)]


def with_needle(netlist, index, state):
    wider = replace(netlist, wires=(*netlist.wires, replace(netlist.wires[-1], name="needle")))
    needle = flip(netlist.qubits, *controls_at(netlist, index, state))
    return with_gate_inserted(wider, index, needle)


def assert_proved(netlist, n=N, inverse=False):
    check = schumacher.prove(netlist, n, inverse)
    assert (check.passed, check.strength) == (True, "proved")
    assert check.phases == (not netlist.is_classical)
    assert check.tolerance < 1e-9


@pytest.mark.parametrize(("suffix", "inverse"), [(".qasm", False), (".real", True)])
def test_exported_files_are_proved_without_their_comments(suffix, inverse, tmp_path):
    write(built(inverse=inverse), path := tmp_path / f"design{suffix}")
    lines = [line for line in path.read_text().splitlines() if not line.startswith(("//", "#"))]
    path.write_text("\n".join(line.split("//")[0] for line in lines))
    assert_proved(read(path), inverse=inverse)


@pytest.mark.parametrize("n", [6, N])
@pytest.mark.parametrize(
    ("gates", "measured"), [("cx", False), ("clifford+t", False), ("clifford+t", True)]
)
def test_lowered_circuits_are_proved_with_phases(n, gates, measured):
    assert_proved(built(gates, measured, n), n)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "gates", "choices"),
    [
        (32, "clifford+t", {"name": "shallow"}),
        (32, "clifford+t", {"inverse": True, "max_qubits": 52}),
        (64, "clifford+t", {"inverse": True}),
    ],
)
def test_larger_circuits_and_other_designs_are_proved(n, gates, choices):
    assert_proved(built(gates, n=n, **choices), n, choices.get("inverse", False))


@pytest.mark.slow
def test_the_encoder_is_not_proved_to_be_the_decoder():
    for n in (6, N):
        assert not schumacher.prove(built("clifford+t", n=n), n, inverse=True)


@pytest.mark.parametrize("fraction", [0, 0.3, pytest.param(0.8, marks=pytest.mark.slow)])
def test_one_wrong_input_in_2_to_the_32_is_found_wherever_the_gate_sits(fraction):
    netlist, state = built(n=32), random.Random(fraction).getrandbits(32)
    broken = with_needle(netlist, int(fraction * len(netlist.gates)), state)
    assert schumacher.prove(broken, 32, timeout=60).counterexample.input == f"0b{state:032b}"


@pytest.mark.parametrize("measured", [False, True])
@pytest.mark.parametrize("at_end", [False, True])
@pytest.mark.slow
def test_a_sign_on_one_input_is_found_in_clifford_t(measured, at_end):
    netlist, state = built("clifford+t", measured), 0x15A3C7
    seen = f(state, N) if at_end else state
    sign = Gate(Kind.Z, tuple(w if seen >> w & 1 else ~w for w in range(1, N)), (0,))
    needle = [sign] if seen & 1 else [flip(0), sign, flip(0)]
    parts = [netlist.gates, Gates.of(needle)][:: 1 if at_end else -1]
    check = schumacher.prove(replace(netlist, gates=Gates.join(parts), blocks=()), N, timeout=60)
    assert check.counterexample.input == f"0b{state:0{N}b}"


def test_no_mutant_of_a_lowered_circuit_is_proved():
    rng, n, refuted = random.Random(3), 4, 0
    for _ in range(40):
        measured = rng.random() < 0.5
        netlist = built("clifford+t", measured, n)
        index = rng.randrange(len(netlist.gates))
        kept = [netlist.gates.slice(0, index), netlist.gates.slice(index + 1, len(netlist.gates))]
        broken = replace(netlist, gates=Gates.join(kept), blocks=())
        check = schumacher.prove(broken, n)
        assert check.passed == schumacher.check(broken, n).passed
        refuted += not check
    assert refuted > 25


def test_another_design_is_undecided_above_the_exhaustive_limit():
    with pytest.raises(Undecided, match=r"not a proof|--timeout"):
        schumacher.prove(Design(N, "paper").netlist(), N, timeout=1)


def test_blocks_that_name_the_steps_let_an_edited_circuit_be_proved():
    netlist = reuse_ancillas(decoder(N, 50), keep_order=True)
    # The low qubit is flipped by ab, and then by a(not b) and by a, which undo that.
    for gate in (flip(0, 1, 2, 3), flip(0, 1, 2, ~3), flip(0, 1, 2)):
        netlist = with_gate_inserted(netlist, 40, gate)
    assert_proved(netlist, inverse=True)


@pytest.mark.parametrize("n", range(2, 10))
def test_the_steps_hold_within_every_budget(n):
    for budget in (schumacher.least_qubits(n), 2 * n + 4, 4 * n):
        assert not failing_strings(decoder(n, budget), n)
    assert not failing_strings(decoder(n, None, "shallow"), n)


def test_the_steps_fail_for_every_mutant_that_is_wrong():
    rng, n, verdicts = random.Random(1), 5, []
    netlists = [decoder(n, 14), decoder(n, 10), decoder(n, None, "shallow")]
    for _ in range(120):
        netlist = rng.choice(netlists)
        broken = mutant(netlist, rng)
        if rng.random() < 0.4:
            broken = with_needle(netlist, rng.randrange(len(netlist.gates)), rng.randrange(1 << n))
        verdicts.append(not failing_strings(broken, n))
        assert decodes(broken, n) or not verdicts[-1]
    assert 3 < sum(verdicts) < 60


def test_false_step_names_cannot_make_a_proof():
    rng, n = random.Random(2), 6
    netlist = decoder(n, 16)
    for _ in range(30):
        broken = with_needle(netlist, rng.randrange(len(netlist.gates)), rng.randrange(1 << n))
        steps = broken.steps()
        paths = rng.sample([step.path for step in steps], len(steps))
        if rng.random() < 0.5:
            edges = sorted(rng.sample(range(len(broken.gates)), len(steps) - 1))
            bounds = zip(steps, [0, *edges], [*edges, len(broken.gates)], strict=True)
            blocks = [step._replace(start=a, stop=b) for step, a, b in bounds]
        else:
            blocks = [step._replace(path=path) for step, path in zip(steps, paths, strict=True)]
        assert failing_strings(replace(broken, blocks=tuple(blocks)), n)


@pytest.mark.parametrize("inverse", [False, True])
def test_an_ancilla_that_is_released_too_early_is_caught(inverse):
    n, netlist = 6, decoder(6, 16)
    middle = len(netlist.blocks) // 3
    blocks = list(netlist.blocks)
    blocks[middle] = blocks[middle]._replace(releases=netlist.ancillas)
    for reference, is_right in ((netlist, True), (replace(netlist, blocks=tuple(blocks)), False)):
        circuit = netlist if inverse else netlist.inverse()
        found = match(Nots.of(reuse_ancillas(circuit)), reference, n, inverse)
        assert found.is_equal or not is_right
        assert bool(failing_strings(reference, n, found.zeros)) != is_right
