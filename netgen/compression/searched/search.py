"""Find the best small decoder at every cost, by many runs of annealing.

The first round starts from empty circuits, at a range of prices for a CNOT, and scores them for a
stand-in source that is quick to evaluate. The second goes on from the best of those, with the
source itself. The work and the seeds depend only on the sizes, so a search always ends alike.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from netgen.compression.fidelity import Letters, tensor_power
from netgen.compression.searched import annealing
from netgen.compression.searched.annealing import Problem, Schedule, anneal
from netgen.compression.searched.circuits import SearchedCode
from netgen.compression.source import probability_of_likeliest
from netgen.errors import TooLarge
from netgen.netlist.kinds import Matrix
from netgen.threads import in_parallel

LARGEST_N = 12

# The effort was tuned on |0>, |+> from n = 3 to 12, so that other seeds reach the same figures.
_PRICES = (1 / 30, 1 / 80, 1 / 200, 1 / 350, 1 / 600, 1 / 2000)
"""The price of a CNOT, as a share of what the best kept subspace gains over dropping qubits."""
_SLOTS_PER_QUBIT = (1.0, 1.25, 1.5, 1.75, 2.25, 3.5)
"""The room that a circuit needs at each of those prices. About a third of it stays empty."""
_RUNS_AT_EACH_PRICE = 4
_STEPS = {3: 5_000, 4: 25_000, 5: 60_000, 6: 150_000, 10: 200_000, 11: 120_000, 12: 70_000}
_USUAL_STEPS = 300_000
_HOT, _WARM, _COLD = 4.0, 1.5, 0.5
"""Temperatures, in prices: where each of the two rounds starts, and where both end."""
_MOST_REFINED, _SPARE_SLOTS = 16, 2
_EXACT_TERMS = 1 << 29
"""The most terms of exact fidelities that one run would sum, if it scored every move in full."""

_CNOTS_IN_A_TOFFOLI = 3
_TOFFOLI_IF_CNOTS_COUNT_SECOND = 8
_WORTHWHILE = 1e-9
_DIGITS = 12
"""The source is rounded, so that sources which differ by a rotation get the very same search."""


def frontier(
    letters: Letters, n: int, keep: int, has_signs: bool, counts_cnots: bool, fallback: bool
) -> list[SearchedCode]:
    """Return codes of rising cost and quality, from one that has no gates.

    Args:
        letters: The source in its eigenbasis.
        n: The number of qubits in a message.
        keep: The number that are kept.
        has_signs: Whether Toffolis may have signs.
        counts_cnots: Whether the cost is in CNOTs. Otherwise Toffolis count first.
        fallback: Whether misfits are replaced, so that only the kept subspace matters.

    Raises:
        TooLarge: If n is past the limit.
    """
    if n > LARGEST_N:
        raise TooLarge(
            f"n = {n} is out of range for the searched design; choose from 1 to {LARGEST_N}"
        )
    aims_at_fidelity = letters.are_known and not letters.are_bits and not fallback
    moments = tuple(letters.moments.round(_DIGITS).flat) if aims_at_fidelity else None
    rare = float(f"{letters.rare:.{_DIGITS}g}")
    return _codes(_Search(SearchedCode(n, keep, (), has_signs), rare, moments, counts_cnots))


class _Run(NamedTuple):
    start: SearchedCode
    slots: int
    schedule: Schedule


@dataclass(frozen=True)
class _Search:
    empty: SearchedCode
    rare: float
    moments: tuple[complex, ...] | None
    """Those of the source, or None if only P matters."""
    counts_cnots: bool

    @cached_property
    def gain(self) -> float:
        most = probability_of_likeliest(self.empty.n, self.empty.keep, self.rare)
        return most - self.empty.probability(self.rare)

    def first_round(self) -> Iterator[_Run]:
        measure = annealing.PROBABILITY if self.moments is None else annealing.STAND_IN
        settings = list(zip(_PRICES, _SLOTS_PER_QUBIT, strict=True)) * _RUNS_AT_EACH_PRICE
        for seed, (price, slots) in enumerate(settings):
            schedule = self._schedule(measure, self._steps, _HOT, price, seed)
            yield _Run(self.empty, round(slots * self.empty.n) + 1, schedule)

    def second_round(self, codes: list[SearchedCode]) -> Iterator[_Run]:
        """Score every code for the source itself, and go on from an even spread of them."""
        n, measure, steps = self.empty.n, annealing.STAND_IN, self._steps
        if self.moments is None:
            measure = annealing.PROBABILITY
        elif not np.allclose(self._own_moments, self._stand_in.moments, rtol=0, atol=_WORTHWHILE):
            measure, steps = annealing.EXACT, min(steps, _EXACT_TERMS >> n + self.empty.keep)
        refined = np.linspace(1, len(codes) - 1, _MOST_REFINED).round()
        for place, code in enumerate(codes):
            price = np.interp(1.5 * len(code.slots) / n, _SLOTS_PER_QUBIT, _PRICES)
            own_steps = steps if place in refined else 0
            schedule = self._schedule(measure, own_steps, _WARM, float(price), place)
            yield _Run(code, len(code.slots) + _SPARE_SLOTS, schedule)

    def best_of(self, runs: Iterable[_Run]) -> list[SearchedCode]:
        results = in_parallel("searching", self._results, list(runs))
        return [code for code, _ in self._improving(each for found in results for each in found)]

    def _results(self, run: _Run) -> list[tuple[SearchedCode, float]]:
        slots = np.tile(np.array([annealing.EMPTY, 0, 1, 2, 0], np.int64), (run.slots, 1))
        slots[: len(run.start.slots)] = np.reshape(run.start.slots, (-1, annealing.COLUMNS))
        scores = np.zeros((run.slots + 1, 2 * run.slots + 1))
        circuits = np.zeros((*scores.shape, *slots.shape), np.int64)
        anneal(slots, self._problem, run.schedule, scores, circuits)
        used = (each[each[:, annealing.KIND] != annealing.EMPTY] for each in circuits[scores > 0])
        codes = (replace(self.empty, slots=tuple(map(tuple, each.tolist()))) for each in used)
        return self._improving(zip(codes, scores[scores > 0].tolist(), strict=True))

    def _improving(
        self, results: Iterable[tuple[SearchedCode, float]]
    ) -> list[tuple[SearchedCode, float]]:
        kept: list[tuple[SearchedCode, float]] = []
        for code, score in sorted(results, key=lambda each: (self._cost(each[0]), -each[1])):
            if not kept or score > kept[-1][1] + _WORTHWHILE:
                kept.append((code, score))
        return kept

    def _cost(self, code: SearchedCode) -> tuple[int, int]:
        if self.counts_cnots:
            return _CNOTS_IN_A_TOFFOLI * code.toffolis + code.cnots, 0
        return code.toffolis, code.cnots

    def _schedule(self, measure: int, steps: int, heat: float, share: float, seed: int) -> Schedule:
        price = share * self.gain
        # A Toffoli has the same price however CNOTs are counted.
        for_a_cnot = price * _CNOTS_IN_A_TOFFOLI / self._problem.toffoli_cost
        return Schedule(measure, steps, heat * price, _COLD * price, for_a_cnot, seed)

    @property
    def _steps(self) -> int:
        return _STEPS.get(self.empty.n, _USUAL_STEPS)

    @property
    def _stand_in(self) -> Letters:
        """Two equally likely states with the source's density matrix."""
        states = np.sqrt([1 - self.rare, self.rare]) * np.array([[1, 1], [1, -1]], np.complex128)
        return Letters(states, np.array([0.5, 0.5]), are_known=True)

    @property
    def _own_moments(self) -> Matrix:
        return self._stand_in.moments if self.moments is None else np.reshape(self.moments, (4, 4))

    @cached_property
    def _problem(self) -> Problem:
        n, size = self.empty.n, annealing.QUBITS_PER_TABLE
        starts = range(0, n, size)
        tables = np.zeros((len(starts), 4**size, 4**size), np.complex128)
        for table, start in zip(tables, starts, strict=True):
            product = tensor_power(self._own_moments, min(size, n - start))
            table[: len(product), : len(product)] = product
        last_flag = annealing.Z_BEFORE if self.empty.has_signs else annealing.NEGATE_SECOND
        cost = _CNOTS_IN_A_TOFFOLI if self.counts_cnots else _TOFFOLI_IF_CNOTS_COUNT_SECOND
        amplitudes = reduce(np.kron, [np.sqrt([1 - self.rare, self.rare])] * n)
        signed = np.concatenate([amplitudes, -amplitudes])
        return Problem(n, self.empty.keep, 2 * last_flag - 1, cost, signed, tables)


@lru_cache(maxsize=16)
def _codes(search: _Search) -> list[SearchedCode]:
    if search.gain < _WORTHWHILE:  # As it always is below n = 3, where a Toffoli has no room.
        return [search.empty]
    return search.best_of(search.second_round(search.best_of(search.first_round())))
