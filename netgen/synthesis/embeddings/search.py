"""The ways of embedding a function: from its graph, from an oracle, and from its truth table."""

import random
from collections.abc import Iterator

import numpy as np

from netgen.budget import Budget
from netgen.logic.graph import LogicGraph
from netgen.logic.tables import output_tables, values_of_tables
from netgen.synthesis.cubes.search import price_of
from netgen.synthesis.embeddings.computing import Embedding, reaching, without_uncomputing
from netgen.synthesis.embeddings.overwriting import by_overwriting
from netgen.synthesis.embeddings.smallest import fewest_qubits, on_fewest_qubits, spread_evenly
from netgen.synthesis.oracles.pebbling import plan_oracle
from netgen.synthesis.oracles.plans import Plan
from netgen.synthesis.permutations.images import Images

_MOST_QUBITS_FOR_SMALLEST, _MOST_QUBITS_FOR_OVERWRITING, _MOST_TABULATED_INPUTS = 12, 18, 14
"""Each of these methods works on arrays with a row for every state, so its time doubles per bit."""
_MOST_TABULATED_OUTPUTS = 60
"""A row of the table must fit in a 64-bit integer."""
_ORDERS_TRIED = {"low": 2, "normal": 6, "high": 40}
_ROWS_TRIED = {"low": 1_000, "normal": 15_000, "high": 200_000}
_WORK_PER_ORDER = {"low": 30_000, "normal": 150_000, "high": 300_000}
"""At normal effort each method gets about a second in all."""


def embeddings_within(graph: LogicGraph, qubits: int, effort: str) -> list[Embedding]:
    """Return every embedding found on at most this many qubits, with its outputs anywhere."""
    found = [without_uncomputing(graph), *from_table(graph, effort)]
    ports = len(graph.inputs) + len(graph.outputs)
    if found[0].qubits > qubits >= ports:
        found.append(from_oracle(graph, plan_oracle(graph, qubits - ports, effort)))
    return [each for each in found if each.qubits <= qubits]


def from_oracle(graph: LogicGraph, plan: Plan) -> Embedding:
    """Return an oracle less the gates that only clean up."""
    outputs = range(len(graph.inputs), len(graph.inputs) + len(graph.outputs))
    qubits = outputs.stop + plan.ancillas
    return Embedding(reaching(plan.gates(range(qubits)), outputs), qubits, list(outputs))


def from_table(graph: LogicGraph, effort: str) -> Iterator[Embedding]:
    """Yield narrow embeddings that are made from the truth table, if that is small."""
    inputs, outputs = len(graph.inputs), len(graph.outputs)
    if not 0 < inputs <= _MOST_TABULATED_INPUTS or outputs > _MOST_TABULATED_OUTPUTS:
        return
    values, cares = (np.array(values_of_tables(each, inputs)) for each in output_tables(graph))
    yield from _from_values(values, outputs, effort)
    if max(inputs, outputs) <= _MOST_QUBITS_FOR_SMALLEST:
        spread = spread_evenly(values, cares, outputs)
        if fewest_qubits(spread, outputs) < fewest_qubits(values, outputs):
            yield from _from_values(spread, outputs, effort)


def _from_values(values: Images, outputs: int, effort: str) -> Iterator[Embedding]:
    fewest, rng = fewest_qubits(values, outputs), random.Random(0)
    if fewest <= _MOST_QUBITS_FOR_OVERWRITING:
        for attempt in range(min(_ORDERS_TRIED[effort], outputs**2)):
            order = rng.sample(range(outputs), outputs) if attempt else list(range(outputs))[::-1]
            budget = Budget(_WORK_PER_ORDER[effort])
            if found := by_overwriting(
                values, outputs, _MOST_QUBITS_FOR_OVERWRITING, order, budget
            ):
                yield found
    if fewest <= _MOST_QUBITS_FOR_SMALLEST:
        tries = min(_ROWS_TRIED[effort] >> fewest, 2 * len(values) * _ORDERS_TRIED[effort]) + 1
        tried = (on_fewest_qubits(values, outputs, rng) for _ in range(tries))
        yield min(tried, key=lambda each: price_of(each.gates, each.qubits))
