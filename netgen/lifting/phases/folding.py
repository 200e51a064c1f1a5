"""Shorten a sum of phase terms by the identities that hold between neighbouring values.

Terms are taken by their newest atom, newest first. If together they do not depend on that atom,
it is dropped from them. If they do and it is an AND, it is replaced by its factors, as when a
quarter turn on ab becomes eighth turns on a, b and a xor b. The results are again terms on named
values, so they cancel against terms from anywhere in the circuit.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import combinations

from netgen.budget import Budget
from netgen.lifting.diagrams import Diagrams, Sum, TooComplex
from netgen.lifting.elementary import HALF, QUARTER, TURN
from netgen.logic.gf2 import Basis
from netgen.logic.symbolic import FALSE, TRUE, Logic, atoms_in
from netgen.logic.tables import set_bits

_WORK_PER_TERM, _MOST_VALUES_PAIRED = 1_000, 24
"""These keep the time linear in the terms, and suffice for the circuits of f up to n = 64."""
_EIGHTH = TURN // 8


def folded(logic: Logic, terms: Mapping[int, int]) -> dict[int, int]:
    """Return terms with the same sum up to a constant, and no more of them."""
    folding = _Folding(logic, Budget(_WORK_PER_TERM * len(terms)))
    for value, angle in terms.items():
        folding.add(value, angle)
    result = folding.run(most_terms=4 * len(terms) + 16)
    return result if result is not None and len(result) <= len(terms) else dict(terms)


def unmerging_terms(
    logic: Logic, terms: Mapping[int, int], pairs: Sequence[Sequence[int]]
) -> list[tuple[int, int]]:
    """Return terms with a constant sum that give merged Toffolis the terms of separate ones.

    A Toffoli on a and b leaves eighth turns on a, b and a xor b. If it shares its Hadamards with
    an earlier one, those are XORed with some value h. The difference is a sign on h AND ab.
    """
    usual = {value & ~TRUE for a, b in pairs for value in (FALSE, a, b, a ^ b)}
    odd = {value & ~TRUE for value, angle in terms.items() if angle % QUARTER} - usual
    found: list[tuple[int, int]] = []
    for a, b in [*pairs, *pairs]:
        both = logic.known_product((a, b))
        for shift in sorted(odd):
            corners = {(shift ^ value) & ~TRUE for value in (0, a, b, a ^ b)} - usual
            if both is not None and 2 * len(corners & odd) > len(corners):
                odd ^= corners
                for value, sign in ((0, 1), (a, -1), (b, -1), (a ^ b, 1)):
                    found += [(value, sign * _EIGHTH), (value ^ shift, -sign * _EIGHTH)]
                found += [(shift, QUARTER), (both, QUARTER), (shift ^ both, -QUARTER)]
    return found


class _Folding:
    """Angles are kept below a half turn. The half turns add up to one sign, on a XOR of values."""

    def __init__(self, logic: Logic, budget: Budget) -> None:
        self._logic, self._budget = logic, budget
        self._groups: defaultdict[int, dict[int, int]] = defaultdict(dict)
        self._sign = FALSE

    def add(self, value: int, angle: int) -> None:
        if value > TRUE:
            value, angle = value & ~TRUE, -angle if value & TRUE else angle
            group = self._groups[value.bit_length()]
            half_turns, rest = divmod(group.pop(value, 0) + angle, HALF)
            if half_turns % 2:
                self._sign ^= value
            if rest:
                group[value] = rest

    def run(self, most_terms: int) -> dict[int, int] | None:
        kept: dict[int, int] = {}
        for length in range(max([self._sign.bit_length(), *self._groups]), 1, -1):
            group = self._groups.pop(length, {})
            if self._sign.bit_length() == length:
                leader = min(group, default=next(self._logic.atoms_of(self._sign)))
                self._sign ^= leader
                group[leader] = group.get(leader, 0) + HALF
            if group:
                self._logic.deadline.check()
                diagrams = Diagrams(min(_WORK_PER_TERM * (len(group) + 1), self._budget.left))
                try:
                    self._fold(group, diagrams)
                except (TooComplex, RecursionError):
                    kept |= group
                self._budget.spend(diagrams.steps + len(group))
                if len(kept) > most_terms or self._budget.left < 0:
                    return None
        return kept

    def _fold(self, group: dict[int, int], diagrams: Diagrams) -> None:
        """Replace the group by terms on older values, or raise `TooComplex` and change nothing."""
        basis = Basis()

        def function(value: int) -> int:
            members, result = basis.include(value)
            for index in set_bits(members):
                result = diagrams.xor(result, diagrams.variable(index))
            return result

        leader = min(group, key=atoms_in)
        atom = next(self._logic.atoms_of(leader))
        factors = self._logic.factors_of(atom)
        product = diagrams.all_of([function(factor) for factor in factors])
        # A term on leader xor r adds its angle times 1 - 2r when the leader becomes 1.
        constant, node = diagrams.total([(function(v ^ leader), -2 * a) for v, a in group.items()])
        change = (constant + sum(group.values())) % TURN, node
        is_expandable = factors and max(factors).bit_length() < atom.bit_length()

        if not diagrams.is_sign_on_parity(node):
            signs = [
                (diagrams.xor(diagrams.both(function(a), function(b)), function(both)), HALF)
                for a, b, both in self._older_products(group, leader)
            ]
            angle, zero = diagrams.total(signs)
            if diagrams.is_sign_on_parity(node := diagrams.add(node, zero)):
                change = (change[0] + angle) % TURN, node
        terms = [(value ^ leader, angle) for value, angle in group.items()]
        if change != (0, 0):
            if not is_expandable:
                raise TooComplex
            where = diagrams.xor(product, function(leader ^ atom))
            terms += self._parities(diagrams, diagrams.only_where(where, change), basis.members)
        for term in terms:
            self.add(*term)

    def _older_products(self, group: dict[int, int], leader: int) -> list[tuple[int, int, int]]:
        """Return values a, b and ab, whose ANDs are the quadratic part of what the leader adds.

        Eighth turns on x, x xor a, x xor b and x xor a xor b hold a sign on x AND ab. Other terms
        may hold the same sign with the circuit's own name for ab.
        """
        logic, span, atoms = self._logic, Basis(), 0
        for value in group:
            span.include(value ^ leader)
            atoms |= value ^ leader
        odd = [value ^ leader for value, angle in group.items() if angle % QUARTER]
        known = [
            (factors[0], factors[1], atom)
            for atom in logic.atoms_of(atoms)
            if len(factors := logic.factors_of(atom)) == 2 and any(map(span.express, factors))
        ]
        known.sort(key=lambda product: not all(map(span.express, product[:2])))
        for first, second, third in combinations(odd[:_MOST_VALUES_PAIRED], 3):
            both = logic.known_product((first ^ second, first ^ third))
            if both and both.bit_length() < leader.bit_length():
                known.append((first ^ second, first ^ third, both))
        width = len(span.members) + 2 * len(known)

        def pairs(a: int, b: int) -> int:
            """Return a matrix, as a mask, with the pairs of different members in a times b."""
            rows, row = span.include(a)[0], span.include(b)[0]
            return sum((row & ~(1 << index)) << 1 + width * index for index in set_bits(rows))

        forms, independent, wanted = Basis(), list[tuple[int, int, int]](), 0
        for a, b, both in known:
            forms.include(pairs(a, b) ^ pairs(b, a))
            if len(forms.members) > len(independent):
                independent.append((a, b, both))
        for value in odd:
            wanted ^= pairs(value, value)
        chosen, _ = forms.express(wanted) or (0, 0)
        return [independent[index] for index in set_bits(chosen)]

    def _parities(self, diagrams: Diagrams, total: Sum, values: list[int]) -> list[tuple[int, int]]:
        """Write a sum as a polynomial, and that as terms on parities."""
        terms, pending = [], [(total, list[int]())]
        while pending:
            (angle, node), factors = pending.pop()
            if angle and factors:
                share = (angle if angle <= HALF else angle - TURN) >> len(factors) - 1
                if angle % (_EIGHTH << len(factors) - 1):
                    raise TooComplex  # Ever finer angles would never cancel.
                diagrams.count(1 << len(factors))
                parities = [(FALSE, -share)]
                for factor in factors:
                    parities += [(value ^ factor, -part) for value, part in parities]
                terms += parities
            while node:
                factor = values[diagrams.first_variable(node)]
                node, change = diagrams.first_split(node)
                diagrams.count(1)
                pending.append((change, [*factors, factor]))
        return terms
