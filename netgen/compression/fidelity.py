"""The fidelity of discarding qubits, padding with zeros and decoding: exact, or a lower bound.

Let s(d, k) be the string whose code has discarded bits d and kept bits k. When d is discarded, a
message m comes back with overlap sum over k of conj(m[s(0, k)]) m[s(d, k)], where each term also
takes the phases that the circuits give its two strings. The mean of its square is a sum of fourth
moments of m, and each of those is a product over the qubits. So the cost is 2^(n + keep), however
many states the source has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netgen.errors import CheckFailed
from netgen.netlist import Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.gates import wire_of
from netgen.netlist.kinds import Matrix, target_matrix
from netgen.netlist.substitute import expand_composites
from netgen.schumacher.reference import sorted_strings

_LARGEST_N, _MOST_BITS = 20, 26
_QUBITS_PER_TABLE = 4
_TERMS_AT_ONCE = 1 << 18
_ROUNDING = 1e-12


class Table(NamedTuple):
    """A circuit that takes code c to `phases[c]` times the string `strings[c]`."""

    strings: Indices
    phases: Matrix | None = None

    def probability(self, n: int, keep: int, rare: float) -> float:
        """Return the chance of a code below 2^keep, if each of n bits is 1 with chance `rare`."""
        ones = np.array([string.bit_count() for string in self.strings[: 1 << keep].tolist()])
        return min(float(np.sum(rare**ones * (1 - rare) ** (n - ones))), 1.0)


class Tables(NamedTuple):
    """What the encoder does when it is run backwards, and what the decoder does."""

    encoder: Table
    decoder: Table


@dataclass(frozen=True, eq=False)
class Letters:
    """The states of a source after a change of basis, and the chance of each."""

    states: Matrix
    chances: NDArray[np.float64]
    are_known: bool
    """False if they only stand for a density matrix."""

    @cached_property
    def rare(self) -> float:
        """The chance that a qubit is found to be 1."""
        chance = float(self.chances @ np.abs(self.states[:, 1]) ** 2)
        return 0.0 if chance < _ROUNDING**2 else min(chance, 0.5)

    @cached_property
    def are_bits(self) -> bool:
        """Whether every state is |0> or |1>, so that a message either fits or does not."""
        return self.are_known and bool((np.abs(self.states).min(axis=1) < _ROUNDING).all())

    @cached_property
    def moments(self) -> Matrix:
        """The mean of conj(m[a]) m[b] m[c] conj(m[d]), in row 2a + b and column 2c + d."""
        pairs = np.einsum("sa,sb->sab", self.states.conj(), self.states).reshape(-1, 4)
        return np.asarray((pairs.T * self.chances) @ pairs.conj())

    def fidelity(
        self,
        n: int,
        keep: int,
        probability: float,
        tables: Callable[[], Tables] | None,
        fallback: bool = False,
    ) -> tuple[float, bool]:
        """Return a compressor's fidelity, and whether that is exact and not a lower bound.

        Args:
            n: The number of qubits in a message.
            keep: The number that are kept.
            probability: The probability that a string fits.
            tables: Gives the action of circuits whose ancillas always end at 0, and is else None.
            fallback: Whether a message that is found not to fit is replaced by the likeliest.
        """
        if tables and (keep == n or self.rare == 0):
            return 1.0, True
        if self.are_bits:
            return probability, tables is not None or probability == 1
        if tables and self.are_known and is_affordable(n, keep):
            return self._exact_fidelity(n, keep, tables(), fallback), True
        # Each message comes back with fidelity at least the square of its typical part, and the
        # mean of squares is at least the square of the mean.
        return probability**2, False

    def _exact_fidelity(self, n: int, keep: int, tables: Tables, fallback: bool) -> float:
        sent, back = tables.encoder.strings.reshape(-1, 1 << keep), tables.decoder.strings
        factors = []
        for start in range(0, n, _QUBITS_PER_TABLE):
            bits = range(start, min(start + _QUBITS_PER_TABLE, n))
            digits = [
                (2 * (back[: 1 << keep] >> j & 1) + (sent >> j & 1)) << 2 * (j - start)
                for j in bits
            ]
            factors.append((tensor_power(self.moments, len(bits)), np.sum(digits, axis=0)))
        phases: Matrix = np.ones(sent.shape, np.complex128)
        if tables.encoder.phases is not None and tables.decoder.phases is not None:
            undone = tables.encoder.phases.conj().reshape(sent.shape)
            phases = undone * tables.decoder.phases[: 1 << keep]

        def terms(start: int, stop: int) -> Matrix:
            """Return a row for each code from `start`, and a column for each of the same d."""
            discarded, kept = np.divmod(np.arange(start, stop), 1 << keep)
            parts = (table[at[discarded, kept, None], at[discarded]] for table, at in factors)
            signs = phases[discarded, kept, None] * phases[discarded].conj()
            return np.asarray(reduce(np.multiply, parts) * signs)

        total, rows = 0.0, max(_TERMS_AT_ONCE >> keep, 1)
        codes = 1 << (keep if fallback else n)
        for start in range(0, codes, rows):
            total += terms(start, min(start + rows, codes)).sum().real
        if fallback:
            # A misfit comes back as the string of zeros, whose code is 0 in every such table.
            total += (1 - self.rare) ** n - terms(0, 1).sum().real
        return min(float(total), 1.0)


def is_affordable(n: int, keep: int) -> bool:
    """Return whether the exact fidelity takes at most a few seconds."""
    return n <= _LARGEST_N and n + keep <= _MOST_BITS


def tensor_power(moments: Matrix, qubits: int) -> Matrix:
    """Return the moments of several qubits together."""
    product = moments
    for _ in range(qubits - 1):
        product = np.asarray(np.kron(product, moments))
    return product


def tables_of_f(n: int) -> Tables:
    """Return the tables of a compressor that ranks strings by f."""
    table = Table(sorted_strings(n).astype(np.int64))
    return Tables(table, table)


def table_of(decoder: Netlist) -> Table:
    """Return the table of a small circuit that permutes strings and may give them phases.

    Two runs suffice. Equal amplitudes come out as the phases, and amplitudes that are equal to
    their codes show where each code went. Raises `CheckFailed` if the circuit is of another kind.
    """
    strings = np.arange(1 << decoder.qubits)
    states = np.stack([np.ones(len(strings)), strings], axis=1).astype(np.complex128)
    for gate in expand_composites(decoder).gates:
        bit = 1 << gate.targets[0]
        low = strings[strings & bit == 0]
        for control in gate.controls:
            low = low[(low >> wire_of(control) & 1) == (control >= 0)]
        (a, b), (c, d) = target_matrix(gate.kind, gate.angles)
        zero, one = states[low], states[low | bit]
        states[low], states[low | bit] = a * zero + b * one, c * zero + d * one
    phases, weighted = states.T
    order = np.argsort(np.abs(weighted))
    if not np.allclose(np.abs(phases), 1) or not np.allclose(
        weighted[order], phases[order] * strings, atol=1e-6
    ):
        raise CheckFailed("the circuit does not permute strings; nothing was written")
    return Table(order, phases[order])
