"""No false "equal" and no false "differs", on seeded pairs that a brute-force judge decides.

Set NETGEN_PAIRS=20000 for a long run, and NETGEN_SEED for other pairs. Every fifth pair counts
through the combinations of the options, and the rest draw theirs.
"""

import os
import random
from collections import Counter

import pytest
from verify.brute_force import Unanswerable, judge
from verify.random_pairs import OPTIONS, draw_pair

from netgen import NetgenError
from netgen.netlist import Gate, Gates, Kind, Netlist, Wire
from netgen.verify import Matching, compare, driver, prove
from netgen.verify.methods.simulation import expected_states
from netgen.verify.methods.table import METHODS

PAIRS = int(os.environ.get("NETGEN_PAIRS", 700))
FIRST_SEED = int(os.environ.get("NETGEN_SEED", 0))
SURELY_EQUAL, SURELY_APART = 2e-7, 1e-5
ROUTES = ("small", "rotations", "prover", "in step", "every input", "kernels", "samples")
"""Small circuits take the first route. Each of the others switches one more step off."""


def netlist_of(circuit):
    width = len(circuit.qubits)
    wires = [Wire(*qubit) for qubit in circuit.qubits]
    wires += [Wire(name, 0, classical=True) for name in circuit.bits]
    gates = []
    for step in circuit.steps:
        tests = [*((width + bit, value) for bit, value in step.conditions), *step.controls]
        controls = tuple(wire if value else ~wire for wire, value in tests)
        targets = step.qubits if step.bit is None else (*step.qubits, width + step.bit)
        gates.append(Gate(Kind[step.name.upper()], controls, targets, step.angles))
    return Netlist(tuple(wires), Gates.of(gates))


def verdict(circuit, reference, options):
    flags = dict.fromkeys(options - {"prove", "no_ancillas"}, True)
    how = Matching(**flags, use_ancillas="no_ancillas" not in options)
    return (prove if "prove" in options else compare)(
        netlist_of(circuit), netlist_of(reference), how
    )


def take_route(route, monkeypatch):
    step = ROUTES.index(route)
    switched_off = ["Rotations", "Lift both", "In step", "Every input"][: max(step - 1, 0)]
    if route == "kernels":
        switched_off.pop()
    rows = [row for row in METHODS if row.name not in switched_off]
    if step:
        rows = [row for row in rows if (row.name, row.seconds) != ("Every input", 0.25)]
    monkeypatch.setattr(driver, "METHODS", rows)
    # The samples after a proof would hide a false one.
    monkeypatch.setattr(driver.simulation, "follow_up", lambda question: None)
    if route in ("kernels", "samples"):
        monkeypatch.setattr(expected_states, "_SMALL_JOB", -1)
    if route == "samples":
        monkeypatch.setattr(expected_states, "_MOST_BRANCHING_WORK", -1)


@pytest.mark.parametrize("route", ROUTES)
def test_verdicts_agree_with_the_judge(route, monkeypatch):
    take_route(route, monkeypatch)
    seen, wrong = Counter(), []
    for seed in range(FIRST_SEED + ROUTES.index(route), FIRST_SEED + PAIRS, len(ROUTES)):
        combination = None if seed % 5 else seed // 5 % (1 << len(OPTIONS))
        circuit, reference, options = draw_pair(random.Random(seed), combination)
        if route == "samples":
            options.discard("prove")
        try:
            distance, dirt, words = judge(circuit, reference, options)
        except Unanswerable:
            with pytest.raises(NetgenError):
                verdict(circuit, reference, options)
            seen["refused"] += 1
            continue
        check = verdict(circuit, reference, options)
        seen["differs" if not check else check.strength] += 1
        # Drawn outcomes can miss a rare one. No verdict claims that ancillas end at 0.
        distance = distance if check and route == "samples" else max(distance, dirt)
        if check and "outcomes were sampled" in str(check):
            assert check.strength == "samples"
        elif distance > SURELY_APART if check else distance < SURELY_EQUAL:
            wrong.append((seed, distance, str(check)))
        elif check and not all(word in str(check) for word in words):
            wrong.append((seed, words, str(check)))
    print(route, dict(seen))
    assert not wrong, wrong[:5]
    assert 0.2 < seen["differs"] / seen.total() < 0.7
