"""`netgen fidelity`: plots of fidelity and cost for the source in a spec."""

from argparse import Namespace
from pathlib import Path

from netgen.cli.command import DONE, Commands, add_command, number_list
from netgen.errors import NetgenError


def register(commands: Commands) -> None:
    """Add the command and its options."""
    examples = [
        "netgen fidelity examples/two_states.yaml -n 4,10,100,1000 -o fidelity.pdf",
        "netgen fidelity examples/two_states.yaml --plot cnots -o cnots.svg",
    ]
    summary = "plot a source's fidelity against the rate of compression, or its cost"
    parser = add_command(commands, "fidelity", summary, examples, run)
    parser.add_argument("spec", type=Path, metavar="SPEC.yaml", help="a compressor's spec")
    parser.add_argument(
        "--plot",
        choices=("rate", "cnots", "designs"),
        default="rate",
        help="fidelity against rate (the default) or CNOTs, or each design's Toffolis and rate "
        "against n at the spec's fidelity",
    )
    parser.add_argument("-n", type=number_list, metavar="LIST", help="the lengths of a message")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help=".svg .pdf or .png"
    )


def run(arguments: Namespace) -> int:
    """Write the plot, and return the exit status."""
    from netgen.jobs import fidelity_curves as curves
    from netgen.jobs.builds.spec import read_goal

    source, goal = read_goal(arguments.spec)
    if arguments.plot == "rate":
        curves.plot_fidelity(source, arguments.n or curves.DEFAULT_SIZES, arguments.output)
    elif arguments.plot == "designs":
        fidelity = goal.fidelity or goal.figures_for_f(source).fidelity
        curves.plot_designs(source, fidelity, arguments.n or curves.DESIGN_SIZES, arguments.output)
    elif arguments.n:
        raise NetgenError("--plot cnots takes n from the spec; leave out -n")
    else:
        curves.plot_cnots(source, goal.n, goal.figures_for_f(source).keep, arguments.output)
    print(f"Wrote {arguments.output}.")
    return DONE
