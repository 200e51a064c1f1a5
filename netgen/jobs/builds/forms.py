"""Bring a built circuit into the output's gate set, at the output's effort.

At low effort that is the design's own lowering. At higher efforts the optimiser's search runs as
well, and its result is kept only if it is cheaper.
"""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

from netgen.jobs.builds.request import Output
from netgen.netlist import Netlist
from netgen.netlist.counts import count
from netgen.passes.pipeline import Optimized
from netgen.schumacher.designs.costs import COSTLY_GATE, cost_of


class Forms(NamedTuple):
    """One circuit at Toffoli level and in the output's gate set."""

    toffoli_level: Netlist
    lowered: Optimized
    measurement_costs: dict[str, Any]
    """For an output that measures, the counts with and without measurement."""


def forms_of(
    circuit: Optimized, lower: Callable[[bool], Optimized], output: Output, for_depth: bool
) -> Forms:
    """Return the netlists that the output's files need.

    Args:
        circuit: The circuit at Toffoli level.
        lower: Returns it in the output's gate set, with measurement if its argument is true.
        output: The gate set and the effort.
        for_depth: Whether the search should cut depth, and not the gate set's costly gate.
    """
    if output.counted_gates == "toffoli":
        circuit = _improved(circuit, circuit, output, for_depth)
        return Forms(circuit.netlist, circuit, {})
    unitary = _improved(lower(False), circuit, output, for_depth)
    if not output.measure:
        return Forms(circuit.netlist, unitary, {})
    # The search would not find the measurements by itself, so it starts from those that exist.
    measured = lower(True)
    measured = _improved(measured, measured, output, for_depth)
    return Forms(circuit.netlist, measured, measurement_costs(unitary.netlist, measured.netlist))


def measurement_costs(unitary: Netlist, measured: Netlist) -> dict[str, Any]:
    """Return the counts of a circuit without and with measurement, as the JSON file holds them."""
    return {"unitary": asdict(count(unitary)), "measured": asdict(count(measured))}


def _improved(known: Optimized, start: Optimized, output: Output, for_depth: bool) -> Optimized:
    """Return what the optimiser makes of `start`, if that is cheaper than `known`."""
    if output.effort == "low":
        return known
    from netgen.optimiser import optimize  # The search is slow to load.

    gates, objective = output.counted_gates, "depth" if for_depth else None
    ancillas = known.netlist.qubits - start.netlist.qubits
    found = optimize(start.netlist, gates, ancillas, effort=output.effort, objective=objective)
    aim = objective or COSTLY_GATE[gates]
    if cost_of(found.netlist, aim) >= cost_of(known.netlist, aim):
        return known
    return Optimized(found.netlist, (*start.records, *found.records))
