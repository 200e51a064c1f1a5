"""The figures before and after `optimize`, for one file or for many.

"Before" is the input as it would be written without optimising: in the output's format, and
rewritten gate by gate in the output's gate set or library. Both sides therefore count the same
kinds of gates.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from netgen.analysis.depth import depth
from netgen.analysis.figures import PRICED, marked_lines
from netgen.errors import NetgenError
from netgen.formats.registry import as_written, format_of
from netgen.jobs.batch import Result, Row, circuit_files, rows_written
from netgen.jobs.fitting import fitted_to_format
from netgen.jobs.optimization.files import Rewritten
from netgen.lifting import lift
from netgen.lowering.gate_sets import lower
from netgen.lowering.libraries import COST_MODEL, Library, into_library
from netgen.netlist import Kind, Netlist
from netgen.netlist.counts import IS_T, count, counts_of, shapes, total_quantum_cost
from netgen.optimiser.ancillas import with_ancillas
from netgen.optimiser.goal import Goal
from netgen.optimiser.linear_route import has_spanning_gate
from netgen.passes.cancellation import cancel

Figures = dict[str, int]
Optimizer = Callable[[Path, Path], Rewritten]
"""`optimize_file` with its options filled in."""

_LOWERED_FOR_FIGURES_UP_TO = 20_000
"""Gates. Lowering more just to count them would take longer than optimising at low effort."""


def result_of(optimizer: Optimizer, goal: Goal, source: Path, target: Path) -> Result:
    """Optimise one file, and count it before and after. Raises what the optimiser does.

    A figure that would mean nothing for the circuit's gates is left out.
    """
    made = optimizer(source, target)
    before = _figures_before(made, goal, target) | {"qubits": made.before.qubits}
    before |= marked_lines(made.before)
    after = _figures(made.after, goal.gates) | marked_lines(made.after)
    cells: dict[str, object] = {"passes": made.optimized.records}
    cells |= {f"{name}_before": figure for name, figure in before.items()}
    cells |= {f"{name}_after": figure for name, figure in after.items()}
    for name in before.keys() & after.keys():
        if before[name]:
            cells[f"{name}_ratio"] = after[name] / before[name]
    return Result(cells, made.check, {"before": before, "after": after})


def optimize_files(
    paths: Sequence[Path], folder: Path, optimizer: Optimizer, goal: Goal, suffix: str | None = None
) -> list[Row]:
    """Optimise files, and the circuits in folders, into `folder`, on all cores.

    Each file keeps its name. Its extension becomes `suffix`, or .qasm if its own format cannot
    hold the gate set.
    """
    if suffix:
        format_of(f"circuit{suffix}")
    names = {source: _name_for(source, goal.gates, suffix) for source in circuit_files(paths)}
    return rows_written("optimising", partial(result_of, optimizer, goal), names, folder)


def basis_of(goal: Goal) -> dict[str, str]:
    """Return the library and the cost model in which the figures are comparable."""
    if goal.gates == "cx":
        return {"library": "CNOT and one-qubit gates", "cost_model": "the number of CNOTs"}
    if goal.gates == "clifford+t":
        return {"library": "Clifford+T", "cost_model": "the number of T gates"}
    name = goal.library.name if goal.library else "unrestricted, with Peres and Fredkin gates"
    return {"library": name, "cost_model": COST_MODEL}


def _name_for(source: Path, gates: str, suffix: str | None) -> str:
    if suffix is None and gates != "toffoli" and not source.suffix.lower().startswith(".qasm"):
        suffix = ".qasm"
    return source.stem + (suffix or source.suffix)


def _figures_before(result: Rewritten, goal: Goal, target: Path) -> Figures:
    netlist, gates = fitted_to_format(result.before, target), goal.gates
    try:
        if not goal.allows(netlist):
            if result.after.qubits > netlist.qubits and has_spanning_gate(netlist):
                netlist = with_ancillas(netlist, 1)
            if goal.library:
                return _figures(as_written(_in_library(netlist, goal.library), target), gates)
            if len(netlist.gates) > _LOWERED_FOR_FIGURES_UP_TO:
                return _figures_if_lowered(netlist, gates)
            netlist = lower(netlist, gates)
        return _figures(as_written(netlist, target), gates)
    except NetgenError:  # The input has a gate that cannot be written so, and the result has not.
        return {}


def _in_library(netlist: Netlist, library: Library) -> Netlist:
    """A circuit of V gates is first lifted to the Toffoli gates that they make up."""
    if not netlist.is_classical:
        netlist = lift(netlist).netlist
    return cancel(into_library(netlist, library))


def _figures(netlist: Netlist, gates: str) -> Figures:
    tally = shapes(netlist)
    counts, kinds = counts_of(netlist, tally), {kind for kind, _ in tally}
    figures = {"qubits": counts.qubits, "gates": counts.gates, "cx": counts.cx}
    if gates == "toffoli":
        figures["toffoli"] = counts.toffoli
        if kinds <= PRICED:
            figures["quantum_cost"] = total_quantum_cost(tally, counts.qubits)
    if gates == "clifford+t" or (gates == "toffoli" and Kind.U not in kinds):
        figures["t"] = counts.t
        is_t = IS_T[netlist.gates.kinds] & (netlist.quantum_controls() == 0)
        figures["t_depth"] = depth(netlist, is_t) if counts.t else 0
    measurements = tally.get((Kind.MEASURE, 0), 0)
    return figures | {"depth": depth(netlist), "measurements": measurements}


def _figures_if_lowered(netlist: Netlist, gates: str) -> Figures:
    """Count the CNOTs and T gates by lowering one gate of each shape, which is much quicker."""
    shape = netlist.quantum_controls() * len(Kind) + netlist.gates.kinds
    has_angles = netlist.gates.kinds == Kind.U
    _, firsts, amounts = np.unique(shape[~has_angles], return_index=True, return_counts=True)
    groups = [*np.flatnonzero(~has_angles)[firsts, None], np.flatnonzero(has_angles)]
    figures = {"cx": 0, "t": 0}
    for indices, amount in zip(groups, [*amounts.tolist(), 1], strict=True):
        counts = count(lower(Netlist(netlist.wires, netlist.gates.take(indices)), gates))
        figures["cx"] += amount * counts.cx
        figures["t"] += amount * counts.t
    return {key: value for key, value in figures.items() if key != "t" or gates == "clifford+t"}
