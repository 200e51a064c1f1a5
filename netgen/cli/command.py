"""What every command shares: the form of its parser, its errors and the exit statuses."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn, TypeAlias

from netgen.errors import CheckFailed, NetgenError, Undecided

DONE, DIFFERENT, BAD_INPUT, UNDECIDED = 0, 1, 2, 3
GATE_SETS = ("toffoli", "cx", "clifford+t")
"""The same as in `lowering`, which is not imported here so that --help does not load numpy."""


class Parser(argparse.ArgumentParser):
    """A parser whose usage errors are `NetgenError`s, so that they print as one line."""

    def error(self, message: str) -> NoReturn:
        raise NetgenError(f"{message}; see '{self.prog} --help'")

    def _print_message(self, message: str, file: object = None) -> None:
        print(message, end="")  # argparse itself would hide a failure to write the help.


Commands: TypeAlias = "argparse._SubParsersAction[Parser]"


def add_command(
    commands: Commands,
    name: str,
    summary: str,
    examples: list[str],
    run: Callable[[argparse.Namespace], int],
) -> Parser:
    """Add a subcommand that `run` carries out, and return its parser."""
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
    """Return the examples as the closing section of a help text."""
    return "examples:\n" + "\n".join(f"  {example}" for example in examples)


def comma_list(text: str) -> list[str]:
    """Split an option's value at commas and spaces."""
    return text.replace(",", " ").split()


def number_list(text: str) -> list[int]:
    """Parse an option's value such as "4,8,16" or "2-12"."""
    numbers: list[int] = []
    for item in comma_list(text):
        found = re.fullmatch(r"([0-9]{1,5})(?:(?:-|\.\.)([0-9]{1,5}))?", item)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise argparse.ArgumentTypeError("write a list like 4,8,16 or 2-12")
        numbers += range(int(found[1]), int(found[2] or found[1]) + 1)
    return numbers


def print_error(message: object) -> None:
    """Print one line on standard error. A failure to do so must not change the exit status."""
    with suppress(OSError):
        print(f"netgen: {message}", file=sys.stderr, flush=True)


def status_for(*errors: NetgenError) -> int:
    """Return the exit status after these errors. A difference outranks bad input."""
    if any(isinstance(error, CheckFailed) for error in errors):
        return DIFFERENT
    if all(isinstance(error, Undecided) for error in errors):
        return UNDECIDED if errors else DONE
    return BAD_INPUT
