"""Search a circuit that measures, by cutting it into unitary parts and searching each alone.

Measurements, resets and conditional gates separate the parts. Every other gate joins the earliest
part that it can reach, so the parts are few and large. Each part returns the added ancillas to 0,
and so all parts share them.
"""

from dataclasses import replace

import numpy as np

from netgen.budget import Budget
from netgen.netlist import Gates, Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.kinds import IS_UNITARY
from netgen.optimiser.ancillas import with_ancillas
from netgen.optimiser.goal import Goal
from netgen.optimiser.linear_route import linear_route
from netgen.optimiser.lowering_routes import lowered_results
from netgen.optimiser.measured_route import measured_results
from netgen.optimiser.toffoli_level import toffoli_level_forms
from netgen.passes.pipeline import Optimized

SEARCHED_UP_TO = 300_000
"""Gates. A larger circuit takes the linear-time passes only."""
_WORK = {"normal": 3e6, "high": 5e7}
_MOST_PARTS_SEARCHED = {"normal": 6, "high": 60}
"""These two are set by the times that docs/optimising.md promises for each effort."""


def search_unitary_parts(netlist: Netlist, goal: Goal) -> list[Optimized]:
    """Return candidates in the goal's gate set. Raises `NetgenError` if none can be lowered."""
    if len(netlist.gates) > SEARCHED_UP_TO:
        return []
    is_unitary = IS_UNITARY[netlist.gates.kinds]
    is_unitary &= netlist.quantum_controls() == netlist.gates.control_counts()
    if is_unitary.all():
        return _searched(netlist, goal, 1)
    if goal.library:
        return []
    stages = _stages(netlist, is_unitary.tolist())
    sizes = np.bincount(stages[is_unitary], minlength=1)
    largest = np.argsort(-sizes, kind="stable")[: _MOST_PARTS_SEARCHED[goal.effort]].tolist()
    alone = replace(goal, use_constants=False, use_garbage=False, measure=False)
    found: dict[int, Optimized] = {}
    for stage in (stage for stage in largest if sizes[stage]):
        gates = netlist.gates.take(np.flatnonzero(stages == stage))
        part = replace(netlist, wires=netlist.wires[: netlist.qubits], gates=gates, blocks=())
        found[stage] = goal.ranked(_searched(part, alone, len(gates) / int(sizes.sum())))[0]
    parts = {stage: result.netlist for stage, result in found.items()}
    joined = Optimized(netlist).then(
        "search between measurements", lambda n: _joined(n, stages, parts)
    )
    if len(found) == 1:
        joined = replace(joined, records=next(iter(found.values())).records or joined.records)
    unused = goal.ancillas - (joined.netlist.qubits - netlist.qubits)
    tidied = linear_route(joined.netlist, replace(goal, ancillas=unused))
    tidied = Optimized(tidied.netlist, joined.records + tidied.records)
    return [joined, tidied] if goal.allows(joined.netlist) else [tidied]


def _searched(netlist: Netlist, goal: Goal, share: float) -> list[Optimized]:
    work = _WORK[goal.effort] * share
    forms = toffoli_level_forms(netlist, goal, Budget(work))
    if goal.gates == "toffoli":
        return forms
    results = lowered_results(forms, netlist.qubits, goal, Budget(work))
    if goal.measure:
        results += measured_results(forms, netlist.qubits, goal)
    return results


def _stages(netlist: Netlist, is_unitary: list[bool]) -> Indices:
    """Number each gate's stage. Unitary gates get even numbers, and the others odd ones."""
    latest, stages = [0] * len(netlist.wires), []
    for gate, unitary in zip(netlist.gates, is_unitary, strict=True):
        wires = gate.wires
        stage = max(latest[wire] for wire in wires)
        stage += (stage % 2 == 0) != unitary
        stages.append(stage)
        for wire in wires:
            latest[wire] = stage
    return np.array(stages, dtype=np.int64)


def _joined(netlist: Netlist, stages: Indices, parts: dict[int, Netlist]) -> Netlist:
    added = max((part.qubits for part in parts.values()), default=netlist.qubits) - netlist.qubits
    wider = with_ancillas(netlist, added)
    order = np.argsort(stages, kind="stable")
    gates, in_order = wider.gates.take(order), stages[order]
    pieces, done = list[Gates](), 0
    for stage in sorted(parts):
        start, stop = np.searchsorted(in_order, [stage, stage + 1]).tolist()
        pieces += [gates.slice(done, start), parts[stage].gates]
        done = stop
    return replace(wider, gates=Gates.join([*pieces, gates.slice(done, len(gates))]), blocks=())
