"""A Clifford+T circuit as one Clifford operator, followed by T rotations about Pauli products.

Every step is a *turn*: it multiplies the -1 eigenspace of a Pauli product by exp(i pi k / 4), for
some number of eighths k. Even turns are Clifford operators, and are moved in front of all the T
rotations. Each gate's turns are derived from its matrix in the gate table. H and CNOT, which are
three turns each and make up most of a circuit, can also be applied directly.
"""

from functools import cache, lru_cache, reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np

from netgen.logic.tables import set_bits
from netgen.netlist import Gate, Kind
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import KINDS, target_matrix


class Pauli(NamedTuple):
    """The operator i^phase X^x Z^z, where `x` and `z` have a bit for each qubit."""

    x: int
    z: int
    phase: int = 0

    def times(self, other: "Pauli") -> "Pauli":
        """Return the product, with this operator on the left."""
        phase = self.phase + other.phase + 2 * (self.z & other.x).bit_count()
        return Pauli(self.x ^ other.x, self.z ^ other.z, phase % 4)

    def commutes_with(self, other: "Pauli") -> bool:
        """Return whether the two operators commute."""
        return (self.x & other.z ^ self.z & other.x).bit_count() % 2 == 0


Turn = tuple[Pauli, int]


class RotationProduct:
    """The circuit so far, up to a global phase.

    It is a table of Paulis, stored with a bit for each in one integer a qubit. The first entries
    are the images of each X and Z under the Clifford operator. The rotations follow, in order.
    """

    def __init__(self, qubits: int) -> None:
        self.x = [1 << 2 * qubit for qubit in range(qubits)]
        self.z = [2 << 2 * qubit for qubit in range(qubits)]
        self._low_phase = self._high_phase = self._rotations = 0
        self._clifford_entries = self._entries = 2 * qubits
        self.blocked_by: dict[int, int] = {}
        """For each rotation's entry, the entries before it that it does not commute with."""

    @property
    def work_per_scan(self) -> float:
        """The measured cost of one operation on each qubit's integers, in the units of a budget."""
        return len(self.x) * (0.3 + self._entries / 30_000)

    def turn(self, pauli: Pauli, eighths: int) -> None:
        """Apply one more turn, about a Hermitian Pauli."""
        if eighths % 2 and (entry := self.reachable_twin(pauli)) is not None:
            eighths += 1 if self.pauli(entry) == pauli else -1
            self.remove(entry)
        for _ in range(eighths % 8 // 2):
            self._quarter_turn(pauli)
        if eighths % 2:
            self.append(pauli)

    def hadamard(self, qubit: int) -> None:
        """Apply H, which exchanges X and Z, and so takes XZ to -XZ."""
        self._high_phase ^= self.x[qubit] & self.z[qubit]
        self.x[qubit], self.z[qubit] = self.z[qubit], self.x[qubit]

    def cnot(self, control: int, target: int) -> None:
        """Apply a CNOT, which spreads X to the target and Z to the control, with no phase."""
        self.x[target] ^= self.x[control]
        self.z[control] ^= self.z[target]

    def append(self, pauli: Pauli) -> None:
        """Add a rotation of one eighth, without merging it."""
        self.blocked_by[self._entries] = self._anticommuting(pauli)
        self._multiply(1 << self._entries, pauli)
        self._rotations |= 1 << self._entries
        self._entries += 1

    def remove(self, entry: int) -> None:
        """Take out a rotation."""
        del self.blocked_by[entry]
        self._rotations ^= 1 << entry

    def front(self) -> list[int]:
        """Return the entries of the rotations that commute with all later ones."""
        blocked = reduce(int.__or__, self.blocked_by.values(), 0)
        bits = f"{blocked:0{self._entries}b}"
        return [entry for entry in self.blocked_by if bits[~entry] == "0"]

    def pauli(self, entry: int) -> Pauli:
        """Return one entry of the table."""
        bit = 1 << entry
        x, z = (sum(1 << q for q, on in enumerate(side) if on & bit) for side in (self.x, self.z))
        return Pauli(x, z, bool(self._low_phase & bit) + 2 * bool(self._high_phase & bit))

    def clifford(self) -> list[int]:
        """Return bits that identify the Clifford operator, up to a global phase."""
        mask = (1 << self._clifford_entries) - 1
        return [bits & mask for bits in (*self.x, *self.z, self._low_phase, self._high_phase)]

    def reachable_twin(self, pauli: Pauli) -> int | None:
        """Find a rotation about plus or minus `pauli` that commutes with all later ones."""
        blocked = (self._anticommuting(pauli) & self._rotations).bit_length()
        twins = self._rotations >> blocked << blocked
        for wanted, columns in ((pauli.x, self.x), (pauli.z, self.z)):
            for qubit in set_bits(wanted):
                twins &= columns[qubit]
        for wanted, columns in ((pauli.x, self.x), (pauli.z, self.z)):
            for qubit, column in enumerate(columns if twins else ()):
                twins &= column if wanted >> qubit & 1 else ~column
        return twins.bit_length() - 1 if twins else None

    def _quarter_turn(self, pauli: Pauli) -> None:
        """Each entry Q that anticommutes with P becomes iQP."""
        self._multiply(self._anticommuting(pauli), Pauli(pauli.x, pauli.z, pauli.phase + 1))

    def _anticommuting(self, pauli: Pauli) -> int:
        entries = 0
        for qubit in set_bits(pauli.x):
            entries ^= self.z[qubit]
        for qubit in set_bits(pauli.z):
            entries ^= self.x[qubit]
        return entries

    def _multiply(self, entries: int, pauli: Pauli) -> None:
        for qubit in set_bits(pauli.x):
            self._high_phase ^= entries & self.z[qubit]
            self.x[qubit] ^= entries
        for qubit in set_bits(pauli.z):
            self.z[qubit] ^= entries
        if pauli.phase & 1:
            self._high_phase ^= entries & self._low_phase
            self._low_phase ^= entries
        if pauli.phase & 2:
            self._high_phase ^= entries


@lru_cache(maxsize=1 << 12)
def turns_of(gate: Gate) -> list[Turn] | None:
    """Return the turns that make up a gate with one target, or None if whole eighths cannot."""
    bit = 1 << gate.targets[0]
    if gate.kind is Kind.H and not gate.controls:
        return [(Pauli(0, bit), 2), (Pauli(bit, 0), 2), (Pauli(0, bit), 2)]
    own = _as_turn(gate.kind)
    if own is None or own[1] % (1 << len(gate.controls)):
        return None
    (x, z, phase), eighths = own[0], own[1] >> len(gate.controls)
    factors = [Pauli(0, 1 << wire_of(control), 2 * (control < 0)) for control in gate.controls]
    factors.append(Pauli(x * bit, z * bit, phase))
    # An AND of k bits is the sum of its odd XORs, less the sum of its even ones, over 2^(k-1).
    return [
        (reduce(Pauli.times, subset), eighths if size % 2 else -eighths)
        for size in range(1, len(factors) + 1)
        for subset in combinations(factors, size)
    ]


@cache
def _as_turn(kind: Kind) -> Turn | None:
    """Find the turn on qubit 0 that has exactly this kind's matrix."""
    if kind is Kind.U or not KINDS[kind].matrix:
        return None
    x, z, one = np.array([[0, 1], [1, 0]]), np.diag([1, -1]), np.eye(2)
    for pauli, matrix in ((Pauli(1, 0), x), (Pauli(0, 1), z), (Pauli(1, 1, 1), 1j * x @ z)):
        for eighths in range(8):
            turned = (one + matrix + np.exp(0.25j * np.pi * eighths) * (one - matrix)) / 2
            if np.allclose(turned, target_matrix(kind), rtol=0, atol=1e-12):
                return pauli, eighths
    return None
