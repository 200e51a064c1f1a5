"""Measure `synth` against published records, and against Qiskit's oracle synthesis.

    python benchmarks/synthesis.py records FOLDER [--effort E]    the EPFL circuits, as .aig
    python benchmarks/synthesis.py qiskit FOLDER                  truth tables, as .pla
    python benchmarks/synthesis.py permutations                   named and random permutations
    python benchmarks/synthesis.py depth FOLDER                   --objective depth, with Yosys

Every netgen result is checked against its function, and the CPU times include that. `records`
also writes each circuit and reads it back.
"""

import argparse
import random
import re
import resource
import statistics
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

from common import print_heading, print_row, timed

import netgen
from netgen.effort import EFFORTS
from netgen.formats import read_table
from netgen.formats.logic import read_logic
from netgen.formats.verilog.options import ModuleStyle
from netgen.jobs import synthesize_file
from netgen.logic.structure import gate_counts

BEST_KNOWN_ANDS = {
    "adder": 128,
    "bar": 832,
    "cavlc": 394,
    "ctrl": 45,
    "dec": 328,
    "int2float": 85,
    "max": 872,
    "multiplier": 7585,
    "router": 93,
    "sin": 1959,
}
"""Published AND counts with free XORs. They have not been reproduced here."""
BEST_KNOWN_COSTS = {4: 19, 5: 71, 6: 107, 7: 1737, 8: 4862}
"""Published quantum costs of the hidden weighted bit function, by its width. Likewise."""


def cpu_timed(work):
    return timed(work, clock=time.process_time)


def against_records(folder, effort):
    print_heading(
        "Circuit", "ANDs in the file", "Best known ANDs", "Toffolis", "Ratio", "Ancillas",
        "Verdict", "CPU s",
    )  # fmt: skip
    ratios = []
    for path in sorted(folder.glob("*.aig")):
        with tempfile.TemporaryDirectory() as scratch:
            target = Path(scratch, "circuit.real")
            seconds, result = cpu_timed(partial(synthesize_file, path, target, effort=effort))
        toffolis, best = netgen.stats(result.netlist).toffoli, BEST_KNOWN_ANDS.get(path.stem)
        ratios += [toffolis / (2 * best)] if best else []
        print_row(
            path.stem,
            f"{gate_counts(read_logic(path))[0]:,}",
            f"{best:,}" if best else "",
            f"{toffolis:,}",
            f"{ratios[-1]:.2f}" if best else "",
            f"{len(result.netlist.ancillas):,}",
            result.check.strength,
            f"{seconds:.1f}",
        )
    if ratios:
        print(f"\nGeometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def product(cube):
    literals = [f"{'~' * (mark == '0')}x{k}" for k, mark in enumerate(cube) if mark != "-"]
    return f"({' & '.join(literals) or 'x0 | ~x0'})"


def qiskit_cnots(table):
    """One `BitFlipOracleGate` for each output, on no extra qubit, transpiled at level 3."""
    from qiskit import QuantumCircuit, transpile
    from qiskit.circuit.library import BitFlipOracleGate

    circuit = QuantumCircuit(table.inputs + table.outputs)
    for output in range(table.outputs):
        if cubes := [cube for cube, marks in table.rows if marks[output] == "1"]:
            used = [k for k in range(table.inputs) if any(cube[k] != "-" for cube in cubes)] or [0]
            gate = BitFlipOracleGate(" | ".join(map(product, cubes)), [f"x{k}" for k in used])
            circuit.append(gate, [*used, table.inputs + output])
    # Qiskit would otherwise take idle qubits to be at 0, and use the inputs as clean ancillas.
    options = {"optimization_level": 3, "seed_transpiler": 0, "qubits_initially_zero": False}
    return transpile(circuit, basis_gates=["cx", "u"], **options).count_ops().get("cx", 0)


def against_qiskit(folder, effort):
    print_heading(
        "Table",
        "Qubits",
        "Qiskit's CNOTs",
        "netgen, no ancilla",
        "netgen, any ancillas",
        "Ancillas",
    )
    ratios = []
    for path in sorted(folder.glob("*.pla")):
        table = read_table(path)
        make = partial(netgen.synthesize, table, gates="cx", effort=effort, in_place=False)
        narrow, wide, theirs = make(ancillas=0), make(objective="cost"), qiskit_cnots(table)
        ours = [netgen.stats(netlist).cx for netlist in (narrow, wide)]
        ratios.append([count / theirs for count in ours])
        counts = (f"{count:,}" for count in (theirs, *ours))
        print_row(path.stem, narrow.qubits, *counts, len(wide.ancillas))
    narrow, wide = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"\nGeometric mean of netgen's CNOTs over Qiskit's: {narrow:.2f}, or {wide:.2f}")


def lut_depth(path):
    """The longest path once Yosys has mapped a file of logic to LUTs of four inputs."""
    reader = "read_aiger" if path.suffix == ".aig" else "read_verilog"
    script = f"{reader} {path.name}; synth -flatten -lut 4; ltp -noff"
    log = subprocess.run(
        ["yosys", "-p", script], cwd=path.parent, capture_output=True, text=True, check=True
    ).stdout
    return int(re.findall(r"length=(\d+)", log)[-1])


def depths(folder, effort):
    print_heading("Circuit", "Toffoli depth", "Qubits", "Source's LUT depth", "Ours")
    ratios, style = [], ModuleStyle(original_ports=True)
    for path in sorted(folder.glob("*.aig")):
        with tempfile.TemporaryDirectory() as scratch:
            target = Path(scratch, "circuit.v")
            made = synthesize_file(path, target, effort=effort, objective="depth", style=style)
            theirs, ours = lut_depth(path), lut_depth(target)
        figures = netgen.stats(made.netlist)
        ratios.append(ours / theirs)
        print_row(path.stem, figures.toffoli_depth, f"{figures.qubits:,}", theirs, ours)
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean of our LUT depth over the source's: {mean:.2f}")


def hidden_weighted_bit(bits):
    """Rotate each string by its number of ones."""
    turned = (x << x.bit_count() % bits for x in range(1 << bits))
    return [(x | x >> bits) % (1 << bits) for x in turned]


def permutations(_, effort):
    print_heading("Permutation", "Quantum cost", "Best known", "CPU s")
    cases = [(f"hwb{n}", hidden_weighted_bit(n), f"{c:,}") for n, c in BEST_KNOWN_COSTS.items()]
    cases += [
        (f"random, {n} bits", random.Random(0).sample(range(1 << n), 1 << n), "") for n in (8, 12)
    ]
    for name, images, best in cases:
        seconds, netlist = cpu_timed(partial(netgen.synthesize, images, effort=effort))
        print_row(name, f"{netgen.stats(netlist).quantum_cost:,}", best, f"{seconds:.1f}")


def main():
    measures = {
        "records": against_records,
        "qiskit": against_qiskit,
        "permutations": permutations,
        "depth": depths,
    }
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("measure", choices=measures)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--effort", choices=EFFORTS, default="normal")
    arguments = parser.parse_args()
    if arguments.measure != "permutations" and not (arguments.folder and arguments.folder.is_dir()):
        parser.error("give the folder of the circuits")
    measures[arguments.measure](arguments.folder, arguments.effort)


if __name__ == "__main__":
    main()
