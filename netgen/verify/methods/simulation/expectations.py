"""What is expected of a circuit on some basis states, and the record of how it did."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from netgen.netlist.arrays import Indices
from netgen.simulation.bitsliced import Words
from netgen.simulation.sparse_kernels import Amplitudes, Reals
from netgen.verify.methods.simulation.wording import distance_remark, superposition_remark
from netgen.verify.verdict import TOLERANCE


class Expectations(NamedTuple):
    """Inputs, and their outputs. With `masks`, only those qubits count, and phases do not."""

    starts: Words
    ends: Words
    masks: Words | None = None

    def take(self, indices: Indices) -> "Expectations":
        """Return the expectations for some of the inputs."""
        masks = None if self.masks is None else self.masks[indices]
        return Expectations(self.starts[indices], self.ends[indices], masks)

    def widened(self, wires: int) -> "Expectations":
        """Return the same expectations, in rows that have room for `wires` wires."""
        spare = ((0, 0), (0, max(-(-wires // 64), 1) - self.starts.shape[1]))
        masks = None if self.masks is None else np.pad(self.masks, spare)
        return Expectations(np.pad(self.starts, spare), np.pad(self.ends, spare), masks)


class Fault(NamedTuple):
    """An input that ends wrongly."""

    index_of_input: int
    stray: float
    """The norm of what ends in another basis state."""
    amplitude: complex | None
    """That of the expected state, relative to the first input's, if the circuit is unitary."""
    seed: int | None
    """The seed of the outcomes, or None if all were followed."""

    def remark(self, first_input: str, is_reversed: bool = False) -> str:
        """Say what is wrong, where the final state may not show it."""
        if self.stray > TOLERANCE / 2:
            return distance_remark(self.stray)
        if self.amplitude is None:
            return superposition_remark(f"input {first_input}")
        angle = cmath.phase(self.amplitude.conjugate() if is_reversed else self.amplitude) / math.pi
        return (
            f"with phase {1 if angle < 1e-9 - 1 else angle:.6g} pi relative to input {first_input}"
        )


class Tried(NamedTuple):
    """How far a run got, and what it found."""

    inputs: int
    all_outcomes: bool
    bound: float
    """No input that was tried is further than this from its expected state."""
    fault: Fault | None = None

    def renumbered(self, indices: Indices) -> "Tried":
        """For a run of `Expectations.take(indices)`, give the fault its index among them all."""
        if self.fault is None:
            return self
        index = int(indices[self.fault.index_of_input])
        return self._replace(fault=self.fault._replace(index_of_input=index))


class Quota(NamedTuple):
    """Stop after the `usual` work, but go on up to the `most` until `fewest` inputs are done."""

    usual: float
    most: float
    fewest: int


def first_fault(
    batch: Indices, distances: Reals, strays: Reals, relative: Amplitudes | None, seed: int | None
) -> Fault | None:
    """Return the first input of a batch whose distance is past the tolerance, if there is one."""
    for wrong in np.flatnonzero(distances > TOLERANCE)[:1].tolist():
        amplitude = None if relative is None else complex(relative[wrong])
        return Fault(int(batch[wrong]), float(strays[wrong]), amplitude, seed)
    return None
