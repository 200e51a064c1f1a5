import random

import networkx as nx
import numpy as np
import pytest
from support import peer, random_netlist, run_classical, unitary

from netgen import NetgenError
from netgen.netlist import Block, Gate, Gates, Kind, Netlist
from netgen.netlist.dag import from_graph, gate_graph
from netgen.netlist.kinds import KINDS, quantum_cost
from netgen.netlist.substitute import expand_composites

UNITARY_KINDS = [kind for kind in Kind if kind not in (Kind.MEASURE, Kind.RESET)]


def alone(kind):
    info = KINDS[kind]
    angles = (0.3, 0.5, 0.7) if kind is Kind.U else (0.0, 0.0, 0.0)
    return Netlist.of(info.targets, [Gate(kind, (), tuple(range(info.targets)), angles)])


@pytest.mark.parametrize("kind", UNITARY_KINDS)
def test_the_columns_of_the_gate_table_agree(kind):
    info, matrix = KINDS[kind], unitary(alone(kind))
    assert np.allclose(unitary(alone(kind).inverse()), matrix.conj().T)
    assert info.classical == bool(np.all(np.isclose(matrix, 0) | np.isclose(matrix, 1)))
    if info.axis:
        pauli = unitary(alone(Kind[info.axis.upper()]))
        assert np.allclose(pauli @ matrix, matrix @ pauli)


@pytest.mark.parametrize("kind", [k for k in UNITARY_KINDS if not k.name.startswith("PERES")])
def test_matrices_equal_qiskits(kind):
    library = peer("qiskit.circuit.library")
    name = {"v": "sx", "vdg": "sxdg"}.get(KINDS[kind].name, KINDS[kind].name)
    gate = library.get_standard_gate_name_mapping()[name]
    gate = library.UGate(0.3, 0.5, 0.7) if kind is Kind.U else gate
    assert np.allclose(unitary(alone(kind)), gate.to_matrix())


@pytest.mark.parametrize("seed", range(5))
def test_expansion_and_inverse_keep_the_unitary(seed):
    netlist = random_netlist(random.Random(seed), 5, 30, UNITARY_KINDS)
    expanded = expand_composites(netlist)
    assert all(len(gate.targets) == 1 for gate in expanded.gates)
    assert np.allclose(unitary(expanded), unitary(netlist))
    assert np.allclose(unitary(netlist.inverse()) @ unitary(netlist), np.eye(32))


def test_definitions_of_classical_kinds_match_their_meaning():
    kinds = (Kind.SWAP, Kind.PERES, Kind.PERES_DG)
    netlist = random_netlist(random.Random(0), 6, 40, kinds)
    assert run_classical(expand_composites(netlist), range(64)) == run_classical(netlist, range(64))


def test_any_topological_order_of_the_gate_graph_is_the_same_circuit():
    netlist = random_netlist(random.Random(1), 6, 40, UNITARY_KINDS, max_controls=1)
    graph = gate_graph(netlist)
    assert from_graph(graph).gates == netlist.gates
    shuffled = from_graph(graph, list(nx.lexicographical_topological_sort(graph, key=lambda n: -n)))
    assert shuffled.gates != netlist.gates
    assert np.allclose(unitary(shuffled), unitary(netlist))


@pytest.mark.parametrize(
    ("order", "problem"),
    [([1, 0], "node 0 must come before node 1"), ([0], "each node"), ([0, 1, 1], "each node")],
)
def test_an_order_that_would_change_the_circuit_is_refused(order, problem):
    graph = gate_graph(Netlist.of(2, [Gate(Kind.X, (0,), (1,)), Gate(Kind.X, (1,), (0,))]))
    with pytest.raises(NetgenError, match=problem):
        from_graph(graph, order)


def test_dag_edges_carry_the_wires_passed():
    gates = Gates.of([Gate(Kind.X, (0,), (1,)), Gate(Kind.X, (), (2,)), Gate(Kind.X, (~1,), (2,))])
    blocks = tuple(Block((name,), i, i + 1) for i, name in enumerate("abc"))
    dag = Netlist(Netlist.of(3, []).wires, gates, blocks).dag
    assert list(dag.edges(data="wires")) == [(0, 2, [1]), (1, 2, [2])]


@pytest.mark.parametrize(
    ("gate", "problem"),
    [
        (Gate(Kind.X, (~0,), (0,)), "uses a wire twice"),
        (Gate(Kind.X, (), (3,)), "outside 0 to 2"),
        (Gate(Kind.SWAP, (), (0,)), "takes 2 target"),
    ],
)
def test_malformed_gates_are_refused(gate, problem):
    with pytest.raises(NetgenError, match=problem):
        Netlist.of(3, [gate])


def test_quantum_cost_takes_the_cheapest_column():
    assert [quantum_cost(Kind.X, c, c + 1) for c in range(7)] == [1, 1, 5, 13, 29, 61, 125]
    assert [quantum_cost(Kind.X, c, c + 2) for c in (4, 5, 9, 10)] == [29, 52, 152, 176]
    assert [quantum_cost(Kind.X, c, 40) for c in (3, 4, 5, 10)] == [13, 26, 38, 98]
