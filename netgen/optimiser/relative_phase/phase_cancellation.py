"""Lower NOTs to relative-phase gates, and correct all the unwanted phases together.

Each decomposition leaves unwanted phases on parities of its wires. The pass adds these up by the
value of the parity, whichever wires hold it, so phases from distant gates cancel. What remains
costs no CNOT if some wire ever holds that value. A local search picks, for each piece of the
circuit, the decomposition that makes the whole cheapest in CNOTs.
"""

import random
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from netgen.lowering import phase_polynomials
from netgen.lowering.multi_controlled import relative_phase_plan
from netgen.lowering.phase_polynomials import PI
from netgen.netlist import Gate, Gates, Netlist
from netgen.netlist.gates import undone, wire_of
from netgen.netlist.wires import selected
from netgen.optimiser.relative_phase.decompositions import (
    Decomposition,
    Piece,
    Style,
    pieces_of,
    with_polarity,
)
from netgen.optimiser.relative_phase.target_groups import Cube, TargetGroup, group_by_target

_CNOTS_FOR_A_CORRECTION, _IMPOSSIBLE = 2, 1 << 20
"""One CNOT brings a parity of two wires onto a wire, and one undoes that."""
# These bound the local search, so that its time is linear in the gates.
_WIDEST_PAIRED = 8
_NEIGHBOURS_TRIED, _MOST_PHASES_FOLLOWED = 2, 3
_ROUNDS, _MOST_SITES_REVISITED = 3, 500


@dataclass(frozen=True)
class _Option:
    decomposition: Decomposition
    phases: dict[Hashable, int]
    """The corrections that it needs, by value. Bit 0 of a value, its negation, is clear here."""


@dataclass(eq=False)
class _Site:
    """A piece, the values on its wires around it, and the option now chosen."""

    wires: list[int]
    before: list[int]
    after: list[int]
    options: list[_Option] = field(default_factory=list)
    chosen: int = 0
    ranks: dict[Hashable, int] = field(default_factory=dict)
    """For each value, its place among the sites that may need a correction there."""


def lower_with_shared_phases(netlist: Netlist, style: Style, fewest_to_gather: int) -> Netlist:
    """Return an equal netlist in which NOTs with several controls are decomposed.

    The netlist must hold only NOTs with controls and one-qubit gates. NOTs with fewer controls
    than `fewest_to_gather` are not grouped with others.
    """
    values = _Values(netlist.qubits)
    items: list[_Site | Gate] = []
    for item in group_by_target(netlist.gates, fewest_to_gather):
        if isinstance(item, TargetGroup):
            items += (values.after_piece(piece, style) for piece in pieces_of(item, style))
        else:
            values.after_gate(item)
            items.append(item)
    sites = [item for item in items if isinstance(item, _Site)]
    corrections = _Corrections(sites, values.ever_held)
    corrections.improve()
    return replace(netlist, gates=Gates.of(_emitted(items, corrections.totals, values)), blocks=())


class _Values:
    """Follows what each wire holds, as a XOR of random 127-bit names for inputs and ANDs."""

    def __init__(self, qubits: int) -> None:
        self._random = random.Random(0)
        self._atoms: dict[Hashable, int] = {}
        self.initial = [self._new_atom() for _ in range(qubits)]
        self.ever_held = set(self.initial)
        self._now = list(self.initial)

    def after_gate(self, gate: Gate) -> None:
        for target in gate.targets:
            self._now[target] = self._new_atom()

    def after_piece(self, piece: Piece, style: Style) -> _Site:
        group, now = piece.group, self._now
        wires = [*group.support(), group.target]
        before = [now[wire] for wire in wires]
        for cube in group.cubes:
            now[group.target] ^= self._product(cube)
        self.ever_held.add(now[group.target] & ~1)
        site = _Site(wires, before, [*before[:-1], now[group.target]])
        site.options = [
            _Option(decomposition, _phases_by_value(decomposition, site))
            for decomposition in piece.decompositions
        ]
        if len(group.cubes) == 1 and 3 <= len(group.cubes[0]) <= _WIDEST_PAIRED:
            site.options.append(self._half_of_pair(group.cubes[0], site, style))
        return site

    def _half_of_pair(self, cube: Cube, site: _Site, style: Style) -> _Option:
        """A wide relative-phase NOT, whose phase only its own inverse can cancel."""
        ordered = sorted(cube, key=self._value)
        plan = relative_phase_plan(len(cube), 0, style.any_angle)
        start, end = site.before[-1], site.after[-1]

        def build(wires: Sequence[int]) -> list[Gate]:
            gates = plan.build([wire_of(control) for control in ordered], wires[-1], ())
            return with_polarity(cube, gates if start < end else undone(gates))

        return _Option(
            Decomposition(plan.cnots, build),
            {(start ^ end, min(start, end)): 1 if start < end else -1},
        )

    def _value(self, control: int) -> int:
        return self._now[wire_of(control)] ^ (control < 0)

    def _product(self, cube: Cube) -> int:
        if len(cube) < 2:
            return self._value(cube[0]) if cube else 1
        key = tuple(sorted(map(self._value, cube)))
        if key not in self._atoms:
            self._atoms[key] = self._new_atom()
        return self._atoms[key]

    def _new_atom(self) -> int:
        return self._random.getrandbits(127) << 1


def _with_values(
    terms: phase_polynomials.Terms, values: Sequence[int]
) -> Iterator[tuple[int, int, int]]:
    """Yield each term's mask, its value, and the sign that a negation gives its angle."""
    for mask in terms:
        value = 0
        for part in selected(values, mask):
            value ^= part
        yield mask, value & ~1, -1 if value & 1 else 1


def _phases_by_value(decomposition: Decomposition, site: _Site) -> dict[Hashable, int]:
    phases: defaultdict[Hashable, int] = defaultdict(int)
    for terms, values in (
        (decomposition.correction_before, site.before),
        (decomposition.correction_after, site.after),
    ):
        for mask, value, sign in _with_values(terms, values):
            if mask.bit_count() > 1:
                phases[value] += sign * terms[mask]
    return phases


class _Corrections:
    """The total correction on each value under the options now chosen, and a search over them."""

    def __init__(self, sites: list[_Site], free: set[int]) -> None:
        self.totals: defaultdict[Hashable, int] = defaultdict(int)
        self._sites = [site for site in sites if len(site.options) > 1]
        self._users: defaultdict[Hashable, list[_Site]] = defaultdict(list)
        self._prices: dict[Hashable, int] = dict.fromkeys(free, 0)
        for value in (v for site in sites for option in site.options for v in option.phases):
            is_wide = isinstance(value, tuple)
            self._prices.setdefault(value, _IMPOSSIBLE if is_wide else _CNOTS_FOR_A_CORRECTION)
        for site in sites:
            self._add(site.options[0], 1)
        for site in self._sites:
            for value in dict.fromkeys(v for option in site.options for v in option.phases):
                site.ranks[value] = len(self._users[value])
                self._users[value].append(site)

    def improve(self) -> None:
        for _ in range(_ROUNDS if len(self._sites) <= _MOST_SITES_REVISITED else 1):
            gains = [
                self._try(site, index) for site in self._sites for index in range(len(site.options))
            ]
            if not any(gains):
                break

    def _try(self, site: _Site, index: int) -> bool:
        """Switch to an option if it is cheaper, perhaps once sites that share its phases follow."""
        old, new = site.options[site.chosen], site.options[index]
        if new is old or (
            new.decomposition.cnots >= old.decomposition.cnots and not self._uncancelled(old)
        ):
            return False
        moves = [(site, site.chosen)]
        change = self._switch(site, index)
        uncancelled = self._uncancelled(new)
        is_hopeful = len(uncancelled) <= _MOST_PHASES_FOLLOWED and all(
            len(self._users[v]) > 1 for v in uncancelled
        )
        for value in uncancelled if is_hopeful else ():
            rank = site.ranks[value]
            nearby = slice(max(rank - _NEIGHBOURS_TRIED, 0), rank + _NEIGHBOURS_TRIED + 1)
            for other in self._users[value][nearby]:
                if other is not site and change >= 0 and self.totals[value] % PI:
                    moves.append((other, other.chosen))
                    change += self._best_response(other, value)
        if change >= 0:
            for moved, previous in reversed(moves):
                self._switch(moved, previous)
        return change < 0

    def _best_response(self, site: _Site, value: Hashable) -> float:
        """Take the best of the options that would cancel a value's total, if that is a gain."""
        rest = self.totals[value] - site.options[site.chosen].phases.get(value, 0)
        best, least, change = site.chosen, 0.0, 0.0
        for index, option in enumerate(site.options):
            if (rest + option.phases.get(value, 0)) % PI == 0:
                change += self._switch(site, index)
                if change < least:
                    best, least = index, change
        self._switch(site, best)
        return least

    def _switch(self, site: _Site, index: int) -> float:
        if index == site.chosen:
            return 0
        old, site.chosen = site.options[site.chosen], index
        return self._add(old, -1) + self._add(site.options[index], 1)

    def _add(self, option: _Option, sign: int) -> float:
        change, totals = sign * option.decomposition.cnots, self.totals
        for value, angle in option.phases.items():
            was = totals[value]
            now = totals[value] = was + sign * angle
            change += self._prices[value] * (bool(now % PI) - bool(was % PI))
        return change

    def _uncancelled(self, option: _Option) -> list[Hashable]:
        return [v for v in option.phases if self._prices[v] and self.totals[v] % PI]


def _emitted(
    items: list[_Site | Gate], totals: dict[Hashable, int], values: _Values
) -> Iterator[Gate]:
    """Apply each total on the first wire to hold its value, or else at the first site with it."""

    def on_wire(wire: int, value: int) -> list[Gate]:
        angle = totals.pop(value & ~1, 0)
        return phase_polynomials.phase_gates(wire, -angle if value & 1 else angle)

    def at_site(wires: list[int], terms: phase_polynomials.Terms, seen: list[int]) -> list[Gate]:
        due = {}
        for mask, value, sign in _with_values(terms, seen):
            if mask.bit_count() == 1:
                due[mask] = terms[mask]
            elif value not in values.ever_held:
                due[mask] = sign * totals.pop(value, 0)
        return phase_polynomials.diagonal(wires, due) if due else []

    for wire, value in enumerate(values.initial):
        yield from on_wire(wire, value)
    for item in items:
        if isinstance(item, Gate):
            yield item
            continue
        decomposition = item.options[item.chosen].decomposition
        yield from at_site(item.wires, decomposition.correction_before, item.before)
        yield from decomposition.build(item.wires)
        yield from at_site(item.wires, decomposition.correction_after, item.after)
        yield from on_wire(item.wires[-1], item.after[-1])
