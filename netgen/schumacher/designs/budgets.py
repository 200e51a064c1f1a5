"""The lookup and shallow circuits that are worth comparing within a qubit budget.

A program adapts to its budget one statement at a time, guided by estimates, so a tighter budget
can happen to give a cheaper circuit. Ancilla reuse can also leave a circuit a few qubits under the
budget that it was written for. So that more qubits never cost more, the program is run for several
budgets near the one asked for, and the caller keeps the cheapest result.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from netgen import progress
from netgen.lang import Program
from netgen.netlist import Netlist
from netgen.netlist.counts import count
from netgen.passes.pipeline import Optimized, share_ancillas
from netgen.schumacher import lookup, shallow
from netgen.schumacher.designs.sizes import (
    ample_budget,
    default_budget,
    least_qubits,
    least_qubits_for,
)
from netgen.schumacher.strings import Strings

_SMALL_N = 16
"""Up to this n the estimates are rough, and every budget is tried."""
_LARGEST_N_COMPARED_LOWERED = 32
_MOST_QUBITS_SAVED_BY_REUSE = 3
_NEAR_TIE, _NEAR_TIE_IF_MEASURED = 1.1, 1.4
"""A circuit with more than this times the fewest Toffolis is not the cheapest by any measure."""
_SHALLOW_BITS_TRIED = 256
"""n times the number of budgets that the shallow design compares."""


class Family(NamedTuple):
    """The circuits that one program writes for n bits, which differ only in their budgets."""

    name: str
    n: int
    inverse: bool
    measured: bool
    only: Strings | None = None
    """The strings that the lookup design ranks, if they are not all."""

    @property
    def strings(self) -> Strings:
        """The strings that the circuits rank."""
        return self.only or Strings.every(self.n)

    def written(self, budget: int | None) -> Netlist:
        """Return the circuit as the program writes it within the budget, before any pass."""
        write = _remembered_decoder if self.n <= _SMALL_N else _decoder
        decoder = write(self.name, self.strings, self.measured, budget)
        return decoder if self.inverse else decoder.inverse()

    def shared(self, budget: int | None) -> Optimized:
        """Return the same circuit with its ancillas reused, which brings it within the budget."""
        return share_ancillas(Optimized(self.written(budget)))


def default_lookup_budget(family: Family) -> int:
    """Return the budget of the lookup design when the user gives none."""
    n, budget = family.n, default_budget(family.n, family.measured)
    if n > _SMALL_N or family.measured:
        return budget
    return _by_toffolis(family, range(least_qubits(n), budget + 1))[0][1]


def lookups_that_fit(family: Family, limit: int, objective: str) -> list[Optimized]:
    """Return lookup circuits of at most `limit` qubits, among them the cheapest by `objective`."""
    n, ample = family.n, ample_budget(family.n)
    limit = min(limit, ample)
    highest = min(limit + _MOST_QUBITS_SAVED_BY_REUSE, ample)
    if n <= _SMALL_N:
        return _near_ties(family, range(least_qubits(n), highest + 1), limit)
    # The Toffoli count falls steadily with the budget. From about 2n qubits it falls so slowly
    # that the CNOT and T counts waver by about 1%.
    if objective != "toffoli" and limit >= 2 * n and n <= _LARGEST_N_COMPARED_LOWERED:
        return _near_ties(family, range(2 * n - 1, highest + 1), limit)
    if objective == "t" and limit > default_budget(n) and not family.measured:
        # Each saved Toffoli also spoils a pair, so only the two ends are worth lowering.
        ends = family.shared(default_budget(n)), family.shared(ample)
        return [each for each in ends if each.netlist.qubits <= limit]
    # Under 2n qubits the first additions use every qubit, so reuse saves none.
    fitting = []
    for budget in range(limit + 1, highest + 1 if limit >= 2 * n else 0):
        if (result := family.shared(budget)).netlist.qubits > limit:
            break
        fitting = [result]
    return fitting or [family.shared(limit)]


def shallows_that_fit(family: Family, limit: int | None) -> Iterator[Optimized]:
    """Yield shallow circuits of at most `limit` qubits, among them the one of least depth."""
    n = family.n
    if limit is None or limit >= 4 * n:
        # Gates that share an ancilla must wait for each other, so the widest circuit reuses none.
        widest = family.written(None)
        limit = min(limit or widest.qubits, widest.qubits)
        if widest.qubits == limit:
            yield Optimized(widest)
            if n > _SMALL_N:
                return
    budgets = [budget for budget in _shallow_budgets(n) if budget <= limit]
    if n > _SMALL_N:
        # A circuit with under three quarters of the workspace is always deeper.
        lowest = budgets[-1] - (budgets[-1] - n - n.bit_length()) // 4
        budgets = [each for each in budgets[-max(_SHALLOW_BITS_TRIED // n, 2) :] if each >= lowest]
    yield from map(family.shared, budgets)


def written_decoders(n: int, qubits: int, measured: bool = False) -> Iterator[Netlist]:
    """Yield the decoders, before any pass, that a built circuit on `qubits` qubits may come from.

    The likeliest come first, and `measured` says that the circuit is known to measure. They are
    made one at a time, since each can take seconds.
    """
    least, ample = least_qubits(n), ample_budget(n)
    nearby = range(max(qubits, least), min(qubits + 2 * _MOST_QUBITS_SAVED_BY_REUSE, ample) + 1)
    shallow_budgets: list[int | None] = [None] if qubits >= 4 * n else []
    shallow_budgets += [budget for budget in _shallow_budgets(n) if budget >= qubits][:4]
    ranks: dict[tuple[Family, int | None], int] = {}
    for variant in (False, True):
        default = default_budget(n, variant)
        lookup_budgets = [default] if default in nearby or qubits > ample else []
        lookup_budgets += nearby[:1]
        if qubits > 2 * n:
            lookup_budgets.append(ample)
        lookup_budgets += nearby[1:]
        lists: list[tuple[str, Sequence[int | None]]] = [
            ("lookup", lookup_budgets),
            ("shallow", shallow_budgets),
        ]
        for name, budgets in reversed(lists) if qubits >= 4 * n else lists:
            for rank, budget in enumerate(budgets, start=2 * (variant != measured)):
                ranks.setdefault((Family(name, n, True, variant), budget), rank)
    for family, budget in sorted(ranks, key=ranks.__getitem__):
        yield family.written(budget)


def written_decoders_for(strings: Strings, qubits: int, measured: bool) -> Iterator[Netlist]:
    """Do what `written_decoders` does, for a circuit that ranks only some strings."""
    least = max(qubits, least_qubits_for(strings))
    highest = qubits + strings.weight_bits + _MOST_QUBITS_SAVED_BY_REUSE
    for variant in (measured, not measured):
        for budget in (None, *range(least, highest + 1)):
            yield Family("lookup", strings.n, True, variant, strings).written(budget)


def _shallow_budgets(n: int) -> list[int]:
    """Budgets far enough apart for depth to fall between them. One is the lookup design's."""
    default = default_budget(n)
    budgets = list(range(default, default + 2 * n, max(n // 8, 2)))
    while budgets[0] > least_qubits(n):
        budgets.insert(0, budgets[0] - max((budgets[0] - n - n.bit_length()) // 12, 1))
    return budgets


def _near_ties(family: Family, budgets: range, limit: int) -> list[Optimized]:
    """The circuits of these budgets that fit, and whose Toffoli count is close to the least."""
    fitting, most_toffolis = [], float("inf")
    margin = _NEAR_TIE_IF_MEASURED if family.measured else _NEAR_TIE
    for toffolis, budget in _by_toffolis(family, budgets):
        if toffolis <= most_toffolis and (result := family.shared(budget)).netlist.qubits <= limit:
            fitting.append(result)
            most_toffolis = min(most_toffolis, margin * toffolis)
    return fitting


def _by_toffolis(family: Family, budgets: Iterable[int]) -> list[tuple[int, int]]:
    """The Toffoli count and the least budget of each different circuit, cheapest first."""
    found: dict[tuple[int, int], int] = {}
    for budget in budgets:
        netlist = family._replace(inverse=True).written(budget)
        found.setdefault((count(netlist).toffoli, len(netlist.gates)), budget)
    return [(size[0], found[size]) for size in sorted(found)]


def _decoder(name: str, strings: Strings, measured: bool, budget: int | None) -> Netlist:
    routines = "shallow" if name == "shallow" else "compact"
    program = Program(routines=routines, max_qubits=budget, measured=measured)
    with progress.step("building"):
        if name == "shallow":
            shallow.decoder(program, strings.n)
        else:
            # One-hot steps have fewer Toffolis, but not of the kind that a measurement can erase.
            lookup.decoder(program, strings, one_hot=not measured)
        return program.netlist()


_remembered_decoder = lru_cache(maxsize=128)(_decoder)
