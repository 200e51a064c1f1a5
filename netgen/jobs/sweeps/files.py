"""The sweep of a user's circuit or logic: the least of each figure within each number of qubits.

Each figure is minimised by itself, over all the circuits that fit. So a larger budget never costs
more, and the figures in one row may come from different circuits. Those circuits are all written.
"""

import os
from collections.abc import Sequence
from functools import reduce
from pathlib import Path

from netgen import progress
from netgen.drawing.sweep_plots import Row, file_frontier_plot
from netgen.drawing.tables import data_table
from netgen.errors import NetgenError
from netgen.formats.registry import FORMATS, read_circuit_or_logic
from netgen.jobs.checked_export import write_verified
from netgen.jobs.optimization.checks import with_checked_ancillas
from netgen.jobs.sweeps.points import (
    AT_TOFFOLI_LEVEL,
    ONCE_LOWERED,
    Point,
    points_of_circuit,
    points_of_logic,
)
from netgen.netlist import Netlist
from netgen.optimiser.fewer_qubits.width import require_qubit_budget
from netgen.optimiser.goal import Goal
from netgen.staging import protect_inputs, staged_folder
from netgen.verify.verdict import Check

FIGURES = (*AT_TOFFOLI_LEVEL, *(f"lowered_{name}" for name in ONCE_LOWERED))


def sweep_file(
    source: str | os.PathLike[str],
    folder: str | os.PathLike[str] = "out",
    budgets: Sequence[int] | None = None,
    gates: str = "toffoli",
    *,
    use_constants: bool = False,
    use_garbage: bool = False,
    clean_ancillas: str | Sequence[str | int] = (),
    effort: str = "normal",
    measure: bool = False,
) -> list[Row]:
    """Write sweep.csv, frontier.svg and the best circuits of each width, for a circuit or logic.

    Returns the table's rows. The options are those of `optimize_file`.
    """
    source = Path(source)
    goal = Goal(effort=effort, use_constants=use_constants, use_garbage=use_garbage)
    if gates == "toffoli":
        lowering = Goal("clifford+t", effort="low", measure=measure)
    else:
        lowering = Goal(gates, effort=effort, measure=measure)
    budgets = [] if budgets is None else sorted(set(map(require_qubit_budget, budgets)))
    with staged_folder(folder) as scratch:
        points = _points(source, goal, lowering, budgets, clean_ancillas)
        files = _Files(scratch, source.stem)
        rows = [_row(qubits, best, files) for qubits, best in _frontier(points, budgets)]
        keys = ["qubits", *FIGURES, "strength", "check", *(f"{name}_file" for name in FIGURES)]
        (scratch / "sweep.csv").write_text(f"{data_table(rows, keys)}\n", "utf-8", newline="\n")
        with progress.step("plotting"):
            file_frontier_plot(rows, source.name).save(scratch / "frontier.svg")
        protect_inputs([source], (Path(folder, file.name) for file in scratch.iterdir()))
    return rows


def _points(
    source: Path,
    goal: Goal,
    lowering: Goal,
    budgets: list[int],
    clean_ancillas: str | Sequence[str | int],
) -> list[Point]:
    given = read_circuit_or_logic(source)
    if isinstance(given, Netlist):
        given, clean = with_checked_ancillas(given, clean_ancillas, goal)
        points = points_of_circuit(given, goal, lowering, budgets)
        return [p._replace(check=reduce(Check.combined_with, clean, p.check)) for p in points]
    if clean_ancillas:
        raise NetgenError(f"--clean-ancillas is for a circuit, and {source} is logic; leave it out")
    return points_of_logic(source, goal, lowering, budgets)


def _frontier(points: list[Point], budgets: list[int]) -> list[tuple[int, dict[str, Point]]]:
    """Return the best point for each figure, within each budget or else wherever one gains.

    Of two points with the same figure, the one with fewer qubits wins.
    """
    points = sorted((each for each in points if each.figures), key=lambda p: p.netlist.qubits)
    if not points:
        raise NetgenError("the circuit has rotations, so it has no T count; use --gates cx")
    if budgets and budgets[0] < (least := points[0].netlist.qubits):
        raise NetgenError(f"no circuit was found within {budgets[0]:,}; use --max-qubits {least}")
    frontier: list[tuple[int, dict[str, Point]]] = []
    for qubits in budgets or sorted({point.netlist.qubits for point in points}):
        best: dict[str, Point] = {}
        for point in (each for each in points if each.netlist.qubits <= qubits):
            for name, figure in point.figures.items():
                if name not in best or figure < best[name].figures[name]:
                    best[name] = point
        if budgets or any(point.netlist.qubits == qubits for point in best.values()):
            frontier.append((qubits, best))
    return frontier


class _Files:
    """Writes each circuit once, under a name that says its width and the figure that it won."""

    def __init__(self, folder: Path, stem: str) -> None:
        self._folder, self._stem = folder, stem
        self._written: dict[Netlist, tuple[str, Check]] = {}

    def of(self, point: Point, figure: str) -> tuple[str, Check]:
        """Return the name of the point's file, and the verdict on that file."""
        netlist = point.netlist
        if netlist not in self._written:
            suffix = ".qasm" if figure.startswith("lowered_") else ".qasm3"
            if figure in AT_TOFFOLI_LEVEL and FORMATS[".real"].can_hold(netlist):
                suffix = ".real"
            name = f"{self._stem}_q{netlist.qubits}_{figure}{suffix}"
            _, of_file = write_verified(netlist, self._folder / name)
            self._written[netlist] = name, point.check.combined_with(of_file)
        return self._written[netlist]


def _row(qubits: int, best: dict[str, Point], files: _Files) -> Row:
    """The row's verdict is the weakest among its circuits."""
    row: Row = {"qubits": qubits}
    checks = []
    for figure in (name for name in FIGURES if name in best):
        row[figure] = best[figure].figures[figure]
        row[f"{figure}_file"], check = files.of(best[figure], figure)
        checks.append(check)
    weakest = reduce(Check.combined_with, dict.fromkeys(checks))
    return row | {"strength": weakest.strength, "check": str(weakest)}
