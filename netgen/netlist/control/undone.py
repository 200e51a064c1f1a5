"""Find the gates of a circuit that later gates undo, so that they need no control.

Two gates make a pair if one is the inverse of the other. A set of pairs is the identity if any two
that overlap, without one lying inside the other, commute: the shortest pair then cancels, and so on
with the rest. Uncomputation mirrors a computation, so pairs are taken a mirror at a time, the
most valuable first.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from netgen.netlist.gates import Gate, Gates
from netgen.netlist.kinds import NO_AXIS, Z_AXIS, Kind

Pair = tuple[int, int]

_MOST_PAIRS_TRIED = 8
"""For one gate. A repeated circuit has quadratically many pairs, and this keeps the work linear."""
_UNPAIRED = -1


def undone_gates(gates: Gates, values: Sequence[int]) -> list[bool]:
    """Mark gates that together are the identity, with as high a total value as was found."""
    pairing = _Pairing(gates)
    mirrors = sorted(pairing.mirrors(), key=lambda pairs: -sum(values[i] for i, _ in pairs))
    for mirror in mirrors:
        for first, second in sorted(mirror, key=lambda pair: pair[1] - pair[0]):
            pairing.try_to_add(first, second)
    return [partner != _UNPAIRED for partner in pairing.partners]


class _Pairing:
    """The pairs chosen so far, and the gates on each wire in order."""

    def __init__(self, gates: Gates) -> None:
        self.partners = [_UNPAIRED] * len(gates)
        self._users: defaultdict[int, list[int]] = defaultdict(list)
        self._axes: defaultdict[int, list[int]] = defaultdict(list)
        self._places: list[dict[int, int]] = []
        self._forms: list[int] = []
        self._inverse_forms: list[int] = []
        numbers: dict[Gate, int] = {}
        for index, (gate, axis) in enumerate(zip(gates, gates.axes().tolist(), strict=True)):
            self._forms.append(numbers.setdefault(_normal_form(gate), len(numbers)))
            inverse = _normal_form(gate.inverse())
            self._inverse_forms.append(numbers.setdefault(inverse, len(numbers)))
            self._places.append({wire: len(self._users[wire]) for wire in gate.wires})
            for wire in self._places[-1]:
                self._users[wire].append(index)
                self._axes[wire].append(axis if wire in gate.targets else Z_AXIS)

    def mirrors(self) -> Iterator[list[Pair]]:
        """Yield groups of possible pairs, each grown from a gate and its nearest inverse."""
        seen: set[Pair] = set()
        tries = [0] * len(self.partners)
        for seed in self._nearest_inverses():
            mirror, waiting = [], [seed]
            while waiting:
                first, second = pair = waiting.pop()
                if pair not in seen and max(tries[first], tries[second]) < _MOST_PAIRS_TRIED:
                    seen.add(pair)
                    tries[first] += 1
                    tries[second] += 1
                    mirror.append(pair)
                    waiting += self._neighbours(first, second)
            if mirror:
                yield mirror

    def try_to_add(self, first: int, second: int) -> None:
        """Pair the two gates, unless one is taken or the pairs would no longer cancel."""
        if self.partners[first] == self.partners[second] == _UNPAIRED and not any(
            self._is_obstructed(first, second, wire) for wire in self._places[first]
        ):
            self.partners[first], self.partners[second] = second, first

    def _nearest_inverses(self) -> list[Pair]:
        """Each gate with the last inverse of it that came before, the closest pairs first."""
        latest: dict[int, int] = {}
        pairs = []
        for index, form in enumerate(self._forms):
            if form in latest:
                pairs.append((latest[form], index))
            latest[self._inverse_forms[index]] = index
        return sorted(pairs, key=lambda pair: pair[1] - pair[0])

    def _neighbours(self, first: int, second: int) -> Iterator[Pair]:
        """The pairs that are one step further in or further out along a wire."""
        for wire, start in self._places[first].items():
            users, stop = self._users[wire], self._places[second][wire]
            for left, right in ((start - 1, stop + 1), (start + 1, stop - 1)):
                is_on_wire = 0 <= left < right < len(users)
                if is_on_wire and self._inverse_forms[users[left]] == self._forms[users[right]]:
                    yield users[left], users[right]

    def _is_obstructed(self, first: int, second: int, wire: int) -> bool:
        """Whether just one gate of some pair lies between the two, and clashes on this wire."""
        users, axes = self._users[wire], self._axes[wire]
        place, stop = self._places[first][wire], self._places[second][wire]
        axis = axes[place]
        while (place := place + 1) < stop:
            partner = self.partners[users[place]]
            if partner == _UNPAIRED:
                continue
            if not first < partner < second:
                if axis == NO_AXIS or axes[place] != axis:
                    return True
            elif axes[place] in (axis, NO_AXIS):
                # Whatever would clash with us clashes with this pair too, so it lies inside it.
                place = max(place, self._places[partner][wire])
        return False


def _normal_form(gate: Gate) -> Gate:
    """One spelling for gates that differ only in the order of their operands or angles."""
    theta, phi, lam = gate.angles
    return Gate(
        gate.kind,
        tuple(sorted(gate.controls)),
        tuple(sorted(gate.targets)) if gate.kind is Kind.SWAP else gate.targets,
        gate.angles if theta else (0.0, 0.0, phi + lam),
    )
