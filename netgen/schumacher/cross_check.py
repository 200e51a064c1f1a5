"""Check a circuit against f by simulation.

Small circuits are run on every input. Larger ones are run on strings of every weight, and on inputs
that are chosen to fire their widest gates.
"""

import random
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError
from netgen.logic.graph import LogicGraph
from netgen.netlist import Netlist
from netgen.schumacher.reference import f, f_inverse, samples_by_weight, sorted_strings
from netgen.simulation.bitsliced import States, Words
from netgen.verify import Check
from netgen.verify.cases import Cases, function_question
from netgen.verify.driver import ask
from netgen.verify.logic_question import data_side
from netgen.verify.methods.findings import EXHAUSTIVE_BITS
from netgen.verify.question import Question
from netgen.verify.sides import Computed

_WORK_PER_BIT = 400
"""Computing f takes about a microsecond for each bit. The factor leaves work for the other sets."""
_WORK_PER_LOOKUP = 8
_MOST_SAMPLES_PER_WEIGHT = 64


def check(netlist: Netlist, n: int, inverse: bool = False) -> Check:
    """Check that the circuit takes |x, 0...0> to |f(x), 0...0>, with one phase for all x.

    It tries all inputs up to n = 20. Above that, or if following phases on all would take minutes,
    it tries the first and last string of each weight and seeded samples of each.
    With `inverse` the circuit should compute the inverse of f. Returns the verdict, and raises
    `NetgenError` if the circuit has fewer than n qubits.
    """
    return ask(question_about_f(netlist, n, inverse))


def question_about_f(circuit: Netlist | LogicGraph, n: int, inverse: bool) -> Question:
    """Return the question whether a circuit, or logic made from one, computes f on n bits."""
    n, inverse = whole_number(n, "n"), bool(inverse)
    telling_inputs = partial(_telling_inputs, n, inverse)
    function = Computed(n, _remembered(n, inverse), _WORK_PER_BIT * n, telling_inputs)
    if n <= EXHAUSTIVE_BITS:
        table = partial(_table, n, inverse)
        function = replace(function, table=table, work_per_input=_WORK_PER_LOOKUP)
    if isinstance(circuit, Netlist):
        require_room(circuit, n)
        return function_question(circuit, function)
    side, said = data_side(circuit, n)
    return replace(function_question(side, function), assumptions=said)


def require_room(netlist: Netlist, n: int) -> None:
    """Raise `NetgenError` unless the circuit can hold n bits of data."""
    if not 1 <= n <= netlist.qubits:
        raise NetgenError(f"n must be from 1 to the circuit's {netlist.qubits} qubits, not {n}")


def all_cases(n: int, inverse: bool) -> Cases:
    """Return every input of f, or of its inverse, with its output."""
    cases = Cases(n, sorted_strings(n), np.arange(1 << n, dtype=np.uint64), exhaustive=True)
    return cases.reversed() if inverse else cases


def sampled_cases(n: int, inverse: bool, per_weight: int) -> Cases:
    """Return the cases of some strings of each weight."""
    strings = samples_by_weight(n, per_weight)
    cases = Cases(n, strings, list(map(_remembered(n, False), strings)), exhaustive=False)
    return cases.reversed() if inverse else cases


@lru_cache(maxsize=2)
def _remembered(n: int, inverse: bool) -> Callable[[int], int]:
    """A build checks several files on the same samples."""
    return lru_cache(maxsize=1 << 15)(partial(f_inverse if inverse else f, n=n))


@lru_cache(maxsize=2)
def _table(n: int, inverse: bool) -> Words:
    strings = sorted_strings(n)
    return strings if inverse else np.argsort(strings).astype(np.uint64)


def _telling_inputs(n: int, inverse: bool, question: Question, most: int) -> list[States]:
    per_weight = min(max(most // 2 // (n + 1), 1), _MOST_SAMPLES_PER_WEIGHT)
    inputs = list(map(int, sampled_cases(n, inverse, per_weight).inputs))
    return [random.Random(0).sample(inputs, len(inputs))]  # Work may run out before the last.
