"""Each way of rebuilding a circuit from its function, against running it on every input."""

import random
from dataclasses import replace

import pytest
from support import random_netlist, run_classical

from netgen.budget import Budget
from netgen.netlist import Netlist, Wire
from netgen.netlist.gates import flip
from netgen.optimiser.goal import Goal, quantum_cost_of
from netgen.optimiser.resynthesis.kept_outputs import kept_output_routes
from netgen.optimiser.resynthesis.layers import cover_of, resynthesise_layers
from netgen.optimiser.resynthesis.whole_function import whole_function_routes
from netgen.synthesis.cubes.change_of_variables import ChangeSearch
from netgen.synthesis.cubes.expressions import Factoring
from netgen.synthesis.cubes.planner import Planner
from netgen.synthesis.cubes.search import build_oracle, cover_of_tables, plain_gates
from netgen.synthesis.cubes.support_reduction import reduce_support, tabulate


def states_with(known, qubits):
    return [s for s in range(1 << qubits) if all(s >> q & 1 == v for q, v in known.items())]


def assert_same(gates, expected, qubits, known, garbage=()):
    states, kept = states_with(known, qubits), ~sum(1 << qubit for qubit in garbage)
    ours, theirs = (run_classical(Netlist.of(qubits, each), states) for each in (gates, expected))
    assert [state & kept for state in ours] == [state & kept for state in theirs]


def random_cover(rng, inputs, targets):
    """Random cubes, often multiplied by a shared sum, so that there is something to factor."""

    def cubes(wires, amount):
        chosen = (rng.sample(wires, rng.randint(0, len(wires))) for _ in range(amount))
        return [[~wire if rng.random() < 0.3 else wire for wire in each] for each in chosen]

    wires, cut = list(range(inputs)), rng.randint(1, inputs - 1)
    gates = [flip(rng.choice(targets), *cube) for cube in cubes(wires, rng.randint(1, 8))]
    for target in rng.sample(targets, rng.randint(0, len(targets))):
        left, right = cubes(wires[:cut], 3), cubes(wires[cut:], 3)
        gates += [flip(target, *one, *other) for one in left for other in right]
    return cover_of(gates)


def table_of(function, size):
    return sum(bool(function(x)) << x for x in range(1 << size))


@pytest.mark.parametrize("seed", range(60))
def test_the_planner_builds_every_factoring_with_any_workspace(seed):
    rng = random.Random(seed)
    inputs, outputs, dirty, clean = rng.randint(3, 6), rng.randint(1, 3), seed % 3, seed // 3 % 3
    cover = random_cover(rng, inputs, list(range(inputs, inputs + outputs)))
    qubits, factoring = inputs + outputs + dirty + clean, Factoring({})
    known = dict.fromkeys(range(qubits - clean, qubits), 0)
    for expression in (factoring.by_literals(cover), factoring.by_outputs(cover, True)):
        gates = Planner(qubits, list(known)).gates(expression)
        assert_same(gates, plain_gates(cover), qubits, known)


@pytest.mark.parametrize("seed", range(30))
def test_an_oracle_is_right_wherever_the_known_qubits_have_their_values(seed):
    rng = random.Random(seed)
    inputs, outputs = rng.randint(3, 6), rng.randint(1, 4)
    qubits = inputs + outputs + seed % 3
    cover = random_cover(rng, inputs, list(range(inputs, inputs + outputs)))
    known = {q: rng.randrange(2) for q in range(inputs, qubits) if rng.random() < seed % 2 + 0.4}
    built = build_oracle(cover, qubits, known, Budget(4e4))
    assert_same(built.gates, plain_gates(cover), qubits, known)


@pytest.mark.parametrize("clean", [0, 1, 5])
@pytest.mark.parametrize(
    ("function", "most"),
    [
        (lambda x: (x ^ 0b0010010).bit_count() in (2, 3, 6), 0.8),
        (lambda x: (x & 7) + (x >> 3 & 7) + (x >> 6) > 7, 0.5),
        (lambda x: (x & 3 == 1) != ((x >> 2 ^ x >> 3) & 1 and x >> 4 == 5), 1),
    ],
    ids=["symmetric", "carry", "nested"],
)
def test_structure_is_found_in_a_truth_table(function, most, clean):
    cover, known = cover_of_tables([table_of(function, 7)], range(7), [7]), range(8, 8 + clean)
    gates = build_oracle(cover, 8 + clean, dict.fromkeys(known, 0), Budget(2e5)).gates
    assert_same(gates, plain_gates(cover), 8 + clean, dict.fromkeys(known, 0))
    after, before = (quantum_cost_of(Netlist.of(8 + clean, g)) for g in (gates, plain_gates(cover)))
    assert after <= most * before


def test_a_symmetric_function_of_seven_inputs_needs_only_their_count():
    cover = cover_of_tables([table_of(lambda x: x.bit_count() in (1, 2, 4), 7)], range(7), [7])
    reduced = reduce_support(tabulate(cover, range(8, 14), Budget(1e6)), 14, Budget(1e6))
    assert len(reduced.variables) <= 3


@pytest.mark.parametrize("seed", range(10))
def test_a_change_of_variables_gives_the_function_between_its_gates(seed):
    rng = random.Random(seed)
    tables = [rng.getrandbits(32) for _ in range(2)]
    search = ChangeSearch(tables, 5)
    change = search.improved(search.start, 2, Budget(2e4))
    assert change.estimate < search.start.estimate
    inputs = run_classical(Netlist.of(5, change.input_gates), range(32))
    values = [sum((t >> x & 1) << k for k, t in enumerate(search.tables(change))) for x in inputs]
    outputs = run_classical(Netlist.of(2, change.output_gates[::-1]), values)
    assert outputs == [sum((t >> x & 1) << k for k, t in enumerate(tables)) for x in range(32)]


@pytest.mark.parametrize("seed", range(16))
def test_layers_and_whole_functions_are_rebuilt_exactly(seed):
    rng = random.Random(seed)
    own, added = rng.randint(3, 5), rng.choice([0, 1, 6])
    gates = list(random_netlist(rng, own, rng.randint(2, 20), max_controls=4).gates)
    netlist, clean = Netlist.of(own + added, gates), range(own, own + added)
    results = [resynthesise_layers(netlist, dict.fromkeys(clean, 0), Budget(3e4))]
    results += [
        route(Budget(3e4)) for _, route in whole_function_routes(netlist, clean, Goal(), 99)
    ]
    for result in results:
        assert_same(result.gates, gates, own + added, dict.fromkeys(clean, 0))


def test_every_route_keeps_the_outputs_that_are_not_garbage():
    taken = set()
    for seed in range(40):
        rng = random.Random(seed)
        free, own, added = rng.randint(2, 4), rng.randint(6, 9), rng.choice([0, 0, 3])
        wires = [Wire(f"w{q}", None if q < free else rng.randrange(2)) for q in range(own)]
        wires = [replace(wire, garbage=rng.random() < seed % 3 * 0.4) for wire in wires]
        rng.shuffle(wires)
        wires += [Wire.clean(f"a{k}") for k in range(added)]
        netlist = Netlist.of(wires, random_netlist(rng, own, 20, max_controls=3).gates)
        known = {q: wire.constant for q, wire in enumerate(wires) if wire.constant is not None}
        garbage = [q for q, wire in enumerate(wires) if wire.garbage]
        goal = Goal(use_constants=True, use_garbage=True)
        for name, route in kept_output_routes(netlist, own, known, goal):
            if (result := route(Budget(2e4))) is not netlist:
                taken.add(name)
                assert_same(result.gates, netlist.gates, len(wires), known, garbage)
    assert len(taken) == 3
