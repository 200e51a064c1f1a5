"""Choose the scheme for a goal: that of the design it names, or the cheapest of every design.

Costs are counted from circuits that have been built. A large circuit is left unbuilt only if its
estimate is far above that of another which is good enough.
"""

from functools import partial
from typing import NamedTuple

from netgen.compression.fidelity import tables_of_f
from netgen.compression.goal import OWN_DESIGNS, Goal
from netgen.compression.offers import Offers, reaches
from netgen.compression.scheme import ROUNDING, Scheme
from netgen.compression.searched import SearchedCode
from netgen.compression.source import Source, letters_of
from netgen.errors import NetgenError
from netgen.schumacher.designs.sizes import LARGEST_DIRECT_N

_RIVALS = (*OWN_DESIGNS, "best")
"""The last is the best design for f. Of two circuits that cost the same, the earlier is taken."""
_FAR_ABOVE, _QUICKLY_BUILT = 1.5, 2_000
"""A ratio that estimates of Toffolis do not err by, and a number that is built in a moment."""


class Unreached(NetgenError):
    """No circuit has the fidelity that was asked for."""


class Chosen(NamedTuple):
    """The scheme for a goal. If other designs competed, also the objective and each one's cost."""

    scheme: Scheme
    goal: Goal
    objective: str | None = None
    costs: dict[str, int] | None = None


def choose(source: Source, goal: Goal) -> Chosen:
    """Return the scheme for a goal. Raises `NetgenError` if there is none."""
    offers, keep, fidelity = Offers(source, goal), goal.kept, goal.fidelity
    if keep is None:
        assert fidelity is not None  # A goal has one or the other.
        if goal.design != "best":
            return Chosen(_enough(offers.keeping_fewest(goal.design, fidelity), fidelity), goal)
        keep = goal.figures_for_f(source).keep
    if goal.design != "best":
        return Chosen(_enough(offers.keeping(goal.design, keep, fidelity), fidelity), goal)
    if fidelity is not None:
        schemes = _every_offer(offers, keep, fidelity)
    else:
        fidelity = _no_worse_than_f_or_dropping(source, goal, keep)
        schemes = _every_offer(offers, keep, fidelity)
        plain = [each for each in schemes if each.code.name in ("drop", "best")]
        if len(plain) == 2 and not any(reaches(each, fidelity) for each in schemes):
            # In Clifford+T, those two lose a little themselves.
            fidelity = max(each.figures.fidelity for each in plain) - ROUNDING
            schemes = _every_offer(offers, keep, fidelity)
    _enough(max(schemes, key=lambda each: each.figures.fidelity), fidelity, goal.fidelity is None)
    return _cheapest([each for each in schemes if reaches(each, fidelity)], offers)


def _enough(best: Scheme, fidelity: float | None, is_implied: bool = False) -> Scheme:
    if fidelity is None or reaches(best, fidelity):
        return best
    figures, name = best.figures, best.code.name
    aim = f"f's fidelity of {fidelity:.6f}" if is_implied else f"a fidelity of {fidelity:.12g}"
    # Rounded down, so that it can be asked for as it is printed.
    reached = int(figures.fidelity * 1e6) / 1e6
    raise Unreached(
        f"no circuit was found that keeps {figures.keep:,} of {figures.n:,} qubits and reaches "
        f"{aim}; the best reached is {reached:.6f}"
        f"{'' if figures.fidelity_is_exact else ' (a lower bound)'}, by "
        f"{'f' if name == 'best' else f'the {name} design'}; "
        f"{'give that as `fidelity`' if is_implied else 'ask for less, or keep more qubits'}"
    )


def _no_worse_than_f_or_dropping(source: Source, goal: Goal, keep: int) -> float:
    figures = source.compression(goal.n, keep)
    fidelity = figures.fidelity
    if goal.fallback:
        letters, tables = letters_of(source, source.rotation), partial(tables_of_f, goal.n)
        fidelity, _ = letters.fidelity(goal.n, keep, figures.typical_probability, tables, True)
    return max(fidelity, figures.baseline_fidelity) * (1 - ROUNDING)


def _every_offer(offers: Offers, keep: int, fidelity: float) -> list[Scheme]:
    schemes = []
    for design in _RIVALS:
        try:
            schemes.append(offers.keeping(design, keep, fidelity))
        except NetgenError:  # Past its limits. Dropping qubits has none, so one is always left.
            continue
        is_free = offers.objective != "t" or not schemes[0].basis_t_count
        if design == "drop" and is_free and reaches(schemes[0], fidelity):
            break
    return schemes


def _cheapest(schemes: list[Scheme], offers: Offers) -> Chosen:
    objective = offers.objective
    # The estimate of the direct design is far too high, but a searched circuit always beats it.
    is_searched = any(isinstance(each.code, SearchedCode) for each in schemes)
    if objective in ("toffoli", "cx", "t") and (is_searched or offers.goal.n > LARGEST_DIRECT_N):
        least = min(each.code.estimate().toffolis for each in schemes)
        most = max(_FAR_ABOVE * least, _QUICKLY_BUILT)
        schemes = [each for each in schemes if each.code.estimate().toffolis <= most]
    costs, refusals = {}, []
    for scheme in schemes:
        try:
            costs[scheme] = offers.cost(scheme)
        except NetgenError as error:
            refusals.append(error)
    if not costs:
        raise refusals[0]
    named = {scheme.cores.name: cost[0] for scheme, cost in costs.items()}
    return Chosen(min(costs, key=costs.__getitem__), offers.goal, objective, named)
