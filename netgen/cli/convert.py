"""The `convert` command: write a circuit in another format, and print what was written."""

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DONE, Commands, add_command
from netgen.cli.options.verilog import (
    add_design_options,
    add_module_options,
    design_options,
    module_style,
)
from netgen.errors import NetgenError
from netgen.textfile import counted

if TYPE_CHECKING:
    from netgen.logic.graph import LogicGraph
    from netgen.netlist import Netlist

_EXAMPLES = [
    "netgen convert adder.real -o adder.qasm",
    "netgen convert adder.qasm -o adder.v --pipeline 8",
    "netgen convert adder.real -o adder.pla",
    "netgen convert top.v adder.v --top top --param W=8 -o top.aig",
]


def register(commands: Commands) -> None:
    """Add the command and its options."""
    summary = "write a circuit in another format, with the same function"
    parser = add_command(commands, "convert", summary, _EXAMPLES, run)
    parser.add_argument(
        "sources",
        type=Path,
        nargs="+",
        metavar="IN",
        help=".real .tfc .qc .qasm .qasm3 .kmx or .v, or logic; Verilog may be in several files",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT",
        help="a circuit in any of those formats, its function as .blif .aig .aag .pla or .spec, "
        "or the graph of its gates as .graphml or .dot",
    )
    parser.add_argument("--inverse", action="store_true", help="write the circuit's inverse")
    parser.add_argument(
        "--registers", action="store_true", help="in OpenQASM, make each bus a register of its own"
    )
    add_module_options(parser, original_ports_from_file=True)
    add_design_options(parser)


def run(arguments: Namespace) -> int:
    """Convert the file, and return the exit status."""
    from netgen.jobs.conversion import Conversion, convert_file

    source, *more_files = arguments.sources
    ports_from = None
    if arguments.original_ports:
        if more_files:
            raise NetgenError(
                "--original-ports takes one circuit; list the design's files after it"
            )
        ports_from, *more_files = arguments.original_ports
    style, verilog = module_style(arguments), design_options(arguments, more_files)
    options = Conversion(style, arguments.inverse, arguments.registers, ports_from, verilog)
    result = convert_file(source, arguments.output, options)
    before, after = _size(result.source), _size(result.written)
    change = "lifted to" if result.is_lifted else "written as"
    print(f"Read {source}: {before}" + ("." if after == before else f", {change} {after}."))
    if result.latency is not None:
        print(f"The pipeline has a latency of {counted(result.latency, 'clock cycle')}.")
    files = " and ".join(map(str, result.files))
    what = f"its inverse to {files}" if arguments.inverse else files
    if result.check is None:
        print(f"Wrote {what}. It reads back with the same nodes, edges and attributes.")
    else:
        print(f"Wrote {what}. Read back and checked: {result.check}.")
    return DONE


def _size(circuit: "Netlist | LogicGraph") -> str:
    from netgen.netlist import Netlist

    if isinstance(circuit, Netlist):
        return f"{counted(len(circuit.gates), 'gate')} on {counted(circuit.qubits, 'qubit')}"
    inputs, outputs = len(circuit.inputs), len(circuit.outputs)
    return f"logic with {counted(inputs, 'input')} and {counted(outputs, 'output')}"
