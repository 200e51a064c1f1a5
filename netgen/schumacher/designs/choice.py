"""Choose the cheapest circuit among a design's variants, or for "best" among the designs.

Every cost is counted from a circuit that has been built. Designs are left out only at sizes or
for objectives where they cannot win; the paper's two designs never do.
"""

from __future__ import annotations

from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.netlist.counts import COUNT_TITLES
from netgen.schumacher.designs.costs import COSTLY_GATE, cost_of, counted_in
from netgen.schumacher.designs.sizes import LARGEST_DIRECT_N, ample_budget, least_qubits
from netgen.schumacher.designs.variants import Circuit, variants
from netgen.textfile import counted

if TYPE_CHECKING:
    from netgen.schumacher.designs.design import Design

_LARGEST_DIRECT_RIVAL = 7
"""Above this n the direct design wins only on qubits, or against a very tight budget."""
_LARGEST_DIRECT_HINT, _MUCH_CHEAPER = 6, 2


class Choice(NamedTuple):
    """The circuit chosen. For "best", also the objective and each design's cost by it."""

    circuit: Circuit
    objective: str | None = None
    costs: dict[str, int] | None = None


def choose(design: Design, gates: str, optimize: bool = True) -> Choice:
    """Build the design's cheapest circuit for a gate set. Raises `NetgenError` if none fits."""
    if design.name != "best":
        objective = "depth" if design.name == "shallow" else COSTLY_GATE[gates]
        # The shallow design is the same circuit in every gate set.
        gates = "toffoli" if design.name == "shallow" else gates
        return Choice(_cheapest(design, objective, gates, optimize, design.label))

    objective = design.objective or COSTLY_GATE[gates]
    costs, circuits, refusals = {}, {}, []
    for rival in _rivals(design, objective):
        try:
            circuit = _cheapest(rival, objective, gates, optimize, design.label)
            costs[rival.name] = _cost(circuit, objective, gates)
            circuits[rival.name] = circuit
        except NetgenError as error:
            refusals.append(error)
    if not costs:
        raise refusals[0]
    winner = min(costs, key=costs.__getitem__)
    return Choice(circuits[winner], objective, {name: cost[0] for name, cost in costs.items()})


def hint(design: Design, netlist: Netlist, gates: str) -> str | None:
    """Return one sentence if another design within the budget would cost at most half as much.

    `netlist` is the design's circuit in `gates`. A rival is built only where that is quick.
    """
    n, limit, objective = design.n, design.max_qubits, COSTLY_GATE[gates]
    if design.weight is not None or design.controlled:
        return None
    rivals = []
    if n <= _LARGEST_DIRECT_HINT and design.name not in ("direct", "best"):
        if gates == "cx":  # The search that would give the figure takes seconds.
            return f"--design direct would take under half as many CNOTs, on {counted(n, 'qubit')}."
        rivals.append("direct")
    if design.name not in ("lookup", "shallow", "best") and (limit or inf) >= least_qubits(n):
        rivals.append("lookup")
    for name in rivals:
        is_exact = name != "direct"
        rival = choose(replace(design, name=name), gates, optimize=is_exact).circuit
        cost, qubits, _ = _cost(rival, objective, gates)
        built = cost_of(netlist, objective)[0]
        if cost * _MUCH_CHEAPER <= built and cost < built:
            return (
                f"--design {name} would cut the {COUNT_TITLES[objective]} from {built:,} to "
                f"{cost:,}{'' if is_exact or not cost else ' or fewer'}, "
                f"on {counted(qubits, 'qubit')}."
            )
    return None


def _rivals(design: Design, objective: str) -> list[Design]:
    n, limit = design.n, design.max_qubits
    least = least_qubits(n) + (1 if design.controlled else 0)
    ample = ample_budget(n) + (n + 1 if design.controlled else 0)
    is_tight = objective == "qubits" or (limit is not None and limit < least + 2)
    rivals = []
    if n <= (LARGEST_DIRECT_N if is_tight else _LARGEST_DIRECT_RIVAL):
        rivals.append(replace(design, name="direct", objective=None))
    if limit is None or limit >= least:
        budget = least if objective == "qubits" else limit or ample
        rivals.append(replace(design, name="lookup", max_qubits=budget, objective=None))
        if objective == "depth":
            rivals.append(replace(design, name="shallow", objective=None))
    return rivals


def _cheapest(design: Design, objective: str, gates: str, optimize: bool, label: str) -> Circuit:
    first, *others = variants(design, objective, optimize, label)
    if not others:
        return first
    return min([first, *others], key=lambda circuit: _cost(circuit, objective, gates))


def _cost(circuit: Circuit, objective: str, gates: str) -> tuple[int, ...]:
    gates = counted_in(objective, gates)
    measure = circuit.design.measured and gates == "clifford+t"
    return cost_of(circuit.lowered(gates, measure).netlist, objective)
