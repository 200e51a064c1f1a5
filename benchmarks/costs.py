"""The cost tables of docs/designs.md and docs/paper.md, counted from exported OpenQASM files.

python benchmarks/costs.py [TABLE ...]    prints the named tables, or all of them
python benchmarks/costs.py --all          checks many designs and budgets at large n instead
"""

import argparse
import tempfile
from itertools import product

from common import print_heading, print_row

from netgen.effort import EFFORTS
from netgen.schumacher import Design, Output, build, check, least_qubits

SAMPLED_SIZES = (31, 32, 33, 63, 64, 65, 100)


def results(design, folder, gates="toffoli", **options):
    return build(design, folder, Output(("qasm",), gates, **options)).results


def print_figures(*cells):
    print_row(*(f"{cell:,}" if isinstance(cell, int) else cell for cell in cells))


def designs_side_by_side(folder):
    print_heading("n", "Design", "Qubits", "Toffolis", "Depth", "Toffoli depth", "CNOTs", "T gates")
    rows = [(64, name) for name in ("lookup", "shallow", "paper", "paper-sqrt")]
    for n, name in [*rows, (256, "lookup"), (256, "shallow")]:
        design = Design(n, name)
        plain = results(design, folder)
        figures = (plain[key] for key in ("qubits", "toffoli", "depth", "toffoli_depth"))
        lowered = "", ""
        if n == 64:
            lowered = (
                results(design, folder, "cx")["cx"],
                results(design, folder, "clifford+t")["t"],
            )
        print_figures(n, name, *figures, *lowered)


def small_sizes(folder):
    sizes = range(3, 9)
    print_heading("n", *sizes)
    for (title, gates), name in product(
        {"CNOTs": "cx", "Toffolis": "toffoli"}.items(), ("direct", "lookup")
    ):
        figures = (results(Design(n, name), folder, gates)[gates] for n in sizes)
        print_figures(f"{title}, {name}", *figures)


def budgets(folder):
    print_heading("Design", "Budget", "Qubits", "Toffolis", "Depth", "T gates")
    for name, limits in {"lookup": (73, 78, 95, 160), "shallow": (136, 200)}.items():
        for limit in limits:
            design = Design(64, name, max_qubits=limit)
            plain, lowered = results(design, folder), results(design, folder, "clifford+t")
            print_figures(
                name, limit, plain["qubits"], plain["toffoli"], plain["depth"], lowered["t"]
            )


def measurement(folder):
    print_heading("Design", "Budget", "Qubits", "T gates", "Measurements")
    for design in (Design(64), Design(64, max_qubits=280), Design(64, "shallow")):
        found = results(design, folder, "clifford+t", measure=True)
        figures = (found[key] for key in ("qubits", "t", "measurements"))
        print_figures(design.name, design.max_qubits or "none", *figures)


def ranks(folder):
    print_heading("n", "Weight", "Qubits", "Toffolis", "T gates, measured")
    for n, weight in [(64, 8), (256, 16), (1023, 30)]:
        design = Design(n, weight=weight)
        plain = results(design, folder)
        measured = results(design, folder, "clifford+t", measure=True)["t"] if n < 1000 else ""
        print_figures(n, weight, plain["qubits"], plain["toffoli"], measured)


def controls(folder):
    print_heading("Budget", "Qubits", "Toffolis")
    for limit in (None, 137):
        found = results(Design(64, max_qubits=limit, controlled=True), folder)
        print_figures(limit or "none", found["qubits"], found["toffoli"])


def efforts(folder):
    print_heading("Cost", *EFFORTS)
    for title, gates, key in [("CNOTs", "cx", "cx"), ("T gates", "clifford+t", "t")]:
        print_figures(title, *(results(Design(8), folder, gates, effort=e)[key] for e in EFFORTS))


def beside_the_papers_formulas(folder):
    columns = "Formula", "As written", "Optimised", "Paired", "Qubit formula", "Qubits"
    print_heading("n", "Design", *columns)
    for n in (16, 64):
        formulas = {
            "paper": (5 / 3, 2 * n + (n - 1).bit_length()),
            "paper-sqrt": (8 / 3, n + round(2 * n**0.5)),
        }
        for name, (factor, qubits) in formulas.items():
            built = build(Design(n, name), folder, Output(("real",))).results
            gates = round(factor * n**3), built["passes"][0]["before"]["gates"], built["gates"]
            paired = f"{built['paired_toffoli'] / built['toffoli']:.0%}"
            print_row(n, name, *(f"{each:,}" for each in gates), paired, qubits, built["qubits"])


def every_design_on_samples():
    print_heading("n", "Circuits checked, encoder and decoder")
    for n in SAMPLED_SIZES:
        least = least_qubits(n)
        choices = [(name, None) for name in ("paper", "paper-sqrt", "lookup", "shallow")]
        choices += product(["lookup"], [*range(least, least + 8), *range(least + 8, 3 * n + 9, 7)])
        choices += product(["shallow"], range(least + 8, 5 * n, 11))
        for (name, budget), inverse in product(choices, (False, True)):
            design = Design(n, name, inverse, budget)
            check(design.netlist(), n, inverse).require(design.label)
        print_row(n, 2 * len(choices))


TABLES = {
    "designs": designs_side_by_side,
    "small": small_sizes,
    "budgets": budgets,
    "measurement": measurement,
    "rank": ranks,
    "control": controls,
    "effort": efforts,
    "paper": beside_the_papers_formulas,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Print the cost tables of the docs.")
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"of {', '.join(TABLES)}")
    parser.add_argument("--all", action="store_true", help="only check every design at large n")
    arguments = parser.parse_args()
    if unknown := set(arguments.tables) - TABLES.keys():
        parser.error(f"unknown table {min(unknown)}; choose from {', '.join(TABLES)}")
    if arguments.all:
        every_design_on_samples()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            for table in arguments.tables or TABLES:
                TABLES[table](scratch)
