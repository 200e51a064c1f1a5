"""`netgen report`: one HTML page about a circuit."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from netgen.cli.command import DIFFERENT, DONE, Commands, add_command
from netgen.cli.verify import add_reference_options, check_against_reference, reference_name
from netgen.errors import FileError

_COMPRESSION_KEYS = ("n", "keep", "rate", "entropy", "fidelity", "fidelity_is_exact")


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen report out/schumacher_n8_lookup.qasm -o report.html",
        "netgen report optimized.real --against original.real --prove -o report.html",
    ]
    summary = "write figures, ancilla charts and a diagram as one HTML file"
    parser = add_command(commands, "report", summary, examples, run)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="OUT.html")
    add_reference_options(parser, required=False)


def run(arguments: Namespace) -> int:
    """Write the page, and return the exit status."""
    from netgen.drawing import report
    from netgen.formats import read
    from netgen.jobs.builds.results import recorded_for, with_recorded_marks

    if arguments.output.suffix.lower() not in (".html", ".htm"):
        raise FileError(arguments.output, None, "must end in .html")
    netlist, recorded, checks = read(arguments.file), recorded_for(arguments.file), {}
    if recorded:
        checks["Against its reference function, when this very file was built"] = recorded.check
    if arguments.against or arguments.schumacher is not None:
        checks[f"Against {reference_name(arguments)}"] = check_against_reference(netlist, arguments)
    passes = recorded.passes if recorded else None
    compression = _compression_in(recorded.results) if recorded else None
    netlist = with_recorded_marks(netlist, arguments.file)
    report(netlist, arguments.output, passes, checks, compression=compression)
    print(
        f"Wrote {arguments.output}."
        + ("" if all(checks.values()) else " The check found a difference.")
    )
    return DONE if all(checks.values()) else DIFFERENT


def _compression_in(results: dict[str, Any]) -> dict[str, Any] | None:
    """Return a compressor's figures from its build's JSON, if they are all there."""
    figures = {key: results.get(key) for key in _COMPRESSION_KEYS}
    if not all(isinstance(value, int | float) for value in figures.values()):
        return None
    return figures | {"baseline_fidelity": results.get("baseline_fidelity")}
