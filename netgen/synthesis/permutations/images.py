"""Permutations as arrays: entry x is the image of the bit string x, and qubit 0 is its low bit."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from netgen.logic.tables import set_bits
from netgen.netlist import Gate
from netgen.netlist.gates import flip

Images = NDArray[np.int64]


def width_of(images: Images) -> int:
    """Return the number of bits that the permutation acts on."""
    return len(images).bit_length() - 1


def inverse_of(images: Images) -> Images:
    """Return the inverse permutation."""
    inverse = np.empty_like(images)
    inverse[images] = np.arange(len(images))
    return inverse


def after_gates(states: Images, gates: Iterable[Gate]) -> Images:
    """Return what each of the states becomes under a list of controlled NOTs."""
    for gate in gates:
        ones = sum(1 << control for control in gate.controls if control >= 0)
        zeros = sum(1 << ~control for control in gate.controls if control < 0)
        states = states ^ (states & (ones | zeros) == ones) * (1 << gate.targets[0])
    return states


def between(before: Sequence[Gate], images: Images, after: Sequence[Gate]) -> Images:
    """Return the permutation that gives `images` when it runs between the two lists of NOTs."""
    inputs = after_gates(np.arange(len(images)), reversed(before))
    return after_gates(images[inputs], reversed(after))


def on_qubits(gates: Iterable[Gate], qubits: Sequence[int] | Mapping[int, int]) -> list[Gate]:
    """Return the controlled NOTs with qubit i moved to `qubits[i]`."""
    return [
        flip(
            qubits[gate.targets[0]], *(qubits[c] if c >= 0 else ~qubits[~c] for c in gate.controls)
        )
        for gate in gates
    ]


def gates_moving(state: int, goal: int) -> list[Gate]:
    """Return NOTs that take `state` to `goal`, which is no larger, and move nothing below `goal`.

    A gate with positive controls moves only states that are at least its mask of controls. So each
    gate takes as few of the current state's ones as make that mask reach `goal`.
    """
    gates = []
    for bit in [*set_bits(goal & ~state), *set_bits(state & ~goal)]:
        controls, mask = [], 0
        for control in sorted(set_bits(state & ~(1 << bit)), reverse=True):
            if mask < goal:
                controls.append(control)
                mask |= 1 << control
        gates.append(flip(bit, *reversed(controls)))
        state ^= 1 << bit
    return gates
