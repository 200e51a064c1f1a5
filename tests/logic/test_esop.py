import random

import pytest

from netgen.logic.esop import cubes_of_table, esop_of_graph
from netgen.logic.graph import LogicGraph
from netgen.logic.tables import add_tables, output_tables, tables_of_values, values_of_tables
from netgen.synthesis.tabulation import graph_of_values


def value_of(esop, state):
    result = 0
    for cube, outputs in esop.items():
        if all(state >> v & 1 if v >= 0 else not state >> ~v & 1 for v in cube):
            result ^= outputs
    return result


@pytest.mark.parametrize("variables", range(1, 8))
def test_an_esop_computes_its_tables(variables):
    rng = random.Random(variables)
    values = [rng.getrandbits(3) for _ in range(1 << variables)]
    tables = tables_of_values(values, 3)
    assert values_of_tables(tables, variables) == values
    first = dict.fromkeys(cubes_of_table(tables[0], variables), 1)
    esop = esop_of_graph(graph_of_values(values, 3))
    for state, value in enumerate(values):
        assert (value_of(first, state), value_of(esop, state)) == (value & 1, value)


def test_minimising_improves_on_the_pseudo_kronecker_form():
    table = random.Random(0).getrandbits(256)
    graph = graph_of_values(values_of_tables([table], 8), 1)
    first, minimised = cubes_of_table(table, 8), esop_of_graph(graph)
    assert sum(map(len, minimised)) < 0.9 * sum(map(len, first))


def test_a_graph_too_wide_to_tabulate_is_multiplied_out():
    graph = LogicGraph()
    bits = [graph.add_input(f"x{k}") for k in range(40)]
    either = graph.or_(graph.all_of(bits[:20]), graph.all_of(bit ^ 1 for bit in bits[15:]))
    graph.add_output("y", graph.xor(either, graph.and_(bits[3], bits[39] ^ 1)))
    esop, rng = esop_of_graph(graph), random.Random(1)
    assert len(esop) == 3
    for _ in range(50):
        state = (rng.getrandbits(40) | rng.choice([0, 2**20 - 1])) % rng.choice([2**15, 2**40])
        columns = [state >> k & 1 for k in range(40)]
        assert [value_of(esop, state)] == graph.evaluate(columns, 1, [graph.outputs[0].literal])


def test_a_function_with_too_many_cubes_has_no_esop():
    graph, table = LogicGraph(), random.Random(2).getrandbits(256)
    (literal,) = add_tables(graph, [table], [graph.add_input(f"x{k}") for k in range(8)])
    graph.add_output("y", literal)
    assert output_tables(graph)[0] == [table]
    assert esop_of_graph(graph, max_cubes=10) is None
