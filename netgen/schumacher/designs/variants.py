"""The circuits that each design offers, with the passes that suit that design applied.

Within a qubit budget a design may offer several variants, and the caller keeps the cheapest.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from netgen import progress
from netgen.errors import NetgenError
from netgen.lang import Program
from netgen.netlist import Bus, Netlist, Wire
from netgen.passes import pipeline
from netgen.passes.pipeline import Optimized
from netgen.passes.scheduling import schedule
from netgen.schumacher import paper
from netgen.schumacher.designs.budgets import (
    Family,
    default_lookup_budget,
    lookups_that_fit,
    shallows_that_fit,
)
from netgen.schumacher.designs.partial import honestly_marked, partial_circuit
from netgen.schumacher.designs.sizes import least_budget, require_budget
from netgen.schumacher.strings import Strings

if TYPE_CHECKING:
    from netgen.schumacher.designs.design import Design

_MOST_GATES_COMPARED = 250_000
"""Lowering a second circuit for the rank takes seconds at this size, and saves about 5%."""


@dataclass(frozen=True)
class Circuit:
    """One variant of a design, as NOT gates with controls, and the way to lower it."""

    design: Design
    toffoli_level: Optimized
    optimize: bool
    _lowered: dict[tuple[str, bool], Optimized] = field(default_factory=dict, repr=False)

    def lowered(self, gates: str, measure: bool = False) -> Optimized:
        """Return the circuit in a gate set. With `measure`, ANDs are erased by measurement.

        Raises `NetgenError` if that needs more qubits than the design's budget.
        """
        key, start = (gates, measure), self.toffoli_level
        if key not in self._lowered:
            if self.design.name == "direct" and self.design.controlled:
                self._lowered[key] = _direct_controlled(self.design, start, gates, self.optimize)
            elif self.design.name == "direct":
                self._lowered[key] = _direct(self.design, gates, self.optimize, start.netlist.name)
            else:
                result = lower(start, gates, measure, self.optimize)
                # A measurement stays beside its correction, so that a proof can recognise the two.
                is_reordered = self.optimize and gates != "toffoli" and not measure
                if self.design.name == "shallow" and is_reordered:
                    result = result.then("schedule", schedule)
                self._lowered[key] = result
        return self._lowered[key]


def lower(circuit: Optimized, gates: str, measure: bool, optimize: bool) -> Optimized:
    """Return a Toffoli-level circuit in the gate set, by passes that take linear time."""
    if gates == "toffoli":
        return circuit
    return (pipeline.lower_cheaply if optimize else pipeline.lower_plainly)(circuit, gates, measure)


def variants(design: Design, objective: str, optimize: bool, label: str) -> Iterator[Circuit]:
    """Yield at least one circuit, named `label`, for any design but "best".

    Raises `NetgenError` if none fits the budget.
    """
    for result in (_controlled if design.controlled else _plain)(design, objective, optimize):
        netlist = replace(result.netlist, name=label)
        if design.weight is not None:
            netlist = honestly_marked(netlist, _family(design))
        yield Circuit(design, replace(result, netlist=netlist), optimize)


def _plain(design: Design, objective: str, optimize: bool) -> Iterable[Optimized]:
    if design.weight is not None:
        return _rank(design, objective, optimize)
    if design.name == "direct":
        return [_direct(design, "toffoli", optimize, design.label)]
    if design.name == "lookup":
        return _lookup(design, objective, optimize)
    return (_shallow if design.name == "shallow" else _paper)(design, optimize)


def _controlled(design: Design, objective: str, optimize: bool) -> list[Optimized]:
    """A budget can go to the circuit itself, or n of it to moving the data aside. Offer both."""
    limit, results = design.max_qubits, []
    control = partial(Netlist.controlled, max_qubits=limit)
    for budget in [None] if limit is None else [limit - 1 - design.n, limit - 1]:
        try:
            plain = replace(design, controlled=False, max_qubits=budget)
            circuits = _plain(plain, objective, optimize)
            results += [each.then("add a control", control) for each in circuits]
        except NetgenError:
            if limit is None or (budget == limit - 1 and not results):
                raise
    return results


def _family(design: Design) -> Family:
    strings = Strings.of_weight(design.n, design.weight)
    return Family(design.name, design.n, design.inverse, design.measured, strings)


def _direct(design: Design, gates: str, optimize: bool, label: str) -> Optimized:
    from netgen.schumacher.direct import direct_circuit  # The synthesiser is slow to load.

    n = design.n
    with progress.step("synthesising"):
        netlist = direct_circuit(n, gates, optimize)
    require_budget(design, netlist.qubits)
    wires = (*(Wire(f"X{index}") for index in range(n)), *netlist.wires[n:])
    buses = (Bus("X", tuple(range(n)), "input"), Bus("X", tuple(range(n)), "output"))
    netlist = replace(netlist, wires=wires, buses=buses, name=label)
    return Optimized(netlist.inverse() if design.inverse else netlist)


def _direct_controlled(design: Design, start: Optimized, gates: str, optimize: bool) -> Optimized:
    from netgen.schumacher.direct import lowered_tightly

    if gates == "toffoli":
        return start
    result = start.then(f"lower to {gates}", partial(lowered_tightly, gates=gates, search=optimize))
    require_budget(design, result.netlist.qubits)
    return result


def _rank(design: Design, objective: str, optimize: bool) -> Iterator[Optimized]:
    family = _family(design)
    result = partial_circuit(family, design.max_qubits, optimize)
    yield result
    # With a qubit less the weight is binary, which has more Toffolis, but more of them in pairs.
    budget, is_short = result.netlist.qubits - 1, len(result.netlist.gates) <= _MOST_GATES_COMPARED
    may_gain = optimize and objective != "toffoli" and not design.measured
    if may_gain and is_short and budget >= least_budget(design):
        yield partial_circuit(family, budget)


def _paper(design: Design, optimize: bool) -> Iterator[Optimized]:
    program = Program(routines=design.name)
    write = paper.final_schumacher_inverse if design.inverse else paper.final_schumacher
    with progress.step("building"):
        write(program, design.n)
        result = Optimized(program.netlist())
    if optimize or design.max_qubits is not None:
        result = pipeline.share_ancillas(result)
    require_budget(design, result.netlist.qubits)
    yield pipeline.tidy(result).then("schedule", schedule) if optimize else result


def _lookup(design: Design, objective: str, optimize: bool) -> Iterator[Optimized]:
    family = _family(design)
    if design.max_qubits is not None:
        results = lookups_that_fit(family, design.max_qubits, objective)
    else:
        budget = default_lookup_budget(family)
        results = [family.shared(budget) if optimize else Optimized(family.written(budget))]
    for result in results:
        # Cancelling across steps would save a few CNOTs, but splits a pair and so costs T gates.
        if optimize:
            result = pipeline.tidy(result, within_steps=True).then("schedule", schedule)
        yield result


def _shallow(design: Design, optimize: bool) -> Iterator[Optimized]:
    family = _family(design)
    for result in shallows_that_fit(family, design.max_qubits):
        # Tidying joins the rounds of an adder into one block. Scheduling first keeps them apart,
        # and so keeps the Toffoli depth.
        if optimize:
            result = pipeline.tidy(result.then("schedule", schedule), within_steps=True)
        yield result
