"""What each design offers for a goal: its cheapest scheme that is good enough, or else its best."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from netgen.compression.basis import Basis, clifford_t_bases, eigenbasis
from netgen.compression.blocks import block_code
from netgen.compression.code import Code
from netgen.compression.cores import Cores
from netgen.compression.fidelity import is_affordable
from netgen.compression.goal import Goal
from netgen.compression.ranking import RankingCode
from netgen.compression.scheme import ROUNDING, Scheme
from netgen.compression.searched import SearchedCode, frontier
from netgen.compression.source import Source, letters_of, probability_of_likeliest
from netgen.compression.typical import typical_code
from netgen.schumacher.designs import Design
from netgen.schumacher.designs.costs import COSTLY_GATE, cost_of, counted_in

_UNNOTICED = 1e-7
"""The fidelity that a cheaper basis may lose when the highest is asked for. It is not printed."""
_MOST_CODES_WEIGHED = 4
"""So many searched circuits are costed. A longer one may cancel more, or allow a cheaper basis."""


def reaches(scheme: Scheme, fidelity: float) -> bool:
    """Return whether a scheme is sure to have this fidelity."""
    return scheme.figures.fidelity >= fidelity


@dataclass(frozen=True)
class Offers:
    """The schemes that the designs can make for one source and goal."""

    source: Source
    goal: Goal

    @property
    def objective(self) -> str:
        """The figure that makes one circuit cheaper than another."""
        return self.goal.objective or COSTLY_GATE[self.goal.gates]

    def keeping(self, design: str, keep: int, fidelity: float | None) -> Scheme:
        """Return the design's cheapest scheme with this fidelity, or else its most faithful.

        Raises `NetgenError` if the design cannot be built at this size or within the budget.
        """
        goal = self.goal
        if design == "searched":
            return self._searched(keep, fidelity)
        if design == "drop":
            return self._in_cheapest_basis(SearchedCode(goal.n, keep, name=design), fidelity)
        if design == "blocks":
            scheme = self._in_cheapest_basis(self._block_code(keep, fidelity), fidelity)
            return self._or_dropping(scheme, fidelity)
        code: Code
        if design == "typical":
            code = typical_code(goal.n, keep, max_qubits=goal.max_qubits, measured=goal.measure)
        else:
            chosen = Design(goal.n, design, False, goal.max_qubits, goal.measure, goal.objective)
            code = RankingCode(chosen, keep)
        return self._in_cheapest_basis(code, fidelity)

    def keeping_fewest(self, design: str, fidelity: float) -> Scheme:
        """Return the design's cheapest scheme among those that reach the fidelity on fewest qubits.

        Raises `NetgenError` as `keeping` does.
        """
        n = self.goal.n
        if fidelity == 1 and self._rare:  # No rounding may pass for perfection.
            return self.keeping(design, n, fidelity)
        if design == "blocks":
            scheme = self._in_cheapest_basis(self._block_code(None, fidelity), fidelity)
            dropping = self.keeping_fewest("drop", fidelity).code.keep
            is_no_better = dropping <= scheme.code.keep
            return self.keeping(design, dropping, fidelity) if is_no_better else scheme
        # What comes back lies in the kept subspace, so its probability caps the fidelity.
        sizes = range(1, n + 1)
        least = bisect_left(sizes, fidelity, key=lambda k: self._most_probable(design, k))
        for keep in sizes[least:-1]:
            if reaches(scheme := self.keeping(design, keep, fidelity), fidelity):
                return scheme
        return self.keeping(design, n, fidelity)

    def searched_codes(self, keep: int) -> list[SearchedCode]:
        """Return the searched design's codes, by rising cost and fidelity."""
        goal = self.goal
        letters = letters_of(self.source, eigenbasis(self.source, aligned=True).matrix)
        has_signs, counts_cnots = goal.gates != "toffoli", self.objective not in ("toffoli", "t")
        return frontier(letters, goal.n, keep, has_signs, counts_cnots, goal.fallback)

    def in_exact_basis(self, code: Code) -> Scheme:
        """Return the scheme that rotates into the eigenbasis exactly."""
        is_searched = isinstance(code, SearchedCode)
        # Dropping qubits does better without measuring them, and so does keeping them all.
        is_plain = code.keep == code.n or (isinstance(code, SearchedCode) and not code.slots)
        return Scheme(
            self.source,
            Cores(code, self.goal.gates, self.goal.optimize),
            eigenbasis(self.source, aligned=is_searched),
            self.goal.fallback and not is_plain,
        )

    def cost(self, scheme: Scheme) -> tuple[int, int, int]:
        """Build the encoder, and return its figure for the objective, its qubits and its gates.

        Raises `NetgenError` if the circuit turns out to be past the budget.
        """
        objective, goal = self.objective, self.goal
        gates = counted_in(objective, goal.gates)
        core = scheme.cores.encoder.lowered(gates, goal.measure and gates == "clifford+t").netlist
        figure, qubits, size = cost_of(core, objective)
        return figure + (scheme.basis_t_count if objective == "t" else 0), qubits, size

    def _searched(self, keep: int, fidelity: float | None) -> Scheme:
        codes = self.searched_codes(keep)
        if fidelity is not None:
            likely = (code for code in codes if code.probability(self._rare) >= fidelity)
            good = (code for code in likely if reaches(self.in_exact_basis(code), fidelity))
            weighed = islice(good, _MOST_CODES_WEIGHED)
            schemes = [self._in_cheapest_basis(code, fidelity) for code in weighed]
            if enough := [scheme for scheme in schemes if reaches(scheme, fidelity)]:
                return min(enough, key=self.cost)
        # The search may aim at P alone, and then its last code need not beat having no gates.
        return self._or_dropping(self._in_cheapest_basis(codes[-1], None), fidelity)

    def _or_dropping(self, scheme: Scheme, fidelity: float | None) -> Scheme:
        """Return a circuit with no gates under the same name, if it does as well as is needed."""
        code = SearchedCode(self.goal.n, scheme.code.keep, name=scheme.code.name)
        dropping = self._in_cheapest_basis(code, fidelity)
        needed = min(scheme.figures.fidelity, fidelity or 1)
        return dropping if reaches(dropping, needed) else scheme

    def _block_code(self, keep: int | None, fidelity: float | None) -> Code:
        letters = letters_of(self.source, self._finest_basis.matrix)
        probability = fidelity
        if fidelity is not None and not letters.are_bits:
            probability = min(math.sqrt(fidelity) + ROUNDING, 1)
        n, budget = self.goal.n, self.goal.max_qubits
        return block_code(n, letters.rare, keep=keep, probability=probability, max_qubits=budget)

    def _in_cheapest_basis(self, code: Code, fidelity: float | None) -> Scheme:
        exact = self.in_exact_basis(code)
        if self.goal.gates != "clifford+t":
            return exact
        # Only a fidelity that is worked out from the code's table depends on the phase of |1>.
        is_small = isinstance(code, SearchedCode) and bool(code.slots)
        aligned = is_small or (isinstance(code, RankingCode) and is_affordable(code.n, code.keep))
        bases: Sequence[Basis] = clifford_t_bases(self.source, aligned)
        schemes = [replace(exact, basis=basis) for basis in bases]
        best = schemes[-1]  # Figures may take seconds, and they rise with the basis's accuracy.
        if is_small:
            best = max(schemes, key=lambda scheme: scheme.figures.fidelity)
        if fidelity is None:
            fidelity = best.figures.fidelity - _UNNOTICED
        if not reaches(best, fidelity):
            return best
        if is_small:
            return next(scheme for scheme in schemes if reaches(scheme, fidelity))
        return schemes[bisect_left(schemes, True, key=lambda scheme: reaches(scheme, fidelity))]

    def _most_probable(self, design: str, keep: int) -> float:
        if design == "drop":
            return (1 - self._rare) ** (self.goal.n - keep)
        return probability_of_likeliest(self.goal.n, keep, self._rare)

    @cached_property
    def _finest_basis(self) -> Basis:
        is_exact = self.goal.gates != "clifford+t"
        return eigenbasis(self.source) if is_exact else clifford_t_bases(self.source, False)[-1]

    @property
    def _rare(self) -> float:
        return self.source.small_eigenvalue
