"""`netgen draw`: a circuit diagram in the terminal or in a file."""

import re
import shutil
import sys
from argparse import ArgumentTypeError, Namespace
from pathlib import Path

from netgen.cli.command import DONE, Commands, add_command


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen draw adder.real",
        "netgen draw adder.real -o adder.tex",
        "netgen draw out/schumacher_n8_lookup.real --range 100:160 -o part.svg",
    ]
    parser = add_command(
        commands, "draw", "draw a circuit as text, SVG, PDF, PNG or quantikz", examples, run
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help=".svg .pdf .png .tex or .tikz"
    )
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--range", type=_gate_range, metavar="A:B", help="gates A up to B, from 0")
    extent.add_argument("--blocks", action="store_true", help="by blocks, as large circuits are")


def run(arguments: Namespace) -> int:
    """Draw the circuit, and return the exit status."""
    from netgen.drawing import draw, draw_text
    from netgen.drawing.diagrams.terminal import IN_ASCII
    from netgen.formats import read

    netlist = read(arguments.file)
    if arguments.file.stem.endswith(("_encoder", "_decoder", "_core")):
        from netgen.jobs.builds.results import with_recorded_marks  # It is slow to load.

        netlist = with_recorded_marks(netlist, arguments.file)
    if arguments.output is None:
        width = shutil.get_terminal_size((100, 24)).columns
        text = draw_text(netlist, arguments.range, arguments.blocks, width)
        print(text if "utf" in (sys.stdout.encoding or "utf").lower() else text.translate(IN_ASCII))
        return DONE
    draw(netlist, arguments.output, arguments.range, arguments.blocks)
    print(f"Wrote {arguments.output}.")
    return DONE


def _gate_range(text: str) -> range:
    found = re.fullmatch(r"([0-9]{0,12}):([0-9]{0,12})", text)
    if not found:
        raise ArgumentTypeError("write it like 100:160")
    return range(int(found[1] or 0), int(found[2] or 10**12))
