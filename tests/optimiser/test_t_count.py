import random
from itertools import combinations, combinations_with_replacement

import numpy as np
import pytest
from support import equal_up_to_phase, random_netlist, shared, unitary

from netgen import formats, jit, progress
from netgen.budget import Budget
from netgen.errors import NetgenError
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.counts import count
from netgen.netlist.gates import flip, one_qubit
from netgen.optimiser.t_count import commuting_sets, cubic_forms, reduce_t_count, reduction
from netgen.optimiser.t_count.flip_graph import walk
from netgen.optimiser.t_count.todd import Search, shorten
from netgen.verify import compare
from netgen.verify.rotations import rotations_cancel

CLIFFORD_T = [Kind.X, Kind.Y, Kind.Z, Kind.H, Kind.S, Kind.SDG, Kind.T, Kind.TDG]


def signature(parities, width):
    """The cubic form that fixes a phase polynomial up to Clifford gates."""
    masks = (1 << a | 1 << b | 1 << c for a, b, c in combinations_with_replacement(range(width), 3))
    return [sum(int(parity) & mask == mask for parity in parities) % 2 for mask in masks]


def shortened(parities, width):
    search = Search(Budget(10**6), progress.Step("search"), random.Random(0), patience=2)
    return shorten(np.array(parities, dtype=np.int64), width, search).tolist()


def dense_circuit(rng, qubits=5):
    """Stretches with many T gates on parities, and a few other Clifford gates between them."""
    gates = []
    for _ in range(3):
        for _ in range(25):
            gates += [flip(*rng.sample(range(qubits), 2)) for _ in range(2)]
            gates.append(one_qubit(rng.choice([Kind.T, Kind.TDG]), rng.randrange(qubits)))
        gates += random_netlist(rng, qubits, 3, CLIFFORD_T + [Kind.H] * 4, 0).gates
    return Netlist.of(qubits, gates)


def polynomial_product(bits):
    """Adds the product of two polynomials, modulo x^bits - 1, to a third."""
    pairs = ((i, j) for i in range(bits) for j in range(bits))
    return Netlist.of(3 * bits, [flip(2 * bits + (i + j) % bits, i, bits + j) for i, j in pairs])


@pytest.mark.parametrize("seed", range(10))
def test_todd_keeps_the_signature_and_shortens_a_dense_list(seed):
    rng, width = random.Random(seed), 5 + seed % 3
    parities = rng.sample(range(1, 1 << width), 1 << width - 1)
    result = shortened(parities, width)
    assert signature(result, width) == signature(parities, width)
    assert len(set(result) - {0}) == len(result) < len(parities)


def test_todd_is_optimal_on_four_variables():
    """The only identity there is the list of all 15 parities, so the best is a list or the rest."""
    rng = random.Random(0)
    for size in range(16):
        assert len(shortened(rng.sample(range(1, 16), size), 4)) == min(size, 15 - size)


@pytest.mark.parametrize("seed", range(8))
def test_dense_circuits_keep_their_unitary_with_fewer_t_gates(seed):
    netlist = dense_circuit(random.Random(seed))
    low, normal = (reduce_t_count(netlist, effort) for effort in ("low", "normal"))
    assert equal_up_to_phase(unitary(normal), unitary(netlist))
    assert count(normal).t < count(low).t
    assert set(normal.gates.kinds.tolist()) <= set(CLIFFORD_T)


@pytest.mark.parametrize("seed", range(12))
def test_toffoli_circuits_keep_their_unitary(seed):
    rng = random.Random(seed)
    gates = list(random_netlist(rng, 6, 12, [Kind.X, Kind.X, Kind.Z], 3).gates)
    gates += [*random_netlist(rng, 6, 3, CLIFFORD_T, 0).gates, *reversed(gates[6:])]
    netlist = Netlist.of(6, gates)
    for start in reduction._lowerings(netlist):
        assert equal_up_to_phase(unitary(start), unitary(netlist))
    assert equal_up_to_phase(unitary(reduce_t_count(netlist)), unitary(netlist))


def test_circuits_past_the_limits_are_searched_in_parts(monkeypatch):
    monkeypatch.setattr(commuting_sets, "MOST_VARIABLES", 5)
    monkeypatch.setattr(reduction, "_MOST_ROTATIONS", 40)
    netlist = dense_circuit(random.Random(1), qubits=6)
    low, high = (reduce_t_count(netlist, effort) for effort in ("low", "high"))
    assert equal_up_to_phase(unitary(high), unitary(netlist))
    assert count(high).t < count(low).t


def test_a_wide_multiplier_is_proved_and_has_about_three_t_gates_a_toffoli():
    netlist = polynomial_product(9)
    result = reduce_t_count(netlist)
    assert rotations_cancel(result, netlist)
    assert count(result).t < 3.4 * 81 < 4 * 81 < count(reduce_t_count(netlist, "low")).t


def test_no_rotation_crosses_a_measurement():
    parities = [subset for size in range(1, 5) for subset in combinations(range(4), size)]
    steps = [
        [*(ladder := [flip(last, other) for other in others]), one_qubit(Kind.T, last), *ladder]
        for *others, last in parities
    ]
    fourteen = [gate for step in steps[1:] for gate in step]
    between = [one_qubit(Kind.H, 0), Gate(Kind.MEASURE, (), (0, 4)), flip(1, 4)]
    wires = [*(Wire(f"q{index}") for index in range(4)), Wire("c", constant=0, classical=True)]
    netlist = Netlist.of(wires, [*fourteen, *between, one_qubit(Kind.H, 0), *fourteen])
    result = reduce_t_count(netlist)
    assert count(result).t < count(reduce_t_count(netlist, "low")).t
    assert compare(result, netlist)


def test_plain_python_and_compiled_kernels_find_the_same_circuit():
    netlist, results = polynomial_product(3), []
    for mode in ("python", "compiled"):
        with jit.forced(mode):
            results.append(reduce_t_count(netlist))
    assert results[0].gates == results[1].gates
    assert count(results[0]).t < count(reduce_t_count(netlist, "low")).t


def test_what_clifford_t_cannot_make_is_refused():
    assert not len(reduce_t_count(Netlist.of(1, []), "high").gates)
    with pytest.raises(NetgenError, match="no multiple of pi/4"):
        reduce_t_count(Netlist.of(1, [Gate(Kind.U, (), (0,), (0.0, 0.0, 0.1))]))
    with pytest.raises(NetgenError, match="unknown effort"):
        reduce_t_count(Netlist.of(1, []), "most")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "most"),
    [
        ("mod5_4", 7),
        ("adder_8", 170),
        ("csla_mux_3", 49),
        ("mod_mult_55", 28),
        ("gf2^4_mult", 49),
        ("gf2^8_mult", 205),
        ("ham15-low", 94),
    ],
)
def test_published_counts_are_reached(name, most):
    netlist = formats.read(*shared(f"benchmarks/qc/{name}.qc"))
    result = reduce_t_count(netlist)
    assert count(result).t <= most
    assert result.qubits == netlist.qubits
    assert compare(result, netlist)


@pytest.mark.parametrize("seed", range(6))
def test_the_flip_graph_keeps_any_cubic_form(seed):
    rng, search = random.Random(seed), Search(Budget(10**4), progress.Step(""), random.Random(0), 0)
    pool = rng.sample(range(1, 64), 5 + seed)
    products = [tuple(rng.sample(pool, 3)) for _ in range(9)]
    parities = [parity for each in products for parity in cubic_forms._parities_of(each)] + pool
    found = cubic_forms.shorten_by_rank(np.array(parities), 6, search)
    assert signature(found, 6) == signature(parities, 6)


def test_the_flip_graph_finds_karatsubas_products_in_python_and_compiled():
    schoolbook = np.array([(1 << i, 4 << j, 16 << i + j) for i in range(2) for j in range(2)]).T
    found = []
    for mode in ("python", "compiled"):
        factors = schoolbook.copy()
        with jit.forced(mode):
            assert walk(factors, 500, 1) == 3
        found.append(factors[:, :3].tolist())
    assert found[0] == found[1]


@pytest.mark.slow
def test_a_lower_rank_saves_t_gates_on_a_multiplier_in_any_order(monkeypatch):
    monkeypatch.setitem(reduction._SETTINGS, "high, by rank", reduction._Settings(10**6, 0, 0))
    gates, rng = list(polynomial_product(5).gates), random.Random(0)
    gates = [flip(*gate.targets, *rng.sample(gate.controls, 2)) for gate in rng.sample(gates, 25)]
    ((*_, (result, _)),) = reduction._by_lower_rank(netlist := Netlist.of(15, gates))
    assert compare(result, netlist).strength != "samples"
    assert compare(result, netlist)
    assert count(result).t < 0.85 * count(reduce_t_count(netlist)).t
