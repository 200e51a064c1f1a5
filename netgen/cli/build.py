"""`netgen build`: build a circuit for f, or whatever a YAML spec describes, and print a summary."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, GATE_SETS, Commands, Parser, add_command, comma_list
from netgen.effort import EFFORTS
from netgen.errors import NetgenError

if TYPE_CHECKING:
    from netgen.jobs import Built

_CIRCUIT_OPTIONS = (
    *("n", "design", "objective", "inverse", "max_qubits", "gates", "measure"),
    *("no_optimize", "effort", "formats", "pipeline", "data_ports", "clock_enable", "hierarchy"),
)
"""The options that a spec states for itself."""


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen build schumacher -n 8",
        "netgen build schumacher -n 4 --design best --gates cx",
        "netgen build schumacher -n 64 --gates clifford+t --measure --formats qasm --prove",
        "netgen build schumacher -n 32 --design shallow --pipeline 12",
        "netgen build source.yaml -o out",
    ]
    parser = add_command(commands, "build", "build, export and check a circuit", examples, run)
    parser.add_argument("what", metavar="schumacher|SPEC.yaml")
    _add_circuit_options(parser)
    _add_file_options(parser)
    parser.add_argument(
        "--prove", action="store_true", help="prove every file on all inputs, or write nothing"
    )
    parser.add_argument(
        "--figures-only",
        action="store_true",
        help="for a compressor spec: entropy and fidelity, but no circuit",
    )
    parser.add_argument(
        "--verbose", action="store_true", help="also show the passes and the cost by statement"
    )
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("out"), metavar="DIR", help="default: out"
    )


def _add_circuit_options(parser: Parser) -> None:
    add = parser.add_argument_group("the circuit").add_argument
    add("-n", type=int, help="the number of data qubits")
    add(
        "--design",
        metavar="NAME",
        help="lookup (the default: few Toffolis), shallow (low depth), direct (no ancillas, small "
        "n), paper, paper-sqrt, or best",
    )
    add("--objective", metavar="toffoli|cx|t|depth|qubits", help="what --design best minimises")
    add("--inverse", action="store_true", default=None, help="build the decoder")
    add("--max-qubits", type=int, metavar="Q", help="build the cheapest circuit that fits")
    add("--gates", choices=GATE_SETS, help="the gate set of the QASM (default: toffoli)")
    add(
        "--measure",
        action="store_true",
        default=None,
        help="with clifford+t, erase ANDs by measurement to save T gates",
    )
    add("--no-optimize", action="store_true", default=None, help="skip the passes")
    add("--effort", choices=EFFORTS, help="normal and high run the optimiser too (default: low)")


def _add_file_options(parser: Parser) -> None:
    add = parser.add_argument_group("the files").add_argument
    add(
        "--formats",
        type=comma_list,
        metavar="LIST",
        help="of real,qasm,qasm3,verilog (default: all but qasm3)",
    )
    add("--pipeline", type=int, metavar="K", help="clocked Verilog, at most K gates to a stage")
    add("--data-ports", action="store_true", default=None, help="Verilog without ancilla ports")
    add("--clock-enable", action="store_true", default=None, help="a pipeline that can be stalled")
    add("--hierarchy", action="store_true", default=None, help="a Verilog module for each block")


def run(arguments: Namespace) -> int:
    """Run the builds, print what they wrote, and return the exit status."""
    from netgen.cli.printing import build_summary
    from netgen.jobs import build_spec

    if arguments.what == "schumacher":
        builds = [_build_schumacher(arguments)]
    elif Path(arguments.what).suffix.lower() in (".yaml", ".yml"):
        for option in _CIRCUIT_OPTIONS:
            if getattr(arguments, option) is not None:
                key = "optimize: false" if option == "no_optimize" else option
                raise NetgenError(f"a spec sets its own options; put `{key}` in the file instead")
        builds = build_spec(
            arguments.what, arguments.output, arguments.figures_only, prove=arguments.prove
        )
    else:
        raise NetgenError(f"cannot build {arguments.what!r}; give `schumacher` or a .yaml file")
    folder, verbose = arguments.output, arguments.verbose
    print("\n\n".join(build_summary(built, folder, verbose) for built in builds))
    return DONE


def _build_schumacher(arguments: Namespace) -> Built:
    from netgen.jobs import Output, build
    from netgen.schumacher import Design

    if arguments.n is None or arguments.figures_only:
        raise NetgenError("`build schumacher` needs -n N, and takes no --figures-only")
    output = Output(
        formats=Output().formats if arguments.formats is None else tuple(arguments.formats),
        gates=arguments.gates or GATE_SETS[0],
        measure=arguments.measure,
        optimize=not arguments.no_optimize,
        effort=arguments.effort or Output().effort,
        prove=arguments.prove,
        pipeline=arguments.pipeline,
        data_ports=arguments.data_ports,
        clock_enable=arguments.clock_enable,
        hierarchy=arguments.hierarchy,
    )
    name, objective = arguments.design, arguments.objective
    if name is None:
        name = "lookup" if objective is None else "best"
    design = Design(arguments.n, name, arguments.inverse, arguments.max_qubits, objective=objective)
    return build(design, arguments.output, output)
