"""Lower the T count of a circuit, with no added qubits.

The circuit is lowered in a few ways, and its rotations are merged. Each T gate of a stretch is
then moved past the stretch's Clifford gates, which makes it a rotation about a Pauli product. Sets
of these that commute are shortened by TOHPE and FastTODD, from several random starts. Only the
sets that got shorter are written anew; all other gates stay where they were. High effort also
starts from a circuit in which the sets of commuting Toffolis were first given fewer Toffolis.
"""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np

from netgen import progress
from netgen.budget import Budget
from netgen.effort import require_effort
from netgen.lowering.gate_sets import lower, lower_to_nots
from netgen.netlist import Gate, Gates, Netlist
from netgen.netlist.arrays import Indices, stretches
from netgen.netlist.counts import IS_T, count, is_plain_not
from netgen.netlist.kinds import IS_UNITARY, KINDS
from netgen.netlist.substitute import splice
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.optimiser.stages import Hint, Stage
from netgen.optimiser.t_count.commuting_sets import ORIGINAL, Rotations, shorten_sets, sweep
from netgen.optimiser.t_count.cubic_forms import shorten_by_rank
from netgen.optimiser.t_count.paulis import Paulis
from netgen.optimiser.t_count.products import lower_with_folded_products
from netgen.optimiser.t_count.resynthesis import as_gates
from netgen.optimiser.t_count.todd import FEWEST_PARITIES, Search
from netgen.passes.cancellation import cancel
from netgen.passes.phase_folding import fold_phases
from netgen.passes.toffoli_pairing import pair_toffolis

Stages = tuple[Stage, ...]
"""Equal circuits in Clifford+T, each made from the one before it."""


@dataclass(frozen=True)
class _Settings:
    work: int
    """In the units of `Budget`, so a million is about a second."""
    patience: int
    idle_restarts: int
    """How many restarts in a row may fail to beat the best."""


_SETTINGS = {
    "normal": _Settings(work=1_000_000, patience=0, idle_restarts=0),
    "high": _Settings(work=30_000_000, patience=4, idle_restarts=12),
    "high, large": _Settings(work=60_000_000, patience=2, idle_restarts=0),
    "high, by rank": _Settings(work=20_000_000, patience=0, idle_restarts=0),
}
"""The work is set by the times that docs/optimising.md promises for each effort."""
_MOST_ROTATIONS = 1_500
"""The T gates in a stretch. The table of which pairs commute grows as its square."""


def reduce_t_count(netlist: Netlist, effort: str = "normal") -> Netlist:
    """Return an equal netlist in Clifford+T, up to a global phase, with as few T as were found.

    Low effort only folds phases and merges rotations. No effort gives more T gates than the one
    below. Raises `NetgenError` if the circuit has no exact form in Clifford+T on its own qubits.
    """
    return stages_to_fewer_t(netlist, effort)[-1].netlist


def stages_to_fewer_t(netlist: Netlist, effort: str) -> Stages:
    """Do what `reduce_t_count` does, and return the circuits on the way as well."""
    require_effort(effort)
    starts: list[Stages] = [(Stage(each), Stage(_merged(each))) for each in _lowerings(netlist)]
    starts.sort(key=_cost)
    results = starts[:1]
    if effort != "low":
        results += _searched(starts[:1], _SETTINGS["normal"])
    if effort == "high":
        if _cost(starts[0])[0] <= _MOST_ROTATIONS:
            results += _searched(starts, _SETTINGS["high"])
        else:  # One descent uses up the work, so the best result so far gets it all.
            results += _searched(results[-1:], _SETTINGS["high, large"])
        results += _by_lower_rank(netlist)
    return min(results, key=_cost)


def _lowerings(netlist: Netlist) -> Iterator[Netlist]:
    """Pairing saves most on arithmetic, but plain Toffolis leave larger commuting sets."""
    yield lower(netlist, "clifford+t")
    netlist = cancel(lower_to_nots(netlist))  # A CCZ between Hadamards becomes a Toffoli.
    if is_plain_not(netlist, controls=2).any():
        yield lower_with_folded_products(netlist)
        if count(paired := pair_toffolis(netlist)).paired:
            yield lower_with_folded_products(paired)


def _cost(stages: Stages) -> tuple[int, int, int]:
    counts = count(stages[-1].netlist)
    return counts.t, counts.cx, counts.gates


def _merged(netlist: Netlist) -> Netlist:
    while True:
        netlist = cancel(fold_phases(cancel(netlist)))
        if (merged := merge_rotations(netlist)) is netlist:
            return netlist
        netlist = merged


@contextmanager
def _started(label: str, settings: _Settings) -> Iterator[Search]:
    with progress.step(label, settings.work) as step:
        yield Search(Budget(settings.work), step, random.Random(0), settings.patience)


def _by_lower_rank(netlist: Netlist) -> list[Stages]:
    """The rotations are not merged first, so that the seven of each Toffoli can be recognised."""
    plain = lower(netlist, "clifford+t")
    with _started("searching for fewer Toffolis", _SETTINGS["high, by rank"]) as search:
        stages = _shortened(plain, search, _with_lower_ranks)
    return _searched([stages], _SETTINGS["normal"]) if stages[0].hints else []


def _with_lower_ranks(rotations: Rotations, search: Search, stretches_left: int) -> Rotations:
    return sweep(rotations, search.share(stretches_left), set(), shorten_by_rank)


def _searched(starts: list[Stages], settings: _Settings) -> list[Stages]:
    """Each start may use an equal share of the work that those before it left."""
    results, restarted = [], partial(_with_restarts, idle_restarts=settings.idle_restarts)
    with _started("searching for fewer T gates", settings) as search:
        for index, start in enumerate(starts):
            best, share = start, search.share(len(starts) - index)
            while share:
                stages = _shortened(best[-1].netlist, share, restarted)
                if _cost(stages)[0] >= _cost(best)[0]:
                    break
                best = (*best[:-1], *stages)
            results.append(best)
    return results


def _with_restarts(
    rotations: Rotations, search: Search, stretches_left: int, idle_restarts: int
) -> Rotations:
    """Work is shared out only for restarts: the first descent takes what it needs."""
    best, idle = shorten_sets(rotations, search), 0
    share = search.share(stretches_left)
    while idle < idle_restarts and share:
        attempt, idle = shorten_sets(rotations, share), idle + 1
        if attempt.t_count < best.t_count:
            best, idle = attempt, 0
    return best


def _shortened(
    netlist: Netlist, search: Search, method: Callable[[Rotations, Search, int], Rotations]
) -> Stages:
    """Apply a method to each stretch, telling it how many are left. Returns before and after."""
    hints: list[Hint] = []
    indices: list[int] = []
    replacements: list[list[Gate]] = []
    spans = list(_stretches(netlist))
    for index, (start, stop) in enumerate(spans):
        if not search:
            break
        stretch = netlist.gates.slice(start, stop)
        wires, local = np.unique(stretch.operands, return_inverse=True)
        gates = list(Gates(stretch.kinds, stretch.offsets, local.astype(np.int32)))
        rotations = _as_rotations(gates, wires.tolist())
        search.spend(10_000 * len(gates) + rotations.conflicts.size * (5 + len(wires) // 10))
        best = method(rotations, search, len(spans) - index)
        if best.t_count < rotations.t_count:
            search.spend(10_000 * len(gates))
            hints.append(Hint(start, stop, best.history))
            for place, new in _rewrites(gates, rotations.places, best):
                indices.append(start + place)
                replacements.append(list(Gates.of(new).on_wires(wires)) if new else [])
    result = splice(netlist, np.array(indices, dtype=np.int64), replacements)
    return Stage(netlist, tuple(hints)), Stage(_merged(result))


def _stretches(netlist: Netlist) -> Iterator[tuple[int, int]]:
    """Ranges of gates with no measurement, reset or condition, and few enough T gates."""
    gates = netlist.gates
    is_plain = IS_UNITARY[gates.kinds] & (gates.sizes() == 1) | is_plain_not(netlist, controls=1)
    for start, stop in stretches(is_plain):
        places = start + np.flatnonzero(IS_T[gates.kinds[start:stop]])
        if len(places) >= FEWEST_PARITIES:
            for part in np.array_split(places, -(-len(places) // _MOST_ROTATIONS)):
                yield int(part[0]), int(part[-1]) + 1


def _as_rotations(gates: list[Gate], wires: list[int]) -> Rotations:
    """The T gates, as they act after all the Clifford gates."""
    places = [index for index, gate in enumerate(gates) if IS_T[gate.kind]]
    paulis, seen = Paulis.identities(len(wires), len(places)), 0
    for gate in gates:
        if IS_T[gate.kind]:
            paulis.z[gate.targets[0], seen] = 1
            seen += 1
        else:
            paulis.conjugate(gate)
    eighths = np.array([KINDS[gates[place].kind].eighths for place in places])
    batches = np.full(len(places), ORIGINAL)
    return Rotations(paulis, eighths, np.array(places), batches, paulis.anticommutes(paulis), wires)


def _rewrites(
    gates: list[Gate], t_places: Indices, rotations: Rotations
) -> Iterator[tuple[int, list[Gate]]]:
    """What to put in place of each T gate. The rotations are moved back to their places."""
    paulis, reached = rotations.paulis.take(np.arange(len(rotations.places))), len(gates)
    for place in t_places[::-1].tolist():
        for gate in reversed(gates[place + 1 : reached]):
            paulis.conjugate(gate.inverse())
        reached, new = place, list[Gate]()
        here = np.flatnonzero(rotations.places == place)
        for batch, group in groupby(here, key=rotations.batches.__getitem__):
            members = np.array(list(group))
            if batch == ORIGINAL:
                new.append(gates[place])
            else:
                new += as_gates(paulis.take(members), rotations.eighths[members])
        if new != [gates[place]]:
            yield place, new
