"""The search at Toffoli level, by local rewriting and by resynthesis.

It gives several forms: different circuits with the same action. The cheapest is the result for the
toffoli gate set, and the other gate sets lower all that are promising.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from netgen.budget import Budget
from netgen.errors import NetgenError
from netgen.lifting import lift
from netgen.lowering.libraries import Library
from netgen.netlist import Netlist
from netgen.netlist.substitute import expand_composites
from netgen.optimiser.ancillas import with_ancillas, with_fewest_ancillas
from netgen.optimiser.goal import Goal, quantum_cost_of
from netgen.optimiser.linear_route import tidied, within_library
from netgen.optimiser.resynthesis.kept_outputs import kept_output_routes
from netgen.optimiser.resynthesis.layers import resynthesise_layers
from netgen.optimiser.resynthesis.whole_function import whole_function_routes
from netgen.optimiser.rewriting.ancilla_ladders import narrow_with_ladders
from netgen.optimiser.rewriting.cnot_resynthesis import resynthesise_cnots
from netgen.optimiser.rewriting.control_sharing import share_controls
from netgen.optimiser.rewriting.peres_gates import form_peres_gates
from netgen.optimiser.rewriting.small_windows import replace_small_windows
from netgen.passes.phase_folding import fold_phases
from netgen.passes.pipeline import Optimized, tidy

REWRITTEN_UP_TO = 50_000
"""Gates. A larger circuit is at most lifted and tidied."""
_BRIEF_FROM = 12_000
"""Gates. At normal effort, a larger circuit takes each rewriting pass only once."""
_MOST_ANCILLAS_USED = 256
"""Resynthesis considers every idle qubit, so more would only slow it down."""
_ALWAYS_LIFTED_UP_TO, _GATES_PROBED = 30_000, 4_000
"""Lifting is slowest where it fails, so a long circuit must first show that it lifts."""
_MOST_ROUNDING = 1e-8
"""A hundredth of the tolerance of a check."""
_SLIGHT_GAIN = 0.995
"""At normal effort, a pass that saves less than half a percent is not repeated."""
_WITHIN_REACH = 1.3
"""A form is polished further only if its cost is within this factor of the best."""
_MOST_POLISHED = {"normal": 3, "high": 8}
"""This bounds the time."""


def toffoli_level_forms(netlist: Netlist, goal: Goal, budget: Budget) -> list[Optimized]:
    """Return distinct circuits that equal a unitary netlist as far as the goal requires."""
    starts = [tidied(Optimized(netlist), goal)]
    if not netlist.is_classical:
        starts += (tidied(lifted, goal) for lifted in _lifted(Optimized(netlist), goal.effort))
        if goal.gates == "toffoli":
            starts += [tidy(start.then("fold phases", fold_phases)) for start in starts]
    forms = starts = _distinct(starts)
    size = min(len(start.netlist.gates) for start in starts)
    search = _Search(netlist.qubits, goal, is_brief=goal.effort != "high" and size > _BRIEF_FROM)
    if size > REWRITTEN_UP_TO:
        return search.finished(forms)
    bases = [
        tidy(start.then("expand swaps and Peres gates", expand_composites))
        for start in starts
        if len(start.netlist.gates) <= REWRITTEN_UP_TO
    ]
    forms = _distinct([*starts, *(form for base in bases for form in search.rewritten(base))])
    base = min(bases, key=lambda each: (not each.netlist.is_classical, _cost(each)))
    forms += [wider for form in forms for wider in search.widened(form)]
    forms += search.resynthesised(base, min(map(_cost, forms)), budget)
    forms += search.polished(forms)
    return search.finished(forms)


def _lifted(start: Optimized, effort: str) -> list[Optimized]:
    """Return the circuit with its Toffoli gates recovered, unless that would round an angle."""
    netlist = start.netlist
    if effort != "high" and len(netlist.gates) > _ALWAYS_LIFTED_UP_TO:
        opening = replace(netlist, gates=netlist.gates.slice(0, _GATES_PROBED), blocks=())
        if len(lift(opening).netlist.gates) > _GATES_PROBED / 2:
            return []
    lifting = lift(netlist)
    if lifting.tolerance > _MOST_ROUNDING:
        return []
    return [start.then("lift to Toffoli level", partial(_second, lifting.netlist))]


class _Search:
    def __init__(self, qubits: int, goal: Goal, is_brief: bool) -> None:
        self._own, self._goal, self._is_brief = qubits, goal, is_brief
        self._tidied = partial(tidied, goal=goal)

    def rewritten(self, base: Optimized) -> Iterator[Optimized]:
        """Yield the circuit after each sort of local rewriting."""
        yield (shorter := self._repeated(base, "resynthesise CNOTs", resynthesise_cnots))
        yield self._repeated(shorter, "share controls", share_controls)
        if self._goal.gates == "cx":
            sparingly = partial(share_controls, fewest_controls=3, by_parity=False)
            yield self._repeated(base, "share controls", sparingly)

    def widened(self, form: Optimized) -> Iterator[Optimized]:
        """Yield the circuit with ancillas that its wide gates borrow, and that hold their ANDs."""
        wanted = min(int(form.netlist.quantum_controls().max(initial=0)) - 1, self._goal.ancillas)
        if wanted > 0:
            yield (wider := form.then("add ancillas", partial(with_ancillas, amount=wanted)))
            yield self._tidied(wider.then("keep ANDs in ancillas", self._laddered))

    def resynthesised(self, base: Optimized, to_beat: int, budget: Budget) -> list[Optimized]:
        """Return circuits rebuilt from the function of the whole, and of each layer."""
        if amount := min(self._goal.ancillas, _MOST_ANCILLAS_USED):
            base = base.then("add ancillas", partial(with_ancillas, amount=amount))
        clean = range(self._own, base.netlist.qubits)
        routes = whole_function_routes(base.netlist, clean, self._goal, to_beat)
        known = dict.fromkeys(clean, 0)
        if self._goal.use_constants:
            wires = enumerate(base.netlist.wires[: self._own])
            known |= {qubit: wire.constant for qubit, wire in wires if wire.constant is not None}
        routes += kept_output_routes(base.netlist, self._own, known, self._goal)
        routes.append(("resynthesise layers", partial(resynthesise_layers, base.netlist, known)))
        forms = []
        for index, (name, route) in enumerate(routes):
            rebuilt = route(budget.share(1 / (len(routes) - index)))
            forms.append(self._tidied(base.then(name, partial(_second, rebuilt))))
        return forms

    def polished(self, forms: list[Optimized]) -> list[Optimized]:
        """Return the cheapest forms after more local rewriting, and with Peres gates."""
        ranked, results = sorted(_distinct(forms), key=_cost), []
        library = self._goal.library
        for form in ranked[: 1 if self._is_brief else _MOST_POLISHED[self._goal.effort]]:
            is_too_costly = _cost(form) > _WITHIN_REACH * _cost(ranked[0])
            if is_too_costly or len(form.netlist.gates) > REWRITTEN_UP_TO:
                break
            expanded = form.then("expand swaps and Peres gates", expand_composites)
            shared = expanded
            if not self._is_brief:
                shared = self._repeated(expanded, "share controls", share_controls)
            shorter = self._repeated(shared, "resynthesise CNOTs", resynthesise_cnots)
            results.append(self._repeated(shorter, "replace small windows", replace_small_windows))
            if self._goal.gates == "toffoli" and (not library or library.peres):
                results += [
                    self._with_peres_gates(each)
                    for each in _distinct(
                        [results[-1]] if self._is_brief else [expanded, results[-1]]
                    )
                ]
        return results

    def finished(self, forms: list[Optimized]) -> list[Optimized]:
        """Return the forms in the goal's library, with no more ancillas than help."""
        if library := self._goal.library:
            forms = list(self._in_library(_distinct(forms), library))
        return _distinct(map(self._narrowed, forms))

    def _in_library(self, forms: list[Optimized], library: Library) -> Iterator[Optimized]:
        """Leave out the forms that are not classical, or that lack the qubit that NCT needs."""
        results = []
        for form in forms:
            with suppress(NetgenError):
                results.append(within_library(form, library))
        yield from results
        if library.peres and not library.wide:  # The Toffolis of a wide gate come in pairs.
            for result in sorted(results, key=_cost)[: _MOST_POLISHED[self._goal.effort]]:
                if len(result.netlist.gates) <= REWRITTEN_UP_TO:
                    yield within_library(self._with_peres_gates(result), library)

    def _with_peres_gates(self, form: Optimized) -> Optimized:
        merged = partial(form_peres_gates, use_garbage=self._goal.use_garbage)
        return form.then("form Peres gates", merged)

    def _narrowed(self, form: Optimized) -> Optimized:
        """Drop the added ancillas that are of no help."""
        if form.netlist.qubits == self._own:
            return form
        return form.then("drop idle ancillas", partial(with_fewest_ancillas, own=self._own))

    def _laddered(self, netlist: Netlist) -> Netlist:
        return narrow_with_ladders(expand_composites(netlist), range(self._own, netlist.qubits))

    def _repeated(
        self, start: Optimized, name: str, transform: Callable[[Netlist], Netlist]
    ) -> Optimized:
        """Apply a pass for as long as it pays, and again only after a gain that was not slight."""
        while True:
            result = self._tidied(start.then(name, transform))
            before, after = _cost(start), _cost(result)
            if after >= before:
                return start
            if self._is_brief or (after > _SLIGHT_GAIN * before and self._goal.effort != "high"):
                return result
            start = result


def _second(netlist: Netlist, _: Netlist) -> Netlist:
    return netlist


def _cost(form: Optimized) -> int:
    return quantum_cost_of(form.netlist)


def _distinct(forms: Iterable[Optimized]) -> list[Optimized]:
    kept: list[Optimized] = []
    for form in forms:
        netlist = form.netlist
        if all(
            k.netlist.qubits != netlist.qubits or k.netlist.gates != netlist.gates for k in kept
        ):
            kept.append(form)
    return kept
