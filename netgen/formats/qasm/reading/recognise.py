"""Recognise a gate definition that is only a multi-controlled NOT or swap written in rotations.

That keeps a classical circuit classical when it has been through OpenQASM 2. The definition and
each candidate are applied to one fixed random state, on which different unitaries disagree.
"""

import math

import numpy as np

from netgen.formats.operations import Operation
from netgen.formats.qasm.standard_gates import spanning_not
from netgen.lowering.multi_controlled import WIDEST_SEARCHED
from netgen.netlist import Gate, Gates, Kind
from netgen.netlist.gates import flip
from netgen.netlist.matrices import applied

_WIDEST_SIMULATED = 14
_MOST_WORK = 1 << 26
_MOST_GATES = 20_000
_LARGEST_ERROR = 1e-10


def recognised(operation: Operation, qubits: int, name: str) -> Operation:
    """Return the one gate that a definition on `qubits` qubits equals, or else the definition."""
    count, last = len(operation.gates), qubits - 1
    if count < 2 or qubits < 2 or not operation.is_unitary():
        return operation
    wide_not = flip(last, *range(last))
    if qubits > _WIDEST_SIMULATED or count << qubits > _MOST_WORK or count > _MOST_GATES:
        is_ours = name == f"mcx{last}" and last <= WIDEST_SEARCHED
        if is_ours and Gates.of(operation.gates).is_close_to(Gates.of(spanning_not(last))):
            return Operation([wide_not], operation.phase)
        return operation

    candidates = [wide_not, Gate(Kind.SWAP, tuple(range(last - 1)), (last - 1, last))]
    if qubits == 3:
        candidates.append(Gate(Kind.RCCX, (), (0, 1, 2)))
    probe = np.random.default_rng(0).normal(size=2 << qubits).view(np.complex128)
    image = applied(operation.gates, qubits, probe)
    for candidate in candidates:
        ratios = image / applied([candidate], qubits, probe)
        if np.abs(ratios - ratios[0]).max() <= _LARGEST_ERROR:
            phase = operation.phase + float(np.angle(ratios[0]))
            is_zero = abs(math.remainder(phase, math.tau)) <= _LARGEST_ERROR
            return Operation([candidate], 0.0 if is_zero else phase)
    return operation
