"""A check that runs out of work may be undecided, and is never wrong.

Each pair is checked with the budgets and size thresholds shrunk at random, with some methods left
out, and without the samples that follow a proof, which would hide a false one.
"""

import math
import random
import re
import sys
from collections import Counter
from contextlib import contextmanager

import numpy as np
import pytest
from random_logic import random_graph, value_of
from verify.brute_force import Circuit, Qubit, Unanswerable, histories, judge
from verify.random_pairs import CLASSICAL, changed, draw_pair, draw_step, with_nots_lowered
from verify.test_against_brute_force import (
    FIRST_SEED,
    PAIRS,
    SURELY_APART,
    SURELY_EQUAL,
    netlist_of,
    verdict,
)

from netgen import NetgenError, Undecided, compare, prove
from netgen.logic.graph import LogicGraph
from netgen.logic.sat import sweeping
from netgen.verify import driver
from netgen.verify.functions import compare_with_function
from netgen.verify.methods.table import METHODS

MODULES = re.compile(r"netgen\.(verify|logic\.sat|simulation\.(sparse|branches|dense)$)")
LIMITS = re.compile("MOST|MAX|WORK$|CONFLICTS|SAMPLES|EXHAUSTIVE|SMALL_JOB|FEW|TRIED|SWEEP|QUICK")
SEEDS = range(FIRST_SEED, FIRST_SEED + PAIRS // 3)


def limits():
    modules = [module for name, module in sorted(sys.modules.items()) if MODULES.match(name)]
    return [
        (module, name, value)
        for module in modules
        for name, value in vars(module).items()
        if name.isupper() and LIMITS.search(name) and type(value) in (int, float)
    ]


@contextmanager
def starved(rng):
    with pytest.MonkeyPatch.context() as patch:
        share = rng.choice([0.1, 0.3, 0.7])
        for module, name, value in limits():
            if rng.random() < share:
                patch.setattr(module, name, max(int(value ** rng.random() ** 2), 2))
        rows = [row for row in METHODS if rng.random() < (0.4 if row.simulates else 0.85)]
        for index, row in enumerate(rows):
            if rng.random() < share:
                rows[index] = row._replace(seconds=min(row.seconds, 1) / 10 ** rng.uniform(0, 7))
        patch.setattr(driver, "METHODS", rows)
        patch.setattr(driver.simulation, "follow_up", lambda question: None)
        patch.setattr(sweeping, "_SIGNATURE_BITS", 8)  # So that most nodes look alike.
        yield


def judged(rng, ask, distance, dirt=0.0):
    """Return what a starved check says, and fail if that is wrong."""
    try:
        with starved(rng):
            check = ask()
    except Undecided:
        return "undecided"
    if not check:
        assert max(distance, dirt) > SURELY_EQUAL, str(check)
        return "differs"
    if check.strength != "samples":
        assert distance < SURELY_APART, str(check)
        assert dirt < SURELY_APART or "return to 0" in str(check), str(check)
    return check.strength


def assert_varied(seen):
    print(dict(seen))
    assert min(seen[each] for each in ("undecided", "differs", "proved")) > seen.total() / 50


def test_the_limits_are_found():
    assert len(limits()) > 50


def test_two_circuits():
    seen = Counter()
    for seed in SEEDS:
        rng = random.Random(seed)
        pair = draw_pair(rng)
        try:
            distance, dirt, _ = judge(*pair)
        except Unanswerable:
            continue
        seen[judged(rng, lambda pair=pair: verdict(*pair), distance, dirt)] += 1
    assert_varied(seen)


def minterms(images, width):
    graph = LogicGraph()
    inputs = [graph.add_input(f"x{bit}") for bit in range(width)]
    rows = [graph.all_of(x ^ ~state >> k & 1 for k, x in enumerate(inputs)) for state in images]
    for bit in range(width):
        ones = [row for row, end in zip(rows, images.values(), strict=True) if end >> bit & 1]
        graph.add_output(f"y{bit}", graph.any_of(ones))
    return graph


def ask_function(netlist, images, width, proves):
    def function(**bits):
        end = images[sum(bits[f"q{bit}"] << bit for bit in range(width))]
        return {f"q{bit}": end >> bit for bit in range(width)}

    return (prove if proves else compare)(netlist, function)


def test_a_circuit_against_logic_or_a_python_function():
    seen = Counter()
    for seed in SEEDS:
        rng, width = random.Random(seed), 3 + seed % 2
        steps = [draw_step(rng, CLASSICAL, width, 0) for _ in range(rng.randint(2, 8))]
        source = Circuit([Qubit(f"q{bit}") for bit in range(width)], [], steps)
        circuit = with_nots_lowered(rng, source) if rng.random() < 0.7 else source
        reference = source._replace(steps=changed(rng, source, CLASSICAL).steps)
        if any(step.name not in CLASSICAL or width in step.qubits for step in reference.steps):
            continue
        if any(qubit == width for step in reference.steps for qubit, _ in step.controls):
            continue
        ((_, matrix),) = histories(reference.steps, width, range(1 << width))
        images = dict(enumerate(np.abs(matrix).argmax(axis=0).tolist()))
        netlist, ports, proves = netlist_of(circuit), range(width), rng.random() < 0.4
        graph = minterms(images, width)

        def ask(netlist=netlist, graph=graph, ports=ports, proves=proves, images=images):
            if len(netlist.wires) % 3 == 1:
                return ask_function(netlist, images, len(ports), proves)
            return compare_with_function(netlist, graph, inputs=ports, outputs=ports, prove=proves)

        seen[judged(rng, ask, judge(circuit, reference, set()).distance)] += 1
    assert_varied(seen)


def rebuilt(rng, graph):
    """Return the same function as a sum of minterms, and often wrong on one of them."""
    other, width = LogicGraph(), len(graph.inputs)
    inputs = [other.add_input(port.name) for port in graph.inputs]
    ends = [value_of(graph, x) for x in range(1 << width)]
    if rng.random() < 0.5:
        ends[rng.randrange(len(ends))] ^= 1 << rng.randrange(len(graph.outputs))
    rows = [other.all_of(v ^ ~x >> k & 1 for k, v in enumerate(inputs)) for x in range(len(ends))]
    for bit, port in enumerate(graph.outputs):
        ones = [row for row, end in zip(rows, ends, strict=True) if end >> bit & 1]
        other.add_output(port.name, other.any_of(ones))
    return other


def test_logic_against_logic():
    seen = Counter()
    for seed in SEEDS:
        rng = random.Random(seed)
        reference = random_graph(rng, 5, 25, 2, dont_cares=rng.random() < 0.4)
        logic, proves = rebuilt(rng, reference), rng.random() < 0.4
        cares = [~value_of(reference, x, "dont_care") & 3 for x in range(32)]
        if not any(cares):
            with pytest.raises(NetgenError, match="nothing to compare"):
                compare_with_function(logic, reference)
            continue
        differs = any((value_of(logic, x) ^ value_of(reference, x)) & cares[x] for x in range(32))

        def ask(logic=logic, reference=reference, proves=proves):
            return compare_with_function(logic, reference, prove=proves)

        seen[judged(rng, ask, math.inf if differs else 0)] += 1
    assert_varied(seen)
