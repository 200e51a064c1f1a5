"""A source of qubit states, and how well a block of n of them survives compression.

In the eigenbasis of the source's density matrix, each qubit is 1 with the probability of the
smaller eigenvalue. Keeping k qubits keeps the 2^k likeliest strings, which span the typical
subspace. The fidelity is worked out exactly for small blocks, and is otherwise bounded from below.
"""

import math
import operator
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from netgen.compression.fidelity import Letters, tables_of_f
from netgen.errors import NetgenError
from netgen.netlist.kinds import Matrix
from netgen.schumacher.reference import offsets
from netgen.textfile import quoted

SLACK = 1e-6
"""How far typed numbers may be from summing to 1."""
LARGEST_N = 20_000
NAMED_STATES = {"0": (1, 0), "1": (0, 1), "+": (1, 1), "-": (1, -1), "+i": (1, 1j), "-i": (1, -1j)}
_ROUNDING = 1e-12
_RATE_SLACK = 1e-7
"""So that 0.29 of 100 qubits is 29, although the float is a little under 0.29."""


@dataclass(frozen=True)
class Compression:
    """The figures for keeping `keep` of n qubits.

    `rate` is keep / n. `entropy` is the von Neumann entropy, and `shannon_entropy` that of the
    probabilities alone, both in bits for each qubit. `typical_probability` is the probability of
    the subspace that is kept. `fidelity` is the mean overlap of a message with its decoding.
    """

    n: int
    keep: int
    rate: float
    entropy: float
    shannon_entropy: float
    typical_probability: float
    fidelity: float
    fidelity_is_exact: bool
    """If not, `fidelity` is a lower bound."""
    baseline_fidelity: float = math.nan
    """The fidelity of simply dropping n - keep qubits, and sending the likeliest state instead."""


@dataclass(frozen=True, eq=False)
class Source:
    """Emits `states[i]`, a unit vector, with probability `probabilities[i]`."""

    states: Matrix
    probabilities: NDArray[np.float64]
    is_ensemble_known: bool = True
    """False if only the density matrix was given, and the states are its eigenvectors."""

    @staticmethod
    def of(states: Sequence[Sequence[complex] | str], probabilities: Sequence[float]) -> "Source":
        """Make a source from its states and their probabilities.

        Args:
            states: For each state, the amplitudes of |0> and |1>, which need not be normalised,
                or one of the names "0", "1", "+", "-", "+i" and "-i".
            probabilities: One for each state.

        Raises:
            NetgenError: If a state is not a qubit's, or the probabilities do not sum to 1.
        """
        if not len(states) or len(states) != len(probabilities):
            raise NetgenError("a source needs at least one state, and a probability for each")
        weights = np.array(probabilities, dtype=float)
        if not (weights >= 0).all() or not abs(weights.sum() - 1) <= SLACK:
            raise NetgenError(
                f"the probabilities sum to {weights.sum():.9g}; they must be 0 or more and sum "
                "to 1 (a fraction such as 1/3 is exact)"
            )
        vectors = np.array([unit_state(state) for state in states])
        return Source(vectors[weights > 0], weights[weights > 0] / weights.sum())

    @staticmethod
    def from_density_matrix(rows: Sequence[Sequence[complex]]) -> "Source":
        """Make a source from a 2 by 2 density matrix. Raises `NetgenError` if it is not one.

        The fidelity depends on the source's states, not only on its density matrix, so such a
        source gives a lower bound that holds for every choice of states.
        """
        if len(rows) != 2 or any(len(row) != 2 for row in rows):
            raise NetgenError("a density matrix has two rows of two numbers")
        matrix = np.array(rows, dtype=np.complex128)
        if not np.abs(matrix - matrix.conj().T).max() <= SLACK:
            raise NetgenError("the density matrix must equal its conjugate transpose")
        weights, vectors = np.linalg.eigh(matrix)
        if abs(weights.sum() - 1) > SLACK or weights.min() < -SLACK:
            raise NetgenError(
                f"the density matrix has eigenvalues {weights[1]:.6g} and {weights[0]:.6g}; "
                "they must be 0 or more and sum to 1"
            )
        weights = weights.clip(min=0)
        return Source(vectors.T, weights / weights.sum(), is_ensemble_known=False)

    @cached_property
    def density_matrix(self) -> Matrix:
        """The mean of |state><state| over the source."""
        return np.asarray((self.states.T * self.probabilities) @ self.states.conj())

    @cached_property
    def rotation(self) -> Matrix:
        """The unitary that takes the likelier eigenvector to |0>, and the other to |1>."""
        (upper, corner), (_, lower) = self.density_matrix.tolist()
        corner = corner if abs(corner) > _ROUNDING else 0
        lean = (upper - lower).real if abs(upper - lower) > _ROUNDING else 0
        half = math.atan2(2 * abs(corner), lean) / 2
        cos, sin = math.cos(half), math.sin(half) * (corner / abs(corner) if corner else 1)
        return np.array([[cos, sin], [-np.conj(sin), cos]], dtype=np.complex128)

    @cached_property
    def small_eigenvalue(self) -> float:
        """The smaller eigenvalue of the density matrix."""
        return self._letters.rare

    def compression(self, n: int, keep: int) -> Compression:
        """Return the figures for keeping `keep` of n qubits. Raises `NetgenError` out of range."""
        n, keep = valid_sizes(n, keep)
        typical = self.typical_probability(n, keep)
        fidelity = self._letters.fidelity(n, keep, typical, partial(tables_of_f, n))
        return figures_of(self, n, keep, typical, *fidelity)

    def at_rate(self, n: int, rate: float) -> Compression:
        """Return the figures for the most qubits that are at most `rate` times n.

        Raises `NetgenError` if the rate is above 1, or too low to keep one qubit.
        """
        return self.compression(n, keep_at_rate(n, rate))

    def fewest_qubits(self, n: int, fidelity: float) -> Compression:
        """Return the figures for the least `keep` that guarantees the fidelity.

        Raises `NetgenError` unless the fidelity is above 0 and at most 1.
        """
        (n, _), fidelity = valid_sizes(n, n), valid_fidelity(fidelity)
        if fidelity == 1:  # No rounding may pass for perfection.
            return self.compression(n, n if self.small_eigenvalue else 1)
        # What comes back lies in the kept subspace, so its probability caps the fidelity.
        sizes = range(1, n + 1)
        start = bisect_left(sizes, fidelity, key=partial(self.typical_probability, n))
        candidates = (self.compression(n, keep) for keep in sizes[start:])
        return next(figures for figures in candidates if figures.fidelity >= fidelity)

    def typical_probability(self, n: int, keep: int) -> float:
        """Return the probability of the 2^keep strings that f puts first."""
        return probability_of_likeliest(operator.index(n), operator.index(keep), self._letters.rare)

    @cached_property
    def _letters(self) -> Letters:
        return letters_of(self, self.rotation)


def letters_of(source: Source, rotation: Matrix) -> Letters:
    """Return the source as it is seen after a change of basis."""
    return Letters(source.states @ rotation.T, source.probabilities, source.is_ensemble_known)


def figures_of(
    source: Source, n: int, keep: int, probability: float, fidelity: float, is_exact: bool
) -> Compression:
    """Return a compressor's own figures together with those that depend only on the source."""
    rare = source.small_eigenvalue
    entropy, shannon = entropy_of([rare, 1 - rare]), entropy_of(source.probabilities.tolist())
    baseline = (1 - rare) ** (n - keep)
    return Compression(
        n, keep, keep / n, entropy, shannon, probability, fidelity, is_exact, baseline
    )


def probability_of_likeliest(n: int, keep: int, rare: float) -> float:
    """Return the probability of the 2^keep likeliest strings, if a bit is 1 with chance `rare`."""
    starts, total = offsets(n), 0.0
    if keep == n or rare == 0:
        return 1.0
    for weight in range(n + 1):
        kept = min(starts[weight + 1], 1 << keep) - starts[weight]
        if kept <= 0:
            break
        total += math.exp(
            math.log(kept) + weight * math.log(rare) + (n - weight) * math.log1p(-rare)
        )
    return min(total, 1.0)


def keep_at_rate(n: int, rate: float) -> int:
    """Return the most qubits that are at most `rate` times n. Raises `NetgenError` if none are."""
    n, _ = valid_sizes(n, n)
    keep = math.floor(float(rate) * n * (1 + _RATE_SLACK)) if 0 < rate <= 1 else 0
    if not keep:
        raise NetgenError(f"rate = {rate:g} is out of range; choose from 1/{n} to 1")
    return keep


def valid_fidelity(fidelity: float) -> float:
    """Return a fidelity as a Python float. Raises `NetgenError` if it is out of range."""
    if not 0 < float(fidelity) <= 1:
        raise NetgenError(f"fidelity must be above 0 and at most 1, not {float(fidelity):g}")
    return float(fidelity)


def unit_state(state: Sequence[complex] | str) -> Matrix:
    """Return the unit vector for two amplitudes or a name, or else raise `NetgenError`."""
    if isinstance(state, str | int | np.integer):
        name = str(state).strip().removeprefix("|").rstrip(">⟩").replace("\N{MINUS SIGN}", "-")
        if name not in NAMED_STATES:
            raise NetgenError(
                f"unknown state {quoted(str(state))}; choose from {' '.join(NAMED_STATES)}, "
                "or give two amplitudes"
            )
        state = NAMED_STATES[name]
    vector = np.array(state, dtype=np.complex128)
    if vector.shape != (2,) or not np.isfinite(vector).all():
        raise NetgenError("a state is two numbers, the amplitudes of |0> and |1>, such as [1, 0]")
    if not vector.any():
        raise NetgenError("this state is zero, which no qubit can be; |0> is written [1, 0]")
    vector /= np.abs(vector).max()
    return np.asarray(vector / np.linalg.norm(vector))


def valid_sizes(n: int, keep: int) -> tuple[int, int]:
    """Return Python's integers, since 2^keep overflows numpy's, or raise `NetgenError`."""
    n, keep = operator.index(n), operator.index(keep)
    if not 1 <= n <= LARGEST_N:
        raise NetgenError(f"n = {n} is out of range; choose from 1 to {LARGEST_N:,}")
    if not 1 <= keep <= n:
        raise NetgenError(f"keep = {keep} is out of range; choose from 1 to n = {n}")
    return n, keep


def entropy_of(chances: Sequence[float]) -> float:
    """Return the Shannon entropy of a distribution, in bits."""
    return 0.0 - sum(chance * math.log2(chance) for chance in chances if chance > 0)
