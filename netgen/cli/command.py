"""What every command shares: its parser's shape and the exit statuses."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from typing import NoReturn, TypeAlias

from netgen.errors import NetgenError

DONE, DIFFERENT, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
GATE_SETS = ("toffoli", "cx", "clifford+t")


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise NetgenError(f"{message}; see '{self.prog} --help'")


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


def add_command(
    commands: Commands,
    name: str,
    summary: str,
    examples: list[str],
    run: Callable[[argparse.Namespace], int],
) -> Parser:
    parser = commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog=example_text(examples),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.set_defaults(run=run)
    return parser


def example_text(examples: list[str]) -> str:
    return "examples:\n" + "\n".join(f"  {example}" for example in examples)


def comma_list(text: str) -> list[str]:
    return text.replace(",", " ").split()
