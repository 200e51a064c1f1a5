"""An embedding on the fewest qubits that any can have.

If the commonest output value comes from u inputs, the garbage must tell them apart, so it needs
log2(u) qubits, rounded up (Maslov and Dueck, 2004). The circuit is found by transformation-based
synthesis, in which each row takes whichever unused garbage value is cheapest to reach.
"""

import random

import numpy as np

from netgen.netlist import Gate
from netgen.synthesis.embeddings.computing import Embedding, reaching
from netgen.synthesis.permutations.images import (
    Images,
    after_gates,
    gates_moving,
    on_qubits,
    width_of,
)


def fewest_qubits(values: Images, outputs: int) -> int:
    """Return the number of qubits below which the function with these values has no embedding."""
    commonest = int(np.unique(values, return_counts=True)[1].max())
    return outputs + (commonest - 1).bit_length()


def spread_evenly(values: Images, cares: Images, outputs: int) -> Images:
    """Fill in the bits outside `cares`, greedily, so that the commonest value is rare."""
    choices, counts = np.arange(1 << outputs), np.zeros(1 << outputs, dtype=np.int64)
    spread = values.copy()
    for row in sorted(range(len(values)), key=lambda row: -int(cares[row]).bit_count()):
        allowed = choices[(choices ^ values[row]) & cares[row] == 0]
        spread[row] = allowed[np.argmin(counts[allowed])]
        counts[spread[row]] += 1
    return spread


def on_fewest_qubits(values: Images, outputs: int, rng: random.Random) -> Embedding:
    """Return an embedding with `fewest_qubits` qubits. `rng` picks the order of the ports."""
    inputs, qubits = width_of(values), fewest_qubits(values, outputs)
    garbage = qubits - outputs
    wires = [*rng.sample(range(inputs), inputs), *range(inputs, qubits)]
    ranks = rng.sample(range(outputs), outputs)
    reordered = _moved(values[_moved(np.arange(len(values)), wires)], ranks)
    gates = reaching(_by_transformation(reordered, qubits, garbage), range(garbage, qubits))
    return Embedding(on_qubits(gates, wires), qubits, [wires[garbage + rank] for rank in ranks])


def _moved(states: Images, places: list[int]) -> Images:
    return sum(((states >> bit & 1) << place for bit, place in enumerate(places)), 0 * states)


def _by_transformation(values: Images, qubits: int, garbage: int) -> list[Gate]:
    weights = np.array([state.bit_count() for state in range(1 << qubits)])
    sources = np.arange(1 << qubits)  # The input that the gates so far take to each result.
    gates: list[Gate] = []
    for row, value in enumerate(values.tolist()):
        choices = sources[value << garbage : value + 1 << garbage]
        unused = choices[choices >= row]
        moving = gates_moving(int(unused[np.argmin(weights[unused ^ row])]), row)
        sources = after_gates(sources, moving)
        gates += moving
    return gates[::-1]
