"""`netgen sweep`: tabulate and plot what more qubits buy, for f or for a circuit or logic."""

from argparse import Namespace
from pathlib import Path

from netgen.cli.command import DONE, GATE_SETS, Commands, add_command, comma_list, number_list
from netgen.cli.optimize import add_assumptions
from netgen.cli.tables.options import STYLES
from netgen.effort import EFFORTS
from netgen.errors import NetgenError

_COLUMNS = {
    "design": "design",
    "n": "n",
    "max_qubits": "budget",
    "qubits": "qubits",
    "toffoli": "Toffolis",
    "quantum_cost": "quantum cost",
    "gates": "gates",
    "depth": "depth",
    "lowered_cx": "CNOTs once lowered",
    "lowered_t": "T gates",
    "lowered_t_depth": "T depth",
    "lowered_depth": "depth once lowered",
}
_NOT_SHOWN_FOR_F = ("quantum_cost", "lowered_depth")
_ONLY_FOR_A_FILE = ("use_constants", "use_garbage", "clean_ancillas", "effort")
_BY_ITSELF = "Each figure is the least found within that many qubits, whichever circuit has it."


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen sweep -n 4,8,16,32 --design all",
        "netgen sweep -n 32 --design lookup,shallow --max-qubits auto",
        "netgen sweep -n 64 --max-qubits 73,78,95,136 -o frontier",
        "netgen sweep hwb7.real --use-constants --use-garbage",
        "netgen sweep alu.v --gates clifford+t --measure",
    ]
    summary = "tabulate and plot costs against qubits, for a file or for the designs of f"
    parser = add_command(commands, "sweep", summary, examples, run)
    subject = parser.add_mutually_exclusive_group(required=True)
    subject.add_argument("file", type=Path, nargs="?", metavar="FILE", help="a circuit or logic")
    subject.add_argument(
        "-n", type=number_list, metavar="LIST", help="the sizes of f, such as 4,8 or 2-12"
    )
    parser.add_argument(
        "--design",
        type=comma_list,
        metavar="LIST",
        help="of lookup,shallow,direct,paper,paper-sqrt,best, or all (default: lookup)",
    )
    parser.add_argument(
        "--max-qubits",
        type=_budgets,
        default=[],
        metavar="LIST|auto",
        help="qubit budgets; auto spreads them, and is the default for a file",
    )
    parser.add_argument(
        "--gates", choices=GATE_SETS, default=GATE_SETS[0], help="also count in this gate set"
    )
    add_assumptions(parser)
    parser.add_argument("--effort", choices=EFFORTS, help="as for optimize (default: normal)")
    parser.add_argument("--format", choices=STYLES, default="table", help="of the printed table")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("out"), metavar="DIR", help="default: out"
    )


def run(arguments: Namespace) -> int:
    """Run the sweep, print its table, and return the exit status."""
    return _sweep_f(arguments) if arguments.file is None else _sweep_file(arguments)


def _sweep_f(arguments: Namespace) -> int:
    from netgen.drawing.tables import render_table
    from netgen.jobs.sweeps.designs import sweep

    for name in _ONLY_FOR_A_FILE:
        if getattr(arguments, name):
            raise NetgenError(f"--{name.replace('_', '-')} is for a file, not for -n; leave it out")
    designs = ["lookup"] if arguments.design is None else arguments.design
    options = arguments.max_qubits, arguments.gates, arguments.output, arguments.measure
    rows = sweep(arguments.n, designs, *options)
    rows = [{key: cell for key, cell in row.items() if cell != ""} for row in rows]  # JSON: null
    titles = {key: title for key, title in _COLUMNS.items() if key not in _NOT_SHOWN_FOR_F}
    print(render_table(rows, titles | {"check": "checked against f"}, arguments.format))
    if arguments.format == "table":
        print(f"\nWrote sweep.csv, cost.svg and frontier.svg in {arguments.output}.")
    return DONE


def _sweep_file(arguments: Namespace) -> int:
    from netgen.drawing.tables import render_table
    from netgen.jobs.sweeps.files import FIGURES, sweep_file

    if arguments.design is not None:
        raise NetgenError("--design is for -n, not for a file; leave it out")
    rows = sweep_file(
        arguments.file,
        arguments.output,
        arguments.max_qubits,
        arguments.gates,
        use_constants=arguments.use_constants,
        use_garbage=arguments.use_garbage,
        clean_ancillas=arguments.clean_ancillas,
        effort=arguments.effort or "normal",
        measure=arguments.measure,
    )
    titles = {key: _COLUMNS[key] for key in _COLUMNS if key in ("qubits", *FIGURES)}
    titles["check" if arguments.format in ("csv", "json") else "strength"] = "check"
    print(render_table(rows, titles, arguments.format, notes=[_BY_ITSELF]))
    if arguments.format == "table":
        print(f"Wrote sweep.csv, frontier.svg and those circuits in {arguments.output}.")
    return DONE


def _budgets(text: str) -> list[int] | None:
    return None if text == "auto" else number_list(text)
