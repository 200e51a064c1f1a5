"""`netgen optimize`: make one circuit cheaper and summarise it, or many with a row for each."""

from __future__ import annotations

import json
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import (
    DONE,
    GATE_SETS,
    Commands,
    add_command,
    add_table_options,
    error_cell,
    print_error,
    status_for,
)
from netgen.effort import EFFORTS
from netgen.errors import NetgenError

if TYPE_CHECKING:
    from netgen.jobs.optimization_tables import Outcome

_FIGURES = ("qubits", "gates", "toffoli", "cx", "t", "depth", "quantum_cost")
_MAIN_FIGURES = {"toffoli": ("quantum_cost",), "cx": ("cx",), "clifford+t": ("cx", "t")}
_SIDES = ("before", "after")


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen optimize hwb6.real -o hwb6.qasm --gates cx",
        "netgen optimize hwb6.real -o hwb6.qasm --gates clifford+t --ancillas 1 --effort high",
        "netgen optimize revlib/ -o optimised/ --format latex",
    ]
    summary = "make circuits cheaper, and check them against the originals"
    parser = add_command(commands, "optimize", summary, examples, run)
    add = parser.add_argument
    add("sources", type=Path, nargs="+", metavar="FILE|FOLDER")
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="a file, or a folder for several",
    )
    add(
        "--gates",
        choices=GATE_SETS,
        default=GATE_SETS[0],
        help="the gate set, for the least quantum cost, CNOTs or T gates (default: toffoli)",
    )
    add("--ancillas", type=int, default=0, metavar="K", help="allow up to K clean extra qubits")
    add(
        "--effort",
        choices=EFFORTS,
        default="normal",
        help="no search, seconds of it, or minutes (default: normal)",
    )
    add("--objective", choices=["depth"], help="minimise the depth before anything else")
    for flag, text in (
        ("--use-constants", "be right only when the inputs marked constant have their values"),
        ("--use-garbage", "let garbage outputs change; many RevLib files mark them backwards"),
        ("--reuse-ancillas", "share qubits between the ancillas of a file that netgen wrote"),
        ("--no-check", "do not compare the result with the input; the file says so"),
        ("--verbose", "also show the counts after each pass"),
    ):
        add(flag, action="store_true", help=text)
    add("--to", metavar="EXT", help="the format of the files written into a folder, such as qasm")
    add_table_options(parser)


def run(arguments: Namespace) -> int:
    """Optimise the files, print their figures, and return the exit status."""
    from netgen.jobs.optimization import optimize_file
    from netgen.jobs.optimization_tables import optimize_files, outcome_of
    from netgen.optimiser.goal import Goal

    goal = Goal(arguments.gates, arguments.ancillas, arguments.effort, arguments.objective)
    optimizer = partial(
        optimize_file,
        gates=goal.gates,
        ancillas=goal.ancillas,
        use_constants=arguments.use_constants,
        use_garbage=arguments.use_garbage,
        reuse_ancillas=arguments.reuse_ancillas,
        effort=goal.effort,
        objective=goal.objective,
        check=not arguments.no_check,
    )
    (first, *others), output = arguments.sources, arguments.output
    if others or first.is_dir() or output.is_dir() or (arguments.to and not output.suffix):
        suffix = arguments.to and "." + arguments.to.removeprefix(".")
        results = optimize_files(arguments.sources, output, optimizer, goal.gates, suffix)
        return _print_rows(results, arguments)
    if arguments.to:
        raise NetgenError("--to is for a folder of results; the extension of -o picks the format")
    outcome = outcome_of(optimizer, goal.gates, (first, output))
    if arguments.format:
        return _print_rows([(first, output, outcome)], arguments)
    _print_summary(outcome, arguments)
    return DONE


def _print_summary(outcome: Outcome, arguments: Namespace) -> None:
    from netgen.analysis.figures import TITLES
    from netgen.drawing.tables import printable, render_table

    if arguments.verbose:
        print(_passes(outcome), end="\n\n")
    rows = [{"side": side, **getattr(outcome, side)} for side in _SIDES]
    print(render_table(rows, {"side": "", **{key: TITLES[key] for key in _FIGURES}}), end="\n\n")
    verdict = f"Read back and checked against the input: {outcome.check}"
    if outcome.check is None:
        verdict = "UNCHECKED: it was not compared with the input"
    print(f"Wrote {printable(str(arguments.output))}. {verdict}.")


def _passes(outcome: Outcome) -> str:
    from netgen.cli.printing import pass_table

    return pass_table(outcome.records) if outcome.records else "No pass improved on the input."


def _print_rows(
    results: list[tuple[Path, Path, Outcome | NetgenError]], arguments: Namespace
) -> int:
    from netgen.drawing.tables import printable, render_table

    style, errors = arguments.format or "table", []
    has_one_folder = len({source.parent for source, _, _ in results}) == 1
    rows: list[dict[str, object]] = []
    for source, target, outcome in results:
        name = source.name if has_one_folder and style != "json" else str(source)
        if isinstance(outcome, NetgenError):
            errors.append(outcome)
            print_error(outcome)
            rows.append({"file": name, "error": error_cell(outcome, style, "not written")})
            continue
        rows.append({"file": name, "output": str(target), **_cells(outcome, style)})
        if arguments.verbose and style == "table":
            print(printable(name), _passes(outcome), sep="\n", end="\n\n")
    print(
        json.dumps(rows, indent=2)
        if style == "json"
        else render_table(rows, _titles(arguments, rows), style)
    )
    if style == "table":
        folder = printable(str(arguments.output))
        print(f"\nWrote {len(rows) - len(errors):,} of {len(rows):,} to {folder}.")
        checks = (o.check for _, _, o in results if not isinstance(o, NetgenError))
        if any(check is not None and check.assumptions for check in checks):
            print("Some checks make assumptions, which --format csv and --json state in full.")
    return status_for(*errors)


def _cells(outcome: Outcome, style: str) -> dict[str, object]:
    check = outcome.check
    if style == "json":
        verdict = None if check is None else check.to_json()
        return {"before": outcome.before, "after": outcome.after, "check": verdict}
    figures = {f"{key}_{side}": n for side in _SIDES for key, n in getattr(outcome, side).items()}
    text = "unchecked" if check is None else str(check) if style == "csv" else check.strength
    return {**figures, "check": text}


def _titles(arguments: Namespace, rows: list[dict[str, object]]) -> dict[str, str]:
    """CSV has every figure. A table for people has the qubits and what was minimised."""
    from netgen.analysis.figures import TITLES

    shown = {*_MAIN_FIGURES[arguments.gates], arguments.objective}
    if arguments.gates == "toffoli":
        shown.add("gates")
    if arguments.format == "csv":
        shown = set(_FIGURES)
    elif any(row.get("qubits_before") != row.get("qubits_after") for row in rows):
        shown.add("qubits")
    titles = {"file": "file"} | ({} if "qubits" in shown else {"qubits_after": "qubits"})
    for key in (key for key in _FIGURES if key in shown):
        after = "after" if arguments.format in (None, "table") else f"{TITLES[key]} after"
        titles |= {f"{key}_before": f"{TITLES[key]} before", f"{key}_after": after}
    return titles | {"check": "check", "error": "error"}
