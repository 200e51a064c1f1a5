"""`netgen optimize`: make one circuit cheaper and summarise it, or many with a row for each."""

from __future__ import annotations

import time
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, GATE_SETS, Commands, Parser, add_command, comma_list
from netgen.cli.tables.options import add_table_options, before_and_after, is_folder
from netgen.effort import EFFORTS
from netgen.errors import NetgenError

if TYPE_CHECKING:
    from netgen.jobs.batch import Result, Row

_FIGURES = ("qubits", "gates", "toffoli", "cx", "t", "depth", "quantum_cost")
_MAIN_FIGURES = {"toffoli": ("quantum_cost",), "cx": ("cx",), "clifford+t": ("cx", "t")}
_MORE_FIGURES = ("t_depth", "measurements")
_COLUMNS = (
    *before_and_after(_FIGURES),
    "check",
    *before_and_after(["constants", "garbage", *_MORE_FIGURES]),
    *(f"{name}_ratio" for name in _FIGURES),
    "seconds",
)
_SIDES = ("before", "after")


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen optimize hwb6.real -o hwb6.qasm --gates cx",
        "netgen optimize hwb6.real -o hwb6.qasm --gates clifford+t --ancillas 1 --effort high",
        "netgen optimize hwb7.real -o narrow.real --use-constants --use-garbage --max-qubits 28",
        "netgen optimize revlib/ -o optimised/ --format latex",
    ]
    summary = "make circuits cheaper, and check them against the originals"
    parser = add_command(commands, "optimize", summary, examples, run)
    add = parser.add_argument
    add("sources", type=Path, nargs="+", metavar="FILE|FOLDER")
    add("-o", "--output", required=True, metavar="OUT", help="a file, or a folder for several")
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
    add(
        "--library",
        metavar="NAME",
        help="use only these gates: nct or mct, with any of +negative, +fredkin and +peres",
    )
    add("--objective", choices=["depth", "qubits"], help="minimise this before anything else")
    add("--max-qubits", type=int, metavar="Q", help="use at most Q qubits, ancillas included")
    add_assumptions(parser)
    for flag, text in (
        ("--reuse-ancillas", "share qubits between the ancillas that a file marks"),
        ("--no-check", "do not compare the result with the input; the file says so"),
        ("--verbose", "also show the counts after each pass"),
    ):
        add(flag, action="store_true", help=text)
    add("--to", metavar="EXT", help="the format of the files written into a folder, such as qasm")
    add_table_options(parser, _COLUMNS)


def add_assumptions(parser: Parser) -> None:
    """Add the options that say what a result may rely on, which `sweep` has too."""
    for flag, text in (
        ("--use-constants", "be right only when the inputs marked constant have their values"),
        ("--use-garbage", "let the outputs marked as garbage change"),
        ("--measure", "erase ANDs by measurement, which saves T gates"),
    ):
        parser.add_argument(flag, action="store_true", help=text)
    parser.add_argument(
        "--clean-ancillas",
        type=comma_list,
        default=[],
        metavar="LIST",
        help="qubits, registers or indices that start and end at 0; they are checked and reused",
    )


def run(arguments: Namespace) -> int:
    """Optimise the files, print their figures, and return the exit status."""
    from netgen.jobs.batch import Row
    from netgen.jobs.optimization import optimize_file
    from netgen.jobs.optimization.tables import basis_of, optimize_files, result_of
    from netgen.lowering.libraries import Library
    from netgen.optimiser.fewer_qubits.width import Width
    from netgen.optimiser.goal import Goal

    library = None if arguments.library is None else Library.named(arguments.library)
    options = arguments.gates, arguments.ancillas, arguments.effort
    goal = Goal(*options, library=library, measure=arguments.measure)
    Width(arguments.max_qubits).require_suits(goal)  # A bad option is one error, not one a file.
    optimizer = partial(
        optimize_file,
        gates=goal.gates,
        ancillas=goal.ancillas,
        use_constants=arguments.use_constants,
        use_garbage=arguments.use_garbage,
        reuse_ancillas=arguments.reuse_ancillas,
        effort=goal.effort,
        objective=arguments.objective,
        check=not arguments.no_check,
        library=arguments.library,
        measure=goal.measure,
        max_qubits=arguments.max_qubits,
        clean_ancillas=arguments.clean_ancillas,
    )
    (first, *others), output = arguments.sources, Path(arguments.output)
    is_batch = others or first.is_dir() or is_folder(arguments.output)
    if is_batch or (arguments.to and not output.suffix):
        suffix = arguments.to and "." + arguments.to.removeprefix(".")
        rows = optimize_files(arguments.sources, output, optimizer, goal, suffix)
        return _print_rows(rows, arguments, basis_of(goal))
    if arguments.to:
        raise NetgenError("--to is for a folder of results; the extension of -o picks the format")
    start = time.perf_counter()
    result = result_of(optimizer, goal, first, output)
    if arguments.format or arguments.columns:
        seconds = round(time.perf_counter() - start, 3)
        return _print_rows([Row(first, result, seconds, output)], arguments, basis_of(goal))
    _print_summary(result, arguments, basis_of(goal))
    return DONE


def _print_summary(result: Result, arguments: Namespace, basis: dict[str, str]) -> None:
    from netgen.analysis.figures import TITLES
    from netgen.drawing.tables import render_table
    from netgen.textfile import printable

    if arguments.verbose:
        print(_passes(result), end="\n\n")
    titles = {name: TITLES[name] for name in TITLES if name in (*_FIGURES, *_MORE_FIGURES)}
    rows = [
        {"side": side} | {name: result.cells.get(f"{name}_{side}") for name in titles}
        for side in _SIDES
    ]
    print(render_table(rows, {"side": "", **titles}), end="\n\n")
    if arguments.library:
        print(f"Both are counted in the library {basis['library']}, by {basis['cost_model']}.")
    verdict = f"Read back and checked against the input: {result.check}"
    if result.check is None:
        verdict = "UNCHECKED: it was not compared with the input"
    print(f"Wrote {printable(arguments.output)}. {verdict}.")


def _passes(result: Result) -> str:
    from netgen.cli.printing import pass_table

    records = result.cells["passes"]
    assert isinstance(records, tuple)
    return pass_table(records) if records else "No pass improved on the input."


def _print_rows(rows: list[Row], arguments: Namespace, basis: dict[str, str]) -> int:
    from netgen.cli.tables.rows import print_table
    from netgen.textfile import printable

    results = {row.source: row.outcome for row in rows if not isinstance(row.outcome, NetgenError)}
    if arguments.verbose and arguments.format in (None, "table"):
        for source, result in results.items():
            print(printable(source.name), _passes(result), sep="\n", end="\n\n")
    return print_table(rows, arguments, _shown_columns(list(results.values()), arguments), basis)


def _shown_columns(results: list[Result], arguments: Namespace) -> list[str]:
    """The lines, which get two columns only if they changed, and then what was minimised."""
    columns = []
    for name in ("qubits", "constants", "garbage"):
        before, after = before_and_after([name])
        if any(result.cells[before] != result.cells[after] for result in results):
            columns.append(before)
        columns.append(after)
    if arguments.gates == "toffoli":
        columns += before_and_after(["gates"])
    if arguments.objective == "depth":
        columns += before_and_after(["depth"])
    return [*columns, *before_and_after(_MAIN_FIGURES[arguments.gates]), "check", "seconds"]
