"""The `synth` command: make a reversible circuit from ordinary logic or a truth table."""

import time
from argparse import BooleanOptionalAction, Namespace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, GATE_SETS, Commands, Parser, add_command
from netgen.cli.options.verilog import (
    add_design_options,
    add_module_options,
    design_options,
    module_style,
)
from netgen.cli.tables.options import CIRCUIT_COLUMNS, add_table_options, is_folder
from netgen.effort import EFFORTS
from netgen.errors import NetgenError
from netgen.textfile import counted

if TYPE_CHECKING:
    from netgen.jobs.batch import Row
    from netgen.jobs.synthesis import Synthesis

_COLUMNS = ("gates", "toffoli", "cx", "t", "measurements", "depth", "quantum_cost")
_MAIN_FIGURES = {
    "toffoli": ("gates", "toffoli", "quantum_cost"),
    "cx": ("cx", "depth"),
    "clifford+t": ("t", "t_depth", "cx"),
}


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen synth alu.v -o alu.qasm",
        "netgen synth alu.v -o alu.qasm --ancillas 4 --gates clifford+t",
        "netgen synth rd53.pla -o rd53.real --garbage",
        "netgen synth top.v adder.v --top top --param W=8 -o new/top.v --original-ports",
        "netgen synth clauses.v -o mark.qasm --oracle phase --keep-structure",
        "netgen synth tables/ -o circuits/ --library mct --format latex",
    ]
    summary = "make a reversible circuit from Verilog, BLIF, AIGER or a truth table"
    parser = add_command(commands, "synth", summary, examples, run)
    parser.add_argument(
        "sources",
        type=Path,
        nargs="+",
        metavar="IN",
        help=".v .blif .aig .aag .pla or .spec, a folder, or the files of one Verilog design",
    )
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="OUT",
        help=".real .tfc .qc .qasm .qasm3 or .v, or a folder",
    )
    parser.add_argument(
        "--to", metavar="EXT", help="the format for a folder (default: real, or qasm if needed)"
    )
    _add_form_options(parser)
    _add_cost_options(parser)
    add_design_options(parser)
    add_module_options(parser)
    add_table_options(parser, (*CIRCUIT_COLUMNS, "check", "seconds"))


def _add_cost_options(parser: Parser) -> None:
    parser.add_argument(
        "--ancillas",
        type=int,
        metavar="K",
        help="use at most K ancillas, recomputing to fit (default: any number); with --garbage, "
        "allow K qubits more than the fewest",
    )
    parser.add_argument(
        "--gates", choices=GATE_SETS, default=GATE_SETS[0], help="the gate set (default: toffoli)"
    )
    parser.add_argument(
        "--effort", choices=EFFORTS, default="normal", help="how hard to search (default: normal)"
    )
    parser.add_argument(
        "--objective",
        choices=("toffoli", "cost", "depth"),
        help="what to minimise (default: cost with --ancillas, and otherwise toffoli)",
    )
    parser.add_argument(
        "--library",
        metavar="NAME",
        help="use only these gates: nct or mct, with any of +negative, +fredkin and +peres",
    )
    parser.add_argument(
        "--measure", action="store_true", help="erase ANDs by measurement, which takes no T gate"
    )
    parser.add_argument(
        "--keep-structure", action="store_true", help="build the logic as given, unsimplified"
    )


def _add_form_options(parser: Parser) -> None:
    parser.add_argument(
        "--oracle",
        choices=("xor", "phase"),
        help="y ^= f(x) for any y, or the sign (-1)^f(x) (default: the outputs start at 0)",
    )
    parser.add_argument(
        "--garbage", action="store_true", help="overwrite inputs and leave garbage, to save qubits"
    )
    parser.add_argument(
        "--in-place",
        action=BooleanOptionalAction,
        help="build a permutation on its own qubits (default: if IN is a truth table)",
    )
    parser.add_argument(
        "--inverse",
        metavar="LOGIC",
        help="the inverse, as a file or a module of the design, to build in place at any width",
    )


def run(arguments: Namespace) -> int:
    """Synthesise each file, and print the circuit's layout, costs and verdict, or a table."""
    from netgen.jobs.batch import Row
    from netgen.jobs.synthesis.folders import result_of, synthesize_files
    from netgen.jobs.synthesis.run import synthesize_file

    source, *more_files = sources = arguments.sources
    is_batch = source.is_dir() or is_folder(arguments.output)
    if is_batch and not (arguments.top and source.is_file()):
        more_files = []
    else:
        sources = [source]
    synthesizer = partial(
        synthesize_file,
        ancillas=arguments.ancillas,
        gates=arguments.gates,
        effort=arguments.effort,
        garbage=arguments.garbage,
        in_place=arguments.in_place,
        oracle=arguments.oracle,
        keep_structure=arguments.keep_structure,
        measure=arguments.measure,
        library=arguments.library,
        objective=arguments.objective,
        inverse=arguments.inverse,
        verilog=design_options(arguments, more_files),
        style=module_style(arguments),
    )
    output = Path(arguments.output)
    if is_batch:
        has_phases = arguments.gates != "toffoli" or arguments.oracle == "phase"
        suffix = "." + (arguments.to or ("qasm" if has_phases else "real")).removeprefix(".")
        return _print_rows(synthesize_files(sources, output, synthesizer, suffix), arguments)
    if arguments.to:
        raise NetgenError("--to is for a folder of results; the extension of -o picks the format")
    if arguments.format or arguments.columns:
        start = time.perf_counter()
        result = result_of(synthesizer, source, output)
        seconds = round(time.perf_counter() - start, 3)
        return _print_rows([Row(source, result, seconds, output)], arguments)
    _print_summary(synthesizer(source, output), output, arguments)
    return DONE


def _print_rows(rows: "list[Row]", arguments: Namespace) -> int:
    from netgen.cli.tables.rows import print_table

    figures = _MAIN_FIGURES[arguments.gates]
    shown = ("qubits", "constants", "garbage", *figures, "check", "seconds")
    return print_table(rows, arguments, shown, _about(arguments))


def _about(arguments: Namespace) -> dict[str, str]:
    from netgen.lowering.libraries import COST_MODEL, Library

    if arguments.gates != "toffoli" or arguments.oracle == "phase":
        return {}
    library = Library.named(arguments.library or "mct+negative")
    return {"library": library.name, "cost_model": COST_MODEL}


def _print_summary(result: "Synthesis", output: Path, arguments: Namespace) -> None:
    from netgen.analysis import stats
    from netgen.analysis.figures import TITLES
    from netgen.drawing.tables import table
    from netgen.textfile import printable

    print(_layout(result), end="\n\n")
    totals = stats(result.netlist).meaningful_totals()
    cells: dict[str, object] = {"file": output.name, "qubits": totals["qubits"]}
    # Not the `ancillas` of `stats`, which counts the outputs too, as they start at 0.
    cells |= {"work qubits": len(result.netlist.ancillas)} if result.netlist.ancillas else {}
    depths = ["toffoli_depth"] if arguments.objective == "depth" else []
    shown = (*_COLUMNS, *depths, "t_depth")
    cells |= {TITLES[name]: totals[name] for name in shown if totals.get(name)}
    print(table([list(cells), list(cells.values())]), end="\n\n")
    if result.module and result.module.latency:
        print(f"The pipeline has a latency of {counted(result.module.latency, 'clock cycle')}.")
    if result.module and result.module.bench:
        print(f"Its test bench is {printable(str(output.with_name(result.module.bench)))}.")
    if arguments.library:
        print("Library: {library}. Cost model: {cost_model}.".format(**_about(arguments)))
    print(
        f"Wrote {printable(str(output))}. Read back and checked against the input: {result.check}."
    )


def _layout(result: "Synthesis") -> str:
    inputs = _qubits(0, result.inputs)
    last = result.netlist.qubits - len(result.netlist.ancillas)
    outputs = _qubits(last - result.outputs, last)
    if result.form == "in place":
        return f"A permutation, in place on {inputs}."
    if result.form == "phase oracle":
        return f"A phase oracle: inputs on {inputs}."
    if result.form == "xor oracle":
        return f"An XOR oracle: inputs on {inputs}, outputs added to {outputs}."
    return f"An {result.form}: inputs on {inputs}, outputs on {outputs}."


def _qubits(start: int, stop: int) -> str:
    if stop - start < 2:
        return f"qubit {start}" if stop > start else "no qubits"
    return f"qubits {start} to {stop - 1}"
