"""A list of Pauli products, and how Clifford gates transform it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netgen.netlist import Gate, Kind

Bits = NDArray[np.uint8]


@dataclass
class Paulis:
    """Product j is i^phase[j] times, on each wire w, X^x[w, j] and then Z^z[w, j].

    Only the lowest two bits of a phase matter, so phases may overflow.
    """

    x: Bits
    z: Bits
    phase: Bits

    @staticmethod
    def identities(wires: int, count: int) -> "Paulis":
        """Return `count` products that act on no wire."""
        x = np.zeros((wires, count), dtype=np.uint8)
        return Paulis(x, x.copy(), np.zeros(count, dtype=np.uint8))

    def take(self, indices: NDArray[np.int64]) -> "Paulis":
        """Return a copy of the products at `indices`."""
        return Paulis(self.x.take(indices, 1), self.z.take(indices, 1), self.phase[indices])

    def followed_by(self, other: "Paulis") -> "Paulis":
        """Return both lists as one."""
        x, z = np.hstack([self.x, other.x]), np.hstack([self.z, other.z])
        return Paulis(x, z, np.concatenate([self.phase, other.phase]))

    def conjugate(self, gate: Gate) -> None:
        """Move every product forwards through a CNOT or a one-qubit Clifford gate."""
        (wire,), kind = gate.targets, gate.kind
        x, z = self.x[wire], self.z[wire]
        if gate.controls:
            x ^= self.x[gate.controls[0]]
            self.z[gate.controls[0]] ^= z
        elif kind is Kind.H:
            self.phase += 2 * (x & z)
            x[:], z[:] = z.copy(), x.copy()
        elif kind in (Kind.S, Kind.SDG):
            self.phase += x if kind is Kind.S else 3 * x
            z ^= x
        else:
            self.phase += 2 * {Kind.X: z, Kind.Y: x ^ z, Kind.Z: x}[kind]

    def anticommutes(self, other: "Paulis") -> NDArray[np.bool_]:
        """Return a matrix with a row for each of these products and a column for each other."""
        crossings = _overlaps(np.vstack([self.x, self.z]), np.vstack([other.z, other.x]))
        return (crossings & 1).astype(np.bool_)

    def products(self, subsets: NDArray[np.int64]) -> "Paulis":
        """Return, for each row of 0s and 1s, the product of the commuting members it selects."""
        crossings = np.triu(_overlaps(self.z, self.x), 1)
        phase = subsets @ self.phase + 2 * (subsets @ crossings * subsets).sum(axis=1)
        x, z = ((_overlaps(bits.T, subsets.T) & 1).astype(np.uint8) for bits in (self.x, self.z))
        return Paulis(x, z, (phase % 4).astype(np.uint8))

    def as_integers(self) -> list[int]:
        """Return each product's X and Z bits as one integer, without its phase."""
        packed = np.packbits(np.vstack([self.x, self.z]).T, axis=1)
        return [int.from_bytes(row.tobytes(), "little") for row in packed]


def _overlaps(left: Bits, right: Bits | NDArray[np.int64]) -> NDArray[np.int32]:
    """How many 1s each column of `left` shares with each of `right`. Floats multiply fastest."""
    counts = left.T.astype(np.float32) @ right.astype(np.float32)
    return np.asarray(counts, dtype=np.int32)
