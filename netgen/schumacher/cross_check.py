"""Check a circuit against f, or another function that a design computes, by simulation.

Small circuits are run on every input. Larger ones are run on strings of every weight, and on inputs
that are chosen to fire their widest gates.
"""

import random
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError
from netgen.logic.graph import LogicGraph
from netgen.netlist import Netlist
from netgen.schumacher.rank_function import RankFunction
from netgen.schumacher.reference import sorted_strings
from netgen.simulation.bitsliced import States, Words
from netgen.verify import Check
from netgen.verify.cases import function_question
from netgen.verify.driver import ask
from netgen.verify.logic_question import data_side
from netgen.verify.methods.findings import EXHAUSTIVE_BITS
from netgen.verify.question import Question
from netgen.verify.sides import Computed

_WORK_PER_BIT = 400
"""Computing f takes about a microsecond for each bit. The factor leaves work for the other sets."""
_WORK_PER_LOOKUP = 8
_MOST_SAMPLES_PER_WEIGHT = 64


def check(
    netlist: Netlist,
    n: int,
    inverse: bool = False,
    weight: int | None = None,
    controlled: bool = False,
) -> Check:
    """Check that the circuit takes |x, 0...0> to |f(x), 0...0>, with one phase for all x.

    It tries all inputs up to n = 20. Above that, or if following phases on all would take minutes,
    it tries the first and last string of each weight and seeded samples of each.
    `inverse`, `weight` and `controlled` are as in `Design`. Returns the verdict, and raises
    `NetgenError` if the circuit has fewer than n qubits.
    """
    return ask(question_about(netlist, function_for(netlist, n, inverse, weight, controlled)))


def function_for(
    circuit: Netlist | LogicGraph,
    n: int,
    inverse: bool,
    weight: int | None = None,
    controlled: bool = False,
) -> RankFunction:
    """Return the function on n bits. Raises `NetgenError` if the circuit is too narrow for it."""
    if isinstance(circuit, Netlist):
        require_room(circuit, whole_number(n, "n"))
    return RankFunction.of(n, inverse, weight, controlled)


def question_about(circuit: Netlist | LogicGraph, function: RankFunction) -> Question:
    """Return the question whether a circuit, or logic made from one, computes the function."""
    n, width = function.strings.n, function.width
    computed = Computed(width, function.value, _WORK_PER_BIT * n, partial(_telling, function))
    if function.strings.is_every and n <= EXHAUSTIVE_BITS:
        computed = replace(
            computed, table=partial(_table, function), work_per_input=_WORK_PER_LOOKUP
        )
    if isinstance(circuit, Netlist):
        return function_question(circuit, computed, function.subset)
    side, said = data_side(circuit, width)
    return replace(function_question(side, computed), assumptions=said)


def require_room(netlist: Netlist, n: int) -> None:
    """Raise `NetgenError` unless the circuit can hold n bits of data."""
    if not 1 <= n <= netlist.qubits:
        raise NetgenError(f"n must be from 1 to the circuit's {netlist.qubits} qubits, not {n}")


@lru_cache(maxsize=2)
def _table(function: RankFunction) -> Words:
    strings = sorted_strings(function.strings.n)
    values = strings if function.inverse else np.argsort(strings).astype(np.uint64)
    if function.controlled:
        unchanged = np.arange(len(values), dtype=np.uint64)
        return np.concatenate([unchanged, values | np.uint64(len(values))])
    return values


def _telling(function: RankFunction, question: Question, most: int) -> list[States]:
    per_weight = most // 2 // len(function.strings.weights)
    inputs = function.samples(min(max(per_weight, 1), _MOST_SAMPLES_PER_WEIGHT))
    return [random.Random(0).sample(inputs, len(inputs))]  # Work may run out before the last.
