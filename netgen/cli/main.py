"""The `netgen` command: picks a subcommand, and turns errors into one line and an exit status."""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence

from netgen import progress
from netgen.cli import build, convert, draw, optimize, report, simulate, stats, sweep, verify
from netgen.cli.command import BAD_INPUT, DIFFERENT, UNDECIDED, Parser, example_text
from netgen.errors import CheckFailed, NetgenError, Undecided
from netgen.version import __version__

_COMMANDS = (build, convert, optimize, simulate, verify, stats, draw, report, sweep)
_INTERRUPTED = 128 + signal.SIGINT
_PIPE_CLOSED = 141


def make_parser() -> Parser:
    parser = Parser(
        prog="netgen",
        description="Build, optimise, export and check reversible netlists.",
        epilog=example_text(["netgen build schumacher -n 8", "netgen stats --help"]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"netgen {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        command.register(commands)
    return parser


def run_as_program() -> int:
    # Being terminated then clears away scratch files, as Ctrl-C does.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    sys.set_int_max_str_digits(0)  # States and quantum costs can have thousands of digits.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A user's labels may not fit the terminal.
    try:
        arguments = make_parser().parse_args(argv)
        with progress.shown_on_terminal(), warnings.catch_warnings():
            warnings.showwarning = _warn
            status: int = arguments.run(arguments)
        sys.stdout.flush()
        return status
    except CheckFailed as error:
        return _fail(str(error), DIFFERENT)
    except Undecided as error:
        return _fail(str(error), UNDECIDED)
    except NetgenError as error:
        return _fail(str(error), BAD_INPUT)
    except MemoryError:
        return _fail("out of memory; use a smaller circuit", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", _INTERRUPTED)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes at exit.
        return _PIPE_CLOSED


def _warn(message: Warning | str, *_: object, **__: object) -> None:
    print(f"netgen: warning: {message}", file=sys.stderr)


def _fail(message: str, status: int) -> int:
    print(f"netgen: {message}", file=sys.stderr)
    return status
