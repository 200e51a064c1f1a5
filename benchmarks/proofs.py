"""Measure the prover: which circuits it proves, and how long it takes beside MQT QCEC.

    python benchmarks/proofs.py coverage FOLDER [--effort low|normal] [--every K]
    python benchmarks/proofs.py qcec FOLDER NAME...
    python benchmarks/proofs.py f

`coverage` lowers each circuit of up to 3,000 gates to both gate sets, and proves the result equal
to its source by lifting alone, with no simulation. With --effort it optimises the circuit instead,
and uses every method of `verify --prove`. `qcec` gives `verify --prove` and QCEC the same OpenQASM
files of the named .real circuits, and needs `pip install mqt.qcec`. `f` proves Schumacher circuits
equal to f. Times are CPU seconds.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

from common import print_heading, print_row, timed

import netgen
from netgen import Design, Undecided, schumacher
from netgen.budget import Budget, time_limit
from netgen.netlist import Netlist
from netgen.netlist.wires import new_ancillas
from netgen.passes import lower
from netgen.passes.pipeline import lower_cheaply
from netgen.schumacher.proof import circuits
from netgen.verify import Matching
from netgen.verify.matching import match
from netgen.verify.methods.findings import Attempt, Equal
from netgen.verify.methods.lifting import lift_both

MOST_GATES = 3_000
GATE_SETS = ("cx", "clifford+t")
BUILDS = [
    (Design(32), "clifford+t"),
    (Design(32, "shallow"), "clifford+t"),
    (Design(64), "cx"),
    (Design(64), "clifford+t"),
    (Design(64, measured=True), "clifford+t"),
    (Design(64, max_qubits=95), "clifford+t"),
]
# QCEC runs in a process of its own, so that it can be stopped. Its simulations can prove nothing.
QCEC = """
import json, sys, time
from mqt import qcec
start = time.process_time()
result = qcec.verify(*sys.argv[1:3], run_simulation_checker=False, timeout=float(sys.argv[3]))
print(json.dumps([result.equivalence.name, time.process_time() - start]))
"""


def lowered(source, gates, effort=None):
    """Clifford+T needs one more qubit for a gate that spans all the others."""
    if gates == "clifford+t" and source.gates.sizes().max() == source.qubits > 3:
        source = replace(source, wires=(*source.wires, *new_ancillas(1, source.wires)))
    return netgen.optimize(source, gates, effort=effort).netlist if effort else lower(source, gates)


def by_any_method(circuit, source, seconds):
    try:
        return "proved" if netgen.prove(circuit, source, timeout=seconds) else "DIFFERS"
    except Undecided as error:
        return str(error)


def by_lifting(circuit, source, seconds):
    try:
        with time_limit(seconds):
            found = lift_both(match(circuit, source, Matching()), Attempt(Budget(math.inf), None))
    except Undecided as error:
        return str(error)
    return "proved" if isinstance(found, Equal) else "DIFFERS"


def coverage(options):
    sources = {path.stem: netgen.read(path) for path in sorted(options.folder.glob("*.real"))}
    names = [name for name, source in sources.items() if 0 < len(source.gates) <= MOST_GATES]
    names = sorted(names[:: options.every], key=lambda name: len(sources[name].gates.operands))
    rows = {gates: {} for gates in GATE_SETS}
    method = by_any_method if options.effort else by_lifting
    for name, gates in product(names, GATE_SETS):
        circuit = lowered(sources[name], gates, options.effort)
        work = partial(method, circuit, sources[name], options.timeout)
        seconds, result = timed(work, clock=time.process_time)
        rows[gates][name] = result, len(circuit.gates), seconds
        print(name, gates, len(circuit.gates), f"{seconds:.2f}", result, file=sys.stderr)
    print_heading("Gate set", "Proved", "Gates", "Seconds", "Not proved")
    for gates, results in rows.items():
        missed = [name for name, (result, _, _) in results.items() if result != "proved"]
        _, sizes, times = zip(*results.values(), strict=True)
        proved = f"{len(names) - len(missed)} of {len(names)}"
        print_row(gates, proved, f"{sum(sizes):,}", f"{sum(times):.0f}", ", ".join(missed))


def by_qcec(paths, seconds):
    command = [sys.executable, "-c", QCEC, *map(str, paths), str(seconds)]
    try:
        run = subprocess.run(command, capture_output=True, timeout=seconds + 5, check=True)
    except subprocess.TimeoutExpired:
        return f"none in {seconds:g} s"
    result, spent = json.loads(run.stdout)
    return f"{spent:.2f}" if result.startswith("equivalent") else f"none in {seconds:g} s"


def by_netgen(paths, seconds):
    start = time.process_time()
    result = by_any_method(*map(netgen.read, paths), seconds)
    return f"{time.process_time() - start:.2f}" if result == "proved" else "none"


def beside_qcec(options):
    sources = {name: netgen.read(options.folder / f"{name}.real") for name in options.names}
    sources["Schumacher, n = 16"] = Design(16).netlist()
    print_heading("Circuit", "Qubits", "Clifford+T gates", "netgen", "QCEC")
    with tempfile.TemporaryDirectory() as folder:
        paths = Path(folder, "lowered.qasm3"), Path(folder, "source.qasm3")
        for name, source in sources.items():
            circuit = lowered(source, "clifford+t", "low")
            # Without the marks on ancillas, both tools must cover every value of every qubit.
            for netlist, path in zip((circuit, source), paths, strict=True):
                netgen.write(Netlist.of(circuit.qubits, netlist.gates), path)
            times = [tool(paths, options.timeout) for tool in (by_netgen, by_qcec)]
            print_row(name, circuit.qubits, f"{len(circuit.gates):,}", *times)


def against_f(options):
    print_heading("Design", "n", "Qubits", "Gate set", "Gates", "Seconds")
    for design, gates in BUILDS:
        circuit = lower_cheaply(design.optimized(), gates, design.measured).netlist
        work = partial(prove_afresh, replace(circuit, blocks=()), design.n)
        seconds, check = timed(work, clock=time.process_time)
        assert check
        label = gates + ", measured" * design.measured
        size = f"{len(circuit.gates):,}"
        print_row(design.name, design.n, circuit.qubits, label, size, f"{seconds:.0f}")


def prove_afresh(circuit, n):
    circuits.PROVED_DECODERS.clear()
    return schumacher.prove(circuit, n)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("table", choices=["coverage", "qcec", "f"])
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("names", nargs="*")
    parser.add_argument("--effort", choices=["low", "normal"])
    parser.add_argument("--every", type=int, default=1, help="take every Kth circuit")
    parser.add_argument("--timeout", type=float, default=60)
    options = parser.parse_args()
    if options.table != "f" and options.folder is None:
        parser.error(f"{options.table} needs a folder of .real files")
    {"coverage": coverage, "qcec": beside_qcec, "f": against_f}[options.table](options)


if __name__ == "__main__":
    main()
