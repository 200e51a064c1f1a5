from __future__ import annotations

from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import DIFFERENT, DONE, UNDECIDED, Commands, Parser, add_command, comma_list
from netgen.errors import NetgenError, Undecided

if TYPE_CHECKING:
    from netgen.netlist import Netlist
    from netgen.verify import Check

_FOR_CIRCUITS = ("by_name", "use_constants", "use_garbage")
_FOR_TABLES = ("inputs", "outputs")


def register(commands: Commands) -> None:
    examples = [
        "netgen verify out/schumacher_n8_lookup.qasm --schumacher 8",
        "netgen verify optimized.real --against original.real --prove",
        "netgen verify hwb5.real --against hwb5.pla",
    ]
    summary = "check a circuit against f, another circuit or a truth table"
    parser = add_command(commands, "verify", summary, examples, run)
    parser.add_argument("file", type=Path, metavar="FILE")
    add_reference_options(parser, required=True)


def add_reference_options(parser: Parser, required: bool) -> None:
    reference = parser.add_mutually_exclusive_group(required=required)
    reference.add_argument("--schumacher", type=int, metavar="N", help="against f on N bits")
    reference.add_argument("--against", type=Path, metavar="FILE", help="a circuit, .pla or .spec")
    parser.add_argument("--inverse", action="store_true", help="against the inverse of f")
    parser.add_argument("--prove", action="store_true", help="for all inputs; classical gates only")
    parser.add_argument(
        "--timeout", type=float, default=600.0, metavar="SECONDS", help="for --prove (default: 600)"
    )
    parser.add_argument(
        "--reverse", action="store_true", help="the reference lists its lines in the opposite order"
    )
    parser.add_argument("--by-name", action="store_true", help="match lines by name, not position")
    parser.add_argument("--use-constants", action="store_true", help="hold constant lines fixed")
    parser.add_argument(
        "--use-garbage", action="store_true", help="ignore the reference's garbage outputs"
    )
    parser.add_argument(
        "--inputs",
        type=comma_list,
        metavar="LIST",
        help="the line for each input column of a table",
    )
    parser.add_argument(
        "--outputs",
        type=comma_list,
        metavar="LIST",
        help="the line for each output column of a table",
    )


def run(arguments: Namespace) -> int:
    from netgen.formats import read

    try:
        check = check_against_reference(read(arguments.file), arguments)
    except Undecided as error:
        print(f"undecided: {error}")
        return UNDECIDED
    if check.counterexample is None:
        print(f"{arguments.file.name} against {reference_name(arguments)}: {check}")
        return DONE
    print(f"{arguments.file.name} differs from {reference_name(arguments)}")
    for name, state in vars(check.counterexample).items():
        print(f"  {name:<9}{state}")
    return DIFFERENT


def reference_name(arguments: Namespace) -> str:
    if arguments.against:
        return str(arguments.against.name)
    return f"{'the inverse of ' if arguments.inverse else ''}f on {arguments.schumacher} bits"


def check_against_reference(netlist: Netlist, arguments: Namespace) -> Check:
    from netgen import formats, schumacher, verify
    from netgen.formats.registry import is_table

    if not arguments.timeout > 0:
        raise NetgenError("--timeout must be a number of seconds above 0")
    if arguments.against is None:
        _refuse(arguments, (*_FOR_CIRCUITS, *_FOR_TABLES, "reverse"), "--schumacher")
        if arguments.prove:
            return schumacher.prove(
                netlist, arguments.schumacher, arguments.inverse, arguments.timeout
            )
        return schumacher.check(netlist, arguments.schumacher, arguments.inverse)
    if is_table(arguments.against):
        _refuse(arguments, (*_FOR_CIRCUITS, "inverse"), "a truth table")
        table = formats.read_table(arguments.against)
        check = verify.compare_with_table(
            netlist, table, arguments.inputs, arguments.outputs, arguments.reverse
        )
        if arguments.prove and check.passed and check.strength == "samples":
            raise Undecided(f"{check}, but the table has too many inputs to try them all")
        return verify.Check("proved", 0) if arguments.prove and check.passed else check
    _refuse(arguments, (*_FOR_TABLES, "inverse"), "another circuit")
    how = verify.Matching(
        arguments.by_name, arguments.reverse, arguments.use_constants, arguments.use_garbage
    )
    if arguments.prove:
        return verify.prove(netlist, formats.read(arguments.against), how, arguments.timeout)
    return verify.compare(netlist, formats.read(arguments.against), how)


def _refuse(arguments: Namespace, flags: tuple[str, ...], reference: str) -> None:
    for flag in flags:
        if getattr(arguments, flag):
            raise NetgenError(
                f"--{flag.replace('_', '-')} does not apply to {reference}; leave it out"
            )
