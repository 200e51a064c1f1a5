"""The options for reading a Verilog design, and for the form of a module that is written."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from netgen.cli.command import Parser

if TYPE_CHECKING:
    from netgen.formats.verilog.options import ModuleStyle, VerilogOptions


def add_design_options(parser: Parser) -> None:
    """Add --top, -I, -D and --param."""
    group = parser.add_argument_group("reading a Verilog design")
    group.add_argument("--top", metavar="MODULE", help="(default: the one that no other uses)")
    repeated = {
        "-I": ("includes", "FOLDER", "look here for included files"),
        "-D": ("defines", "NAME[=TEXT]", "define a macro"),
        "--param": ("parameters", "NAME=VALUE", "set a parameter of the top module"),
    }
    for flag, (name, form, text) in repeated.items():
        group.add_argument(flag, dest=name, action="append", default=[], metavar=form, help=text)


def design_options(arguments: Namespace, more_files: Sequence[Path]) -> VerilogOptions:
    """Return the options for a design that has these files after its first."""
    from netgen.formats.verilog.options import VerilogOptions

    defines = (each.partition("=") for each in arguments.defines)
    parameters = (each.partition("=") for each in arguments.parameters)
    return VerilogOptions(
        tuple(more_files),
        arguments.top,
        tuple(arguments.includes),
        {name: text if equals else "1" for name, equals, text in defines},
        {name: value for name, _, value in parameters},
    )


def add_module_options(parser: Parser, original_ports_from_file: bool = False) -> None:
    """Add the options for the form of the Verilog that is written."""
    group = parser.add_argument_group("writing Verilog")
    group.add_argument(
        "--pipeline",
        type=int,
        metavar="K",
        help="add a clock, with at most K gates between registers, and write a test bench",
    )
    switches = {
        "--clock-enable": "give the pipeline an input ce, which stalls it while low",
        "--data-ports": "tie off constant qubits, and give ancillas and garbage no ports",
        "--hierarchy": "write a module for each named block",
    }
    for flag, text in switches.items():
        group.add_argument(flag, action="store_true", help=text)
    if original_ports_from_file:
        text = "give the module the name and the ports of the logic in these files"
        group.add_argument("--original-ports", type=Path, nargs="+", metavar="SOURCE", help=text)
    else:
        text = "give the module the name and the ports of the source"
        group.add_argument("--original-ports", action="store_true", help=text)


def module_style(arguments: Namespace) -> ModuleStyle:
    """Return the form of module that the options ask for."""
    from netgen.formats.verilog.options import ModuleStyle

    return ModuleStyle(
        arguments.pipeline,
        arguments.data_ports,
        arguments.clock_enable,
        arguments.hierarchy,
        bool(arguments.original_ports),
    )
