"""The sweep of f: build it at many sizes, in many designs and within many qubit budgets.

Each circuit is checked against f and counted, on all cores. No circuit file is written, only a
table of the figures and two plots of it.
"""

import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from netgen import progress
from netgen.analysis.figures import stats
from netgen.arithmetic.numbers import whole_number
from netgen.drawing.sweep_plots import Row, cost_plot, frontier_plot
from netgen.drawing.tables import data_table
from netgen.errors import NetgenError, NetgenWarning, TooLarge
from netgen.jobs.batch import for_each
from netgen.lowering.gate_sets import require_gate_set
from netgen.schumacher.cross_check import check
from netgen.schumacher.designs import DESIGNS, Design, least_qubits
from netgen.schumacher.designs.choice import choose
from netgen.schumacher.designs.sizes import estimate, least_budget
from netgen.staging import staged_folder

_AUTOMATIC_BUDGETS = 12
"""Enough points for a smooth curve."""
_TAKE_BUDGETS = ("lookup", "shallow", "best")
_LOWERED_FIGURES = ("gates", "cx", "t", "depth", "t_depth", "qubits")
_GATES_WORTH_PROCESSES = 50_000
"""Building and checking fewer takes less time than starting the processes."""


def sweep(
    sizes: Sequence[int],
    designs: Sequence[str] = ("lookup",),
    budgets: Sequence[int] | None = (),
    gates: str = "toffoli",
    folder: str | os.PathLike[str] = "out",
    measure: bool = False,
) -> list[Row]:
    """Build, check and count many circuits for f, and write sweep.csv, cost.svg and frontier.svg.

    Args:
        sizes: The values of n.
        designs: The names of designs, or "all". A size that is too large for one design is left
            out with a warning, provided that another design reaches it.
        budgets: Qubit budgets for the lookup, shallow and best designs, each used at the sizes
            that it is enough for. With None, the largest size gets a spread of budgets.
        gates: With "cx" or "clifford+t", each circuit is also lowered, checked and counted again.
        folder: Where the files go. It is made if it does not exist.
        measure: Erase ANDs by measurement in the lowered circuits.

    Returns:
        The rows of sweep.csv, one for each circuit.

    Raises:
        CheckFailed: If a circuit does not compute f. Nothing is written then.
        NetgenError: If a name is unknown, or a size or a budget suits none of the designs.
    """
    require_gate_set(gates)
    if measure and gates == "toffoli":
        raise NetgenError("--measure needs --gates clifford+t or --gates cx")
    chosen = _designs(sorted({whole_number(n, "n") for n in sizes}), _names(designs), budgets)
    if measure and gates == "clifford+t":  # These are the circuits that `build --measure` writes.
        chosen = [replace(design, measured=True) for design in chosen]
    with staged_folder(folder) as scratch:
        rows = _rows(chosen, gates, measure)
        (scratch / "sweep.csv").write_text(f"{data_table(rows, rows[0])}\n", "utf-8", newline="\n")
        with progress.step("plotting"):
            cost_plot(rows).save(scratch / "cost.svg")
            frontier_plot(rows).save(scratch / "frontier.svg")
    return rows


def _names(designs: Sequence[str]) -> list[str]:
    every = [name for name in DESIGNS if name != "best"]
    given = [designs] if isinstance(designs, str) else designs
    return list(dict.fromkeys(n for name in given for n in (every if name == "all" else [name])))


def _designs(sizes: list[int], names: list[str], budgets: Sequence[int] | None) -> list[Design]:
    if not sizes or not names:
        raise NetgenError("a sweep needs at least one size and one design")
    chosen = _without_budgets(sizes, names)
    flexible = [name for name in names if name in _TAKE_BUDGETS]
    if not flexible and budgets is not None and len(budgets):
        raise NetgenError(
            "--max-qubits applies to the lookup, shallow and best designs; add one to --design"
        )
    for name in flexible:
        if budgets is None:
            chosen += _spread(name, sizes[-1])
            continue
        for budget in sorted(whole_number(each, "a budget") for each in budgets):
            served = [n for n in sizes if least_budget(Design(n, name)) <= budget]
            chosen += (Design(n, name, max_qubits=budget) for n in served or sizes[:1])
    return list(dict.fromkeys(chosen))


def _without_budgets(sizes: list[int], names: list[str]) -> list[Design]:
    chosen, refusals = [], {}
    for name in names:
        for n in sizes:
            try:
                chosen.append(Design(n, name))
            except TooLarge as error:
                refusals[name, n] = error
    for (_, n), refusal in refusals.items():
        if all(design.n != n for design in chosen):
            raise refusal
    for name in names:
        if skipped := ", ".join(str(n) for n in sizes if (name, n) in refusals):
            message = f"the {name} design is left out at n = {skipped}, where it is too large"
            warnings.warn(message, NetgenWarning, stacklevel=4)
    return chosen


def _spread(name: str, n: int) -> Iterator[Design]:
    """Budgets evenly spaced in the logarithm of the workspace, up to what the design can use."""
    most_extra = (2.5 if name == "shallow" else 1.5) * n
    for index in range(_AUTOMATIC_BUDGETS):
        extra = round(most_extra ** (index / (_AUTOMATIC_BUDGETS - 1))) - 1
        with suppress(TooLarge):
            yield Design(n, name, max_qubits=least_qubits(n) + extra)


def _rows(designs: list[Design], gates: str, measure: bool) -> list[Row]:
    sizes = {design: estimate(design).gates for design in designs}
    is_long = sum(sizes.values()) > _GATES_WORTH_PROCESSES
    rows, work = [], partial(_row, gates=gates, measure=measure)
    for outcome in for_each("sweeping", work, designs, sizes.__getitem__, is_long):
        if isinstance(outcome, NetgenError):
            raise outcome
        rows.append(outcome)
    return rows


def _row(design: Design, gates: str, measure: bool) -> Row:
    circuit = choose(design, gates).circuit
    netlist = circuit.toffoli_level.netlist
    verdict = check(netlist, design.n).require(design.label)
    row: Row = {"design": design.name, "n": design.n, "max_qubits": design.max_qubits or ""}
    row |= stats(netlist).totals()
    if gates != "toffoli":
        lowered = circuit.lowered(gates, measure).netlist
        verdict = check(lowered, design.n).require(design.label)
        figures = stats(lowered).totals()
        if gates == "cx":  # Rotations can hide any number of T gates.
            del figures["t"], figures["t_depth"]
        row |= {f"lowered_{name}": figures.get(name, "") for name in _LOWERED_FIGURES}
    return row | {"check": str(verdict)}
