"""The `verify` command, and the options for a reference that `report` shares with it."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DIFFERENT, DONE, UNDECIDED, Commands, Parser, add_command, comma_list
from netgen.cli.options.verilog import add_design_options, design_options
from netgen.cli.tables.options import CIRCUIT_COLUMNS, add_table_options
from netgen.errors import NetgenError, Undecided

if TYPE_CHECKING:
    from netgen.jobs.verification import Verification
    from netgen.netlist import Netlist
    from netgen.verify import Check

_SHOWN = ("reference", "qubits", "constants", "garbage", "gates", "check", "seconds")
_MATCHING_FLAGS = {
    "reverse": "the reference lists its qubits in the opposite order",
    "by_name": "match qubits by name, not by position",
    "by_label": "match inputs and outputs by their labels, on whichever lines",
    "use_constants": "start each circuit's constant qubits at their constants",
    "use_garbage": "ignore the reference's garbage outputs",
    "measured_only": "compare only the measured bits, not the qubits' final state",
    "from_zero": "compare only on the input with every qubit at 0",
    "strict": "do not allow for final measurements that are missing or routed",
}


def register(commands: Commands) -> None:
    """Add the command to the parser."""
    examples = [
        "netgen verify out/schumacher_n8_lookup.qasm --schumacher 8",
        "netgen verify optimized.real --against original.real --prove",
        "netgen verify hwb5.real --against hwb5.pla",
        "netgen verify adder.qasm --against adder.v",
        "netgen verify crc.real --against top.v step.v --top crc --param WIDTH=16",
        "netgen verify optimized/ --against revlib/ --format csv",
    ]
    summary = "check a circuit against f, another circuit, logic or a truth table"
    parser = add_command(commands, "verify", summary, examples, run)
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE|FOLDER")
    text = "another Verilog file of the design under test"
    parser.add_argument(
        "--with", type=Path, action="append", dest="more_files", metavar="FILE", help=text
    )
    add_reference_options(parser, required=True)
    add_table_options(parser, ("reference", *CIRCUIT_COLUMNS, "check", "seconds"))


def add_reference_options(parser: Parser, required: bool) -> None:
    """Add the options that name a reference and say how to compare with it."""
    reference = parser.add_mutually_exclusive_group(required=required)
    reference.add_argument("--schumacher", type=int, metavar="N", help="against f on N bits")
    reference.add_argument(
        "--against",
        type=Path,
        nargs="+" if required else None,
        metavar="FILE",
        help="a circuit, logic, a table, a spec or a folder; Verilog may be in several files",
    )
    parser.set_defaults(more_files=[], more_references=[])
    add_design_options(parser)
    parser.add_argument("--inverse", action="store_true", help="against the inverse of f")
    parser.add_argument("--prove", action="store_true", help="never settle for samples")
    parser.add_argument(
        "--timeout", type=float, default=600.0, metavar="SECONDS", help="stop then (default: 600)"
    )
    for name, text in _MATCHING_FLAGS.items():
        parser.add_argument(f"--{name.replace('_', '-')}", action="store_true", help=text)
    for side in ("input", "output"):
        text = f"the qubit or port for each {side} of a table or of logic"
        parser.add_argument(f"--{side}s", type=comma_list, metavar="LIST", help=text)


def run(arguments: Namespace) -> int:
    """Print the verdict, and return the exit status."""
    from netgen.jobs.verification import verify_file

    _separate_files(arguments)
    file, *others = arguments.files
    is_table = arguments.columns or arguments.means or arguments.format not in (None, "json")
    if others or file.is_dir() or is_table or (arguments.against and arguments.against.is_dir()):
        return _print_rows(arguments)
    try:
        check = verify_file(file, _request(arguments))
    except Undecided as error:
        reason = {"passed": None, "undecided": str(error)}
        print(_as_json(reason, arguments) if arguments.format else f"undecided: {error}")
        return UNDECIDED
    print(_as_json(check.to_json(), arguments) if arguments.format else _as_text(check, arguments))
    return DONE if check else DIFFERENT


def _separate_files(arguments: Namespace) -> None:
    """`--against` takes every name after it, which includes FILE if that is given last."""
    arguments.against, *others = arguments.against or [None]
    if arguments.files:
        arguments.more_references = others
    elif others:
        arguments.files = others
    else:
        raise NetgenError("give the FILE to check; see 'netgen verify --help'")


def _print_rows(arguments: Namespace) -> int:
    from netgen.cli.tables.rows import print_table
    from netgen.jobs.verification_tables import verify_files

    return print_table(verify_files(arguments.files, _request(arguments)), arguments, _SHOWN)


def reference_name(arguments: Namespace) -> str:
    """Return what to call the reference in a message."""
    if arguments.against:
        return str(arguments.against.name)
    return f"{'the inverse of ' if arguments.inverse else ''}f on {arguments.schumacher} bits"


def check_against_reference(netlist: Netlist, arguments: Namespace) -> Check:
    """Return the verdict on `netlist`, which was read from the file that the arguments name."""
    from netgen.jobs.verification import verify_file

    return verify_file(arguments.file, _request(arguments), netlist)


def _as_text(check: Check, arguments: Namespace) -> str:
    file, reference = arguments.files[0].name, reference_name(arguments)
    if file == reference:
        file, reference = arguments.files[0], arguments.against
    if check.counterexample is None:
        return f"{file} against {reference}: {check}"
    rows = [*vars(check.counterexample).items()]
    rows += [("given", text) for text in check.assumptions]
    rows += [("note", text) for text in check.hints]
    title = f"{file} differs from {reference}"
    return "\n".join([title, *(f"  {name:<9}{text}" for name, text in rows)])


def _as_json(verdict: Mapping[str, object], arguments: Namespace) -> str:
    reference = str(arguments.against or reference_name(arguments))
    return json.dumps(
        {"file": str(arguments.files[0]), "reference": reference, **verdict}, indent=2
    )


def _request(arguments: Namespace) -> Verification:
    from netgen.jobs.verification import Verification
    from netgen.verify import Matching

    return Verification(
        arguments.against or arguments.schumacher,
        arguments.inverse,
        arguments.prove,
        arguments.timeout,
        Matching(**{name: getattr(arguments, name) for name in _MATCHING_FLAGS}),
        arguments.inputs,
        arguments.outputs,
        design_options(arguments, arguments.more_references),
        arguments.more_files,
    )
