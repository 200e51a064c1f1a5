"""The cost tables of the docs, counted from exported files.  python benchmarks/costs.py [--all]"""

import argparse
import tempfile

from common import print_heading, print_row

from netgen.schumacher import Design, Output, build, check, least_qubits

SAMPLED_SIZES = (31, 32, 33, 63, 64, 65, 100)


def results(design, folder, gates="toffoli", measure=False, optimize=True):
    return build(design, folder, Output(("qasm",), gates, measure, optimize)).results


def designs_side_by_side(folder):
    columns = "n", "Design", "Qubits", "Toffolis", "Depth", "CNOTs in cx", "T", "T, measured"
    print_heading(*columns)
    rows = [(name, Design(64, name)) for name in ("paper", "paper-sqrt", "lookup")]
    rows += [(f"lookup, at most {q}", Design(64, max_qubits=q)) for q in (280, 95, 78, 73)]
    for name, design in [*rows, ("lookup", Design(256))]:
        plain, cx = results(design, folder), results(design, folder, "cx")
        unitary, measured = (results(design, folder, "clifford+t", flag) for flag in (False, True))
        figures = [plain["qubits"], plain["toffoli"], plain["depth"], cx["cx"], unitary["t"]]
        last = f"{measured['t']:,} on {measured['qubits']} qubits"
        print_row(design.n, name, *(f"{figure:,}" for figure in figures), last)


def beside_the_papers_formulas(folder):
    columns = "Formula", "As written", "Optimised", "Paired", "Qubit formula", "Qubits"
    print_heading("n", "Design", *columns)
    for n in (16, 32, 64):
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
        choices = [("paper", None), ("paper-sqrt", None), ("lookup", None)]
        choices += [
            ("lookup", q) for q in (*range(least, least + 8), *range(least + 8, 3 * n + 9, 7))
        ]
        for name, budget in choices:
            for inverse in (False, True):
                design = Design(n, name, inverse, budget)
                check(design.netlist(), n, inverse).require(design.label)
        print_row(n, 2 * len(choices))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="only check every design at large n")
    if parser.parse_args().all:
        every_design_on_samples()
    else:
        with tempfile.TemporaryDirectory() as scratch:
            designs_side_by_side(scratch)
            beside_the_papers_formulas(scratch)
