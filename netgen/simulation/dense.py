"""Simulate a narrow unitary circuit on a full state vector.

Where most amplitudes are nonzero, as in a random circuit, this is several times faster than
keeping track of which are.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel_with_work
from netgen.netlist import Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.substitute import expand_composites
from netgen.simulation.bitsliced import Words
from netgen.simulation.sparse import Overlaps, Simulator
from netgen.simulation.sparse_kernels import Amplitudes
from netgen.threads import stop_if_cancelled

_FEWEST_QUBITS, _MOST_QUBITS = 8, 22
"""Below this range the sparse simulator is fast enough. Above it, a state takes over 64 MB."""
_AMPLITUDES_PER_UNIT_OF_WORK = 8
_WORK_PER_CALL = 30_000_000


class DenseSimulator:
    """Offers `overlaps` as the sparse simulator does."""

    measurements = 0

    def __init__(self, netlist: Netlist) -> None:
        gates, self.wires = expand_composites(netlist).gates, netlist.qubits
        table, rows = gates.matrices()
        self._program, self._gates = (gates.offsets, gates.operands, rows, table), len(gates)
        self._work_per_gate = (1 << self.wires) // _AMPLITUDES_PER_UNIT_OF_WORK + 1
        self.work_per_input = self._work_per_gate * (self._gates + 1)

    def overlaps(
        self, starts: Words, ends: Words, masks: Words | None, seed: int, most_work: float
    ) -> Overlaps:
        """Run each start, and compare the result with its end, while `most_work` lasts."""
        count, step = len(starts), max(_WORK_PER_CALL // self._work_per_gate, 1)
        amplitudes, strays = np.zeros(count, np.complex128), np.full(count, np.nan)
        affordable, states = int(min(count, most_work / self.work_per_input)), 1 << self.wires
        for case in range(affordable):
            state = np.zeros(states, np.complex128)
            state[starts[case, 0]] = 1
            for first in range(0, self._gates, step):
                stop_if_cancelled()
                _run(*self._program, state, first, min(first + step, self._gates))
            wrong_bits = np.arange(states, dtype=np.uint64) ^ ends[case, 0]
            is_off = (wrong_bits if masks is None else wrong_bits & masks[case, 0]) != 0
            amplitudes[case], strays[case] = state[ends[case, 0]], np.linalg.norm(state[is_off])
        return Overlaps(amplitudes, strays, np.zeros(count), affordable * self.work_per_input)


def fastest_simulator(netlist: Netlist, start: Words) -> Simulator | DenseSimulator:
    """Return the dense simulator if the sparse one takes more work than it would on this input."""
    sparse = Simulator(netlist)
    if sparse.wires > netlist.qubits or sparse.measurements:
        return sparse
    if not _FEWEST_QUBITS <= netlist.qubits <= _MOST_QUBITS:
        return sparse
    dense = DenseSimulator(netlist)
    work = min(dense.work_per_input, _WORK_PER_CALL * 10)
    return sparse if ends_within(sparse, start, work) else dense


def ends_within(simulator: Simulator, start: Words, work: float) -> bool:
    """Return whether the sparse simulator gets through one input with this much work."""
    return not np.isnan(simulator.overlaps(start, start, None, 0, work).strays[0])


@kernel_with_work(lambda *arguments: (arguments[-1] - arguments[-2]) * len(arguments[-3]) / 4)
def _run(
    offsets: Indices,
    operands: NDArray[np.int32],
    rows: Indices,
    table: Amplitudes,
    state: Amplitudes,
    first: int,
    stop: int,
) -> None:
    # Unsigned indices spare numba a test for negative ones, which adds 40% to the time.
    count, step = np.uint64(len(state)), np.uint64(1)
    for gate in range(first, stop):
        last = offsets[gate + 1] - 1
        bit = step << np.uint64(operands[last])
        fixed, ones = bit, np.uint64(0)
        for slot in range(offsets[gate], last):
            control = int(operands[slot])
            fixed |= step << np.uint64(max(control, ~control))
            if control >= 0:
                ones |= step << np.uint64(control)
        matrix = table[rows[gate]]
        a, b, c, d = matrix[0, 0], matrix[0, 1], matrix[1, 0], matrix[1, 1]
        # Adding 1 through the fixed bits counts through the values of the other qubits.
        others = np.uint64(0)
        if a == 1 and b == 0:
            while others < count:
                state[others | ones | bit] *= d
                others = (others | fixed) + step & ~fixed
        elif a == 0 and b == 1 and c == 1:
            while others < count:
                low = others | ones
                state[low], state[low | bit] = state[low | bit], state[low]
                others = (others | fixed) + step & ~fixed
        else:
            while others < count:
                low = others | ones
                zero, one = state[low], state[low | bit]
                state[low], state[low | bit] = a * zero + b * one, c * zero + d * one
                others = (others | fixed) + step & ~fixed
