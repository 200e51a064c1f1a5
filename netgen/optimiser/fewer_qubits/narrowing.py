"""Find the cheapest circuit within a number of qubits, or the one with the fewest.

Each method gives drafts of some widths. The cheapest drafts that fit go through the usual search,
which may use the rest of the qubits as ancillas.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property, partial

from netgen.budget import Budget
from netgen.errors import NetgenError
from netgen.lifting import lift
from netgen.limits import MAX_WIRES
from netgen.netlist import Netlist
from netgen.netlist.classical_bits import without_unused_bits
from netgen.netlist.counts import count
from netgen.optimiser.fewer_qubits.cases import by_cases
from netgen.optimiser.fewer_qubits.drafts import draft_of, labelled
from netgen.optimiser.fewer_qubits.rebuilding import rebuilt
from netgen.optimiser.fewer_qubits.sharing import share_lines
from netgen.optimiser.fewer_qubits.uncomputing import reuse_garbage, without_last_copies
from netgen.optimiser.fewer_qubits.width import Width
from netgen.optimiser.goal import Goal, quantum_cost_of
from netgen.optimiser.linear_route import tidied
from netgen.optimiser.optimizer import search
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.passes.pipeline import Optimized
from netgen.textfile import counted

_MOST_GATES_REWORKED = {"low": 0, "normal": 50_000, "high": 500_000}
"""A longer circuit only has its lines shared, which takes linear time."""
_WORK_TO_REUSE_GARBAGE = {"normal": 3_000_000, "high": 30_000_000}
"""About three seconds, and thirty."""
_MOST_SEARCHED = {"low": 1, "normal": 2, "high": 4}
_WITHIN_REACH = 1.25
"""A further draft is searched only if it costs at most this many times as much as the best."""
_MOST_GATES_SEARCHED_AGAIN = 1_000
"""At normal effort, the search takes too long on a larger draft to be run on a second."""


def search_narrower(given: Netlist, goal: Goal, width: Width) -> list[Optimized]:
    """Do what `search` does, for a result of the width that is asked for.

    Raises `NetgenError` if nothing fits. The message then names the least budget that does.
    """
    narrowing = Narrowing(given, goal)
    if width.fewest:
        return narrowing.narrowest(width.most or given.qubits + goal.ancillas)
    return narrowing.within(width.most or narrowing.shared_width + goal.ancillas)


class Narrowing:
    """The drafts of one circuit, from which results are made for any number of qubits.

    A result is right only when the ancillas start at 0, and as far as the goal's constants and
    garbage require. It has the given labels, but its outputs may be on other lines.
    """

    def __init__(self, given: Netlist, goal: Goal) -> None:
        self.given, self._goal = given, goal

    @property
    def shared_width(self) -> int:
        """The qubits that the given gates need, once their lines are shared."""
        return min(draft.netlist.qubits for draft in self._shared)

    @property
    def least_width(self) -> int:
        """The fewest qubits of any draft."""
        return min(draft.netlist.qubits for draft in self._drafts)

    def useful_budgets(self) -> list[int]:
        """Return the widths at which a draft is the cheapest yet, and those with added ancillas."""
        leaders: list[Netlist] = []
        for draft in sorted((each.netlist for each in self._drafts), key=lambda n: n.qubits):
            if not leaders or quantum_cost_of(draft) < quantum_cost_of(leaders[-1]):
                leaders.append(draft)
        budgets = {self.given.qubits}
        for draft in leaders:  # A gate with k controls gains from up to k - 2 ancillas.
            most = max(int(draft.quantum_controls().max(initial=0)) - 2, 0)
            budgets.update(draft.qubits + (most >> shift) for shift in range(most.bit_length() + 1))
        return sorted(budgets)

    def require_fit(self, qubits: int) -> None:
        """Raise `NetgenError`, with what to do, unless some draft has at most so many qubits."""
        if qubits < self.least_width:
            raise NetgenError(self._why_nothing_fits(qubits))

    def narrowest(self, most: int) -> list[Optimized]:
        """Return the results on the fewest qubits that work, the cheapest first."""
        least = self.least_width
        if least >= most:
            return self.within(most)
        try:
            return self.within(least)
        except NetgenError:  # The gate set may need one more qubit to build the widest gate.
            return self.within(least + 1)

    def within(self, qubits: int) -> list[Optimized]:
        """Return results on at most so many qubits, the cheapest first."""
        self.require_fit(qubits)
        drafts = [*self._drafts, *self._with_garbage_reused(qubits)]
        fitting = [draft for draft in drafts if draft.netlist.qubits <= qubits]
        starts = [each.then("name the lines", self._labelled) for each in self._promising(fitting)]
        if self.given.qubits <= qubits:  # So that the result is never worse than without a budget.
            starts.append(Optimized(self.given))
        results, refusal = [], None
        for start in starts:
            try:
                results += self._searched(start, qubits)
            except NetgenError as error:
                refusal = refusal or error
        if refusal and not results:
            advice = f"--max-qubits {qubits + 1}"
            raise type(refusal)(str(refusal).replace("--ancillas 1", advice)) from None
        return self._goal.ranked(results)

    @cached_property
    def _starts(self) -> list[Optimized]:
        """The circuit as a draft, and at Toffoli level if it had been lowered from there."""
        bare = without_unused_bits(self.given)
        given = bare if bare.qubits == len(bare.wires) else self.given
        draft = Optimized(draft_of(given, self._goal))
        if self.given.is_classical or not self._is_reworked:
            return [draft]
        lifting = lift(draft.netlist)
        if lifting.tolerance or lifting.netlist.wires != draft.netlist.wires:
            return [draft]
        lifted = draft.then("lift to Toffoli level", _giving(lifting.netlist))
        return [lifted] if lifted.netlist.is_classical else [draft, lifted]

    @cached_property
    def _shared(self) -> list[Optimized]:
        """The drafts that have no more gates than were given."""
        starts = list(self._starts)
        if self._is_reworked:
            starts += map(self._tidied, self._starts)
        shared = [start.then("share lines", share_lines) for start in starts]
        for start in (starts[0], shared[-1]):
            reordered = start.then("reuse ancillas", reuse_ancillas)
            shared.append(reordered.then("share lines", share_lines))
        return shared

    @cached_property
    def _drafts(self) -> list[Optimized]:
        drafts = list(self._shared)
        if self._function is None:
            return drafts
        function, goal = self._function, self._goal
        drafts += self._with_garbage_reused(0)
        drafts += self._wasteful
        for draft in rebuilt(function.netlist, goal.effort, self._leaves_garbage):
            drafts.append(function.then("synthesise from the function", _giving(draft)))
        return drafts

    @cached_property
    def _function(self) -> Optimized | None:
        """The draft if it is a Boolean function, and short enough to be treated as one."""
        (start, *_) = self._starts
        is_function = (
            start.netlist.is_classical and len(start.netlist.wires) == start.netlist.qubits
        )
        return start if is_function and self._is_reworked else None

    @cached_property
    def _wasteful(self) -> list[Optimized]:
        """The drafts that keep the circuit's structure and leave garbage, which may be reused."""
        if self._function is None or not self._leaves_garbage:
            return []
        tidy = self._tidied(self._function).then("drop last copies", without_last_copies)
        drafts = [tidy.then("share lines", share_lines)]
        for cases in by_cases(self._function.netlist):
            drafts.append(self._function.then("compute one case at a time", _giving(cases)))
        return drafts

    @property
    def _is_reworked(self) -> bool:
        return len(self.given.gates) <= _MOST_GATES_REWORKED[self._goal.effort]

    @property
    def _leaves_garbage(self) -> bool:
        has_garbage = any(wire.garbage for wire in self._starts[0].netlist.wires)
        return has_garbage and self._goal.use_constants

    def _tidied(self, draft: Optimized) -> Optimized:
        return tidied(draft, replace(self._goal, use_constants=True))

    def _with_garbage_reused(self, qubits: int) -> Iterator[Optimized]:
        for draft in self._wasteful:
            if draft.netlist.qubits > qubits:
                budget = Budget(_WORK_TO_REUSE_GARBAGE[self._goal.effort])
                reuse = partial(reuse_garbage, qubits=qubits, budget=budget)
                yield draft.then("uncompute garbage", reuse)

    def _promising(self, drafts: list[Optimized]) -> list[Optimized]:
        def price(draft: Optimized) -> tuple[int, ...]:
            cost = quantum_cost_of(draft.netlist)
            if self._goal.gates == "clifford+t":
                counts = count(draft.netlist)
                return 4 * counts.toffoli + counts.t, cost, draft.netlist.qubits
            return cost, draft.netlist.qubits

        by_price = {price(draft): draft for draft in reversed(drafts)}
        best, *others = sorted(by_price)[: _MOST_SEARCHED[self._goal.effort]]
        is_short = len(by_price[best].netlist.gates) <= _MOST_GATES_SEARCHED_AGAIN
        if not is_short and self._goal.effort != "high":
            others = []
        return [by_price[each] for each in (best, *others) if each[0] <= _WITHIN_REACH * best[0]]

    def _labelled(self, draft: Netlist) -> Netlist:
        return labelled(draft, self.given, self._goal)

    def _searched(self, start: Optimized, qubits: int) -> list[Optimized]:
        netlist = start.netlist
        spare = min(qubits - netlist.qubits, MAX_WIRES - len(netlist.wires))
        constants = [w for w in netlist.wires[: netlist.qubits] if w.constant is not None]
        has_only_ancillas = bool(constants) and all(wire.ancilla for wire in constants)
        use_constants = self._goal.use_constants or has_only_ancillas
        results = search(netlist, replace(self._goal, ancillas=spare, use_constants=use_constants))
        return [replace(each, records=start.records + each.records) for each in results]

    def _why_nothing_fits(self, qubits: int) -> str:
        wires, goal = self.given.wires[: self.given.qubits], self._goal
        options = []
        if not goal.use_constants and any(w.constant is not None and not w.ancilla for w in wires):
            options.append("--use-constants")
        if not goal.use_garbage and any(wire.garbage for wire in wires):
            options.append("--use-garbage")
        if all(wire.constant is None for wire in wires):
            options.append("--clean-ancillas")
        advice = f", or allow more with {' and '.join(options)}" if options else ""
        return (
            f"no circuit was found on {counted(qubits, 'qubit')}; "
            f"use --max-qubits {self.least_width}{advice}"
        )


def _giving(netlist: Netlist) -> Callable[[Netlist], Netlist]:
    return lambda _: netlist
