"""Measure `optimize --max-qubits` on the circuits of a folder that have lines to spare.

    python benchmarks/fewer_qubits.py FOLDER [NAME ...]

A circuit's spare lines are those beyond its inputs and its useful outputs. Each circuit with 8 or
more gets a quarter of them, and may use its constants and garbage. Every result is written, read
back and checked, and the CPU times include that.
"""

import argparse
import sys
import tempfile
import time
import warnings
from collections import Counter
from functools import partial
from pathlib import Path

from common import circuits_in, print_heading, print_row, print_summary, timed

from netgen.effort import EFFORTS
from netgen.errors import NetgenWarning
from netgen.jobs import optimize_file
from netgen.optimiser.goal import quantum_cost_of

FEWEST_SPARE = 8


def entrants(folder, names):
    """Yield each circuit that has lines to spare, with its budget."""
    for path, netlist in circuits_in(folder, names):
        ports = sum((wire.constant is None) + (not wire.garbage) for wire in netlist.wires)
        if (spare := netlist.qubits - ports) >= FEWEST_SPARE:
            yield path, ports + spare // 4


def main(arguments, scratch):
    print_heading("Circuit", "Lines", "Budget", "Used", "Cost", "After", "Ratio", "CPU s", "Check")
    options = {"use_constants": True, "use_garbage": True, "effort": arguments.effort}
    ratios, times, strengths = [], [], Counter()
    for path, budget in entrants(arguments.folder, arguments.names):
        work = partial(optimize_file, path, scratch / "out.real", max_qubits=budget, **options)
        seconds, (before, after, _, check) = timed(work, clock=time.process_time)
        costs = quantum_cost_of(before), quantum_cost_of(after)
        ratios.append(max(costs[1], 1) / costs[0])
        times.append(seconds)
        strengths[check.strength] += 1
        figures = (f"{each:,}" for each in (before.qubits, budget, after.qubits, *costs))
        print_row(path.stem, *figures, f"{ratios[-1]:.2f}", f"{seconds:.1f}", check.strength)
    if not ratios:
        sys.exit(f"{arguments.folder} has no circuit with {FEWEST_SPARE} spare lines")
    print_summary(ratios, times, strengths)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*", metavar="NAME", help="take only these circuits")
    parser.add_argument("--effort", choices=EFFORTS, default="normal")
    warnings.simplefilter("ignore", NetgenWarning)
    with tempfile.TemporaryDirectory() as folder:
        main(parser.parse_args(), Path(folder))
