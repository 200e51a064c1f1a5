"""Chooses which pass to run next, until none removes more ANDs or the work is spent.

Every pass runs once, the cheap ones first. After that, passes are repeated in proportion to the
ANDs that they last removed for their work, since what pays differs greatly between circuits. A
function with few inputs is also rebuilt from its truth tables, and the search goes on from
whichever graph is smaller.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from netgen import progress
from netgen.budget import Budget
from netgen.effort import require_effort
from netgen.logic.graph import LogicGraph
from netgen.logic.optimisation import algebraic, collapsing
from netgen.logic.optimisation.guided import Reach, resubstitute_guided
from netgen.logic.optimisation.network import Network
from netgen.logic.optimisation.patterns import Patterns
from netgen.logic.optimisation.rewriting import rewrite
from netgen.logic.optimisation.windows import resubstitute_in_windows
from netgen.logic.structure import gate_counts

_WORK_PER_AND = {"low": 400, "normal": 1_300, "high": 10_000}
_LEAST_WORK = {"low": 1_000_000, "normal": 12_000_000, "high": 100_000_000}
_MOST_WORK = {"low": 30_000_000, "normal": 100_000_000, "high": 800_000_000}
"""At normal effort these keep the EPFL circuits under a minute each, and small ones at seconds."""
_IDLE_PASSES = {"low": 5, "normal": 14, "high": 60}
"""Passes without a gain that end the search. One round of all the kinds is five."""
_EARNED = 3
"""With each AND that it removes, a search earns the work for this many."""
_HOPED_GAIN, _NEGLIGIBLE_GAIN = 0.005, 0.001
"""Shares of the ANDs. The first is credited to every pass, so that none waits for ever."""
XOR_COST = 0.01
"""Where an AND costs 1. It only breaks ties."""
CUTS_KEPT = 8
"""The usual number of priority cuts for each node."""
_ALGEBRAIC_WORK_PER_NODE = 50
"""A rough time, in the units of `Budget`."""
_SHARE_PER_AND, _LEAST_SHARE = 300, 400_000
"""The work for one run of a pass that could go on almost without end."""


def minimise_ands(graph: LogicGraph, effort: str = "normal") -> LogicGraph:
    """Return a graph with the same ports and no more ANDs, which may differ on don't-cares.

    Raises `NetgenError` if `effort` is not "low", "normal" or "high".
    """
    require_effort(effort)
    ceiling = Budget(_MOST_WORK[effort])
    budget = Budget(_allowance(gate_counts(graph)[0], effort), ceiling)
    search = _Search(graph, budget)
    passes, idle = search.passes(), 0
    with progress.step("reducing ANDs") as step:
        while search.ands and budget and ceiling and idle < _IDLE_PASSES[effort]:
            step.done = int(_MOST_WORK[effort] - ceiling.left)
            step.total = step.done + int(min(budget.left, ceiling.left))
            chosen = max(passes, key=lambda each: each.priority)
            ands, left = search.ands, budget.left
            chosen.run(chosen.runs)
            for each in passes:
                each.waited += 1
            gain = ands - search.ands
            chosen.rate = (gain + 1 + _HOPED_GAIN * ands) / (left - budget.left)
            chosen.runs, chosen.waited = chosen.runs + 1, 0
            idle = idle + 1 if gain < _NEGLIGIBLE_GAIN * ands else 0
            if chosen is passes[0] and chosen.runs == 1:
                search.collapse()
            else:
                budget.left += _EARNED * _WORK_PER_AND[effort] * gain
            # Easy gains at the start must not pay for a long search that finds little.
            budget.left = min(budget.left, _allowance(search.ands, effort))
    return search.best


def _allowance(ands: int, effort: str) -> int:
    """Return the most work that a search may have in hand, for a graph of this size."""
    return max(_WORK_PER_AND[effort] * ands, _LEAST_WORK[effort])


@dataclass
class _Pass:
    run: Callable[[int], None]
    """Takes the number of earlier runs, by which it varies its direction and sizes."""
    runs: int = 0
    waited: int = 0
    rate: float = 0

    @property
    def priority(self) -> tuple[bool, float]:
        return not self.runs, self.rate * self.waited**2


class _Search:
    """The present graph. `best` has as many ANDs, but perhaps fewer XORs."""

    def __init__(self, graph: LogicGraph, budget: Budget) -> None:
        self.graph = self.best = graph
        (self.ands, self._best_xors), self._budget = gate_counts(graph), budget
        self._patterns = Patterns(len(graph.inputs))

    def passes(self) -> list[_Pass]:
        runs = (self._rewrite, self._factor, self._windows, self._guided, self._collapse_blocks)
        return [_Pass(run) for run in runs]

    def collapse(self) -> None:
        if len(self.graph.inputs) <= collapsing.MOST_INPUTS:
            for graph in collapsing.collapsed(self.graph):
                self._offer(graph)

    def _rewrite(self, runs: int) -> None:
        if not runs:  # Larger cuts would take apart adders that small ones have yet to find.
            self._edit(partial(rewrite, size=3, kept=CUTS_KEPT), runs)
        self._edit(partial(rewrite, size=4, kept=CUTS_KEPT, accept_ties=runs > 0), runs)

    def _factor(self, runs: int) -> None:
        for shared in (False, True):
            self._budget.spend(_ALGEBRAIC_WORK_PER_NODE * len(self.graph.nodes))
            self._offer(algebraic.share(algebraic.factor(self.graph, shared), shared))

    def _windows(self, runs: int) -> None:
        size = (8, 8, 10, 10, 6)[runs % 5]
        run = partial(resubstitute_in_windows, size=size, most_ands=6, accept_ties=runs > 0)
        self._edit(run, runs)

    def _guided(self, runs: int) -> None:
        reach = Reach(divisors=150, readers=(0, 10, 30)[runs % 3], most_ands=20)
        run = partial(resubstitute_guided, patterns=self._patterns, reach=reach, work=self._share())
        self._edit(run, runs)

    def _collapse_blocks(self, runs: int) -> None:
        size = (8, 10, 6)[runs % 3]
        self._edit(partial(collapsing.collapse_blocks, size=size, work=self._share()), runs)

    def _share(self) -> int:
        return _LEAST_SHARE + _SHARE_PER_AND * self.ands

    def _edit(self, run: Callable[[Network], None], runs: int) -> None:
        network = Network(self.graph, XOR_COST, self._budget, backwards=runs % 2 == 1)
        run(network)
        self._offer(network.to_graph())

    def _offer(self, graph: LogicGraph) -> None:
        ands, xors = gate_counts(graph)
        if (ands, xors) < (self.ands, self._best_xors):
            self.best, self._best_xors = graph, xors
        if ands <= self.ands:
            self.graph, self.ands = graph, ands
