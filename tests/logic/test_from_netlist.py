import random

import pytest
from netlist_logic import graph_of
from support import random_netlist, run_classical

from netgen.errors import NetgenError
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.gates import flip


@pytest.mark.parametrize("seed", range(5))
def test_the_graph_computes_what_the_gates_do(seed):
    kinds = (Kind.X, Kind.X, Kind.SWAP, Kind.PERES, Kind.PERES_DG)
    netlist = random_netlist(random.Random(seed), 5, 40, kinds)
    graph = graph_of(netlist)
    for state, end in enumerate(run_classical(netlist, range(32))):
        bits = [state >> k & 1 for k in range(5)]
        outputs = graph.evaluate(bits, 1, [port.literal for port in graph.outputs])
        assert outputs == [end >> k & 1 for k in range(5)]


def test_an_uncomputed_qubit_gets_its_first_literal_back():
    graph = graph_of(Netlist.of(4, [flip(3, 0, 1), flip(2, 3), flip(3, 1, 0)]))
    assert graph.outputs[3].literal == graph.inputs[3].literal


def test_a_gate_that_is_not_classical_is_refused():
    with pytest.raises(NetgenError, match="has a h gate"):
        graph_of(Netlist.of(1, [Gate(Kind.H, (), (0,))]))
