"""An embedding that writes outputs over inputs that can be spared.

Each qubit holds a function of the inputs, and together they always determine the input. An output
may replace what a qubit holds if that stays so. One single-target gate then does it: the qubit is
flipped by a function of the others, which is free on the states that no input leads to.
"""

import numpy as np

from netgen.budget import Budget
from netgen.logic.tables import tables_of_values, with_dont_cares_filled
from netgen.netlist import Gate
from netgen.synthesis.cubes.expressions import Cover
from netgen.synthesis.cubes.search import build_oracle, cover_of_tables
from netgen.synthesis.embeddings.computing import Embedding
from netgen.synthesis.permutations.images import Images


def by_overwriting(
    values: Images, outputs: int, qubits: int, order: list[int], budget: Budget
) -> Embedding | None:
    """Return an embedding of the function with these values, or None if `qubits` are too few.

    The outputs are placed in the given order, except that one that can overwrite an input goes
    before one that needs a new qubit.
    """
    inputs = len(values).bit_length() - 1
    states, used = np.arange(len(values)), inputs
    places: dict[int, int] = {}
    gates: list[Gate] = []
    while waiting := [output for output in order if output not in places]:
        spare = [qubit for qubit in range(inputs) if qubit not in places.values()]
        for output in waiting:
            bits = values >> output & 1
            if targets := [each for each in spare if _is_injective(_with(states, each, bits))]:
                break
        else:
            output, targets, used = waiting[0], [used], used + 1
            bits = values >> output & 1
            if used > qubits:
                return None
        found = {target: _writing(states, target, bits, used) for target in targets[-3:]}
        places[output] = target = min(found, key=lambda each: sum(map(len, found[each])))
        gates += build_oracle(found[target], used, {}, budget.share(1 / len(waiting))).gates
        states = _with(states, target, bits)
    return Embedding(gates, used, [places[output] for output in range(outputs)])


def _with(states: Images, qubit: int, bits: Images) -> Images:
    return states & ~(1 << qubit) | bits << qubit


def _is_injective(states: Images) -> bool:
    return bool(np.bincount(states).max() == 1)


def _writing(states: Images, target: int, bits: Images, used: int) -> Cover:
    """Return cubes that make the target hold `bits`, reading as few qubits as they can."""
    flips = bits ^ states >> target & 1
    read = [qubit for qubit in range(used) if qubit != target]
    for qubit in read[::-1]:
        keys = states & sum(1 << each for each in read if each != qubit)
        if not np.isin(keys[flips == 1], keys[flips == 0]).any():
            read.remove(qubit)
    rows = sum(((states >> qubit & 1) << k for k, qubit in enumerate(read)), 0 * states)
    entries = np.zeros(1 << len(read), dtype=np.int64)
    entries[rows] = 2 | flips
    table, care = tables_of_values(entries.tolist(), 2)
    return cover_of_tables([with_dont_cares_filled(table, care, len(read))], read, [target])
