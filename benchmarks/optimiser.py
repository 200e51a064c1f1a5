"""Measure `optimize` on a folder. Toffoli-level files of over 3,000 gates are left out.

    python benchmarks/optimiser.py cost FOLDER [NAME...] [--ancillas K]
    python benchmarks/optimiser.py cnots FOLDER [NAME...]
    python benchmarks/optimiser.py t FOLDER [NAME...] --ancillas 1

`cost` takes the circuits whose quantum cost is 500 or more, and divides the cost after by the cost
before. `cnots` takes OpenQASM files and Toffoli-only files, and divides netgen's CNOTs by those of
Qiskit's level 3. `t` takes the circuits of more than 12 qubits and up to 1,000 gates, and divides
the T gates by those of low effort. Names, if any are given, choose the circuits instead. Every
result is written, read back and checked, and the CPU times include that.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from common import circuits_in, print_heading, print_row, print_summary

from netgen import optimize
from netgen.effort import EFFORTS
from netgen.jobs import optimize_file
from netgen.netlist import Kind
from netgen.netlist.counts import count
from netgen.optimiser.goal import quantum_cost_of

MOST_GATES, LEAST_COST = 3_000, 500
GATE_SETS = {"cost": "toffoli", "cnots": "cx", "t": "clifford+t"}
BASELINES = {"cost": "Input", "cnots": "Qiskit", "t": "Low effort"}


def qiskit_cnots(path, netlist):
    from qiskit import QuantumCircuit, transpile

    if path.suffix == ".qasm":
        circuit = QuantumCircuit.from_qasm_file(path)
    else:
        circuit = QuantumCircuit(netlist.qubits)
        for gate in netlist.gates:
            *controls, target = gate.wires
            state = sum((control >= 0) << bit for bit, control in enumerate(gate.controls))
            if controls:
                circuit.mcx(controls, target, ctrl_state=state)
            else:
                circuit.x(target)
    options = {"optimization_level": 3, "qubits_initially_zero": False, "seed_transpiler": 0}
    return transpile(circuit, basis_gates=["cx", "u"], **options).count_ops().get("cx", 0)


def entrants(folder, figure, names):
    for path, netlist in circuits_in(folder, names):
        is_small = len(netlist.gates) <= MOST_GATES
        if figure == "cost":
            is_taken = is_small and quantum_cost_of(netlist) >= LEAST_COST
        elif figure == "t":
            is_taken = netlist.qubits > 12 and len(netlist.gates) <= 1_000
        else:
            is_taken = path.suffix == ".qasm" or (is_small and all(netlist.gates.kinds == Kind.X))
        if is_taken or names:
            yield path, netlist


def main(arguments, scratch):
    figure = arguments.figure
    gates, target = GATE_SETS[figure], scratch / ("out.real" if figure == "cost" else "out.qasm")
    print_heading("Circuit", BASELINES[figure], "netgen", "Ratio", "CPU s", "Check")
    ratios, times, strengths = [], [], Counter()
    for path, netlist in list(entrants(arguments.folder, figure, arguments.names))[
        :: arguments.every
    ]:
        start = time.process_time()
        result = optimize_file(path, target, gates, arguments.ancillas, effort=arguments.effort)
        times.append(time.process_time() - start)
        if figure == "cost":
            ours, other = quantum_cost_of(result.after), quantum_cost_of(netlist)
        elif figure == "t":
            low = optimize(netlist, gates, arguments.ancillas, effort="low").netlist
            ours, other = count(result.after).t, count(low).t
        else:
            ours, other = count(result.after).cx, qiskit_cnots(path, netlist)
        ratios.append(max(ours, 1) / max(other, 1))
        strengths[strength := result.check.strength] += 1
        print_row(path.stem, other, ours, f"{ratios[-1]:.2f}", f"{times[-1]:.1f}", strength)
    if not ratios:
        sys.exit(f"{arguments.folder} has no circuit for this benchmark")
    print_summary(ratios, times, strengths)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("figure", choices=GATE_SETS)
    parser.add_argument("folder", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--ancillas", type=int, default=0)
    parser.add_argument("--effort", choices=EFFORTS, default="normal")
    parser.add_argument("--every", type=int, default=1, metavar="K", help="take every Kth circuit")
    with tempfile.TemporaryDirectory() as folder:
        main(parser.parse_args(), Path(folder))
