"""`optimize` beside Qiskit and PyZX on a folder of circuits.  python benchmarks/optimiser.py FOLDER

Toffoli-only .real and .tfc files of up to 3,000 gates are compared on CNOTs, with Qiskit's level 3.
.qc files are compared on T gates, with PyZX's full_reduce. Every netgen result is checked.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import pyzx
from common import print_heading, print_row, timed
from qiskit import QuantumCircuit, transpile

from netgen import NetgenError
from netgen.formats import read, write
from netgen.netlist import Kind
from netgen.netlist.counts import count
from netgen.passes import optimize
from netgen.verify import compare

MOST_GATES = 3_000


def qiskit_cnots(netlist):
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


def pyzx_t_count(netlist):
    with tempfile.TemporaryDirectory() as scratch:  # PyZX's own .qc reader lacks Zd.
        write(netlist, path := Path(scratch) / "circuit.qasm")
        graph = pyzx.Circuit.load(str(path)).to_basic_gates().to_graph()
    pyzx.full_reduce(graph)
    return pyzx.tcount(graph)


def readable(folder, *patterns):
    for path in sorted(path for pattern in patterns for path in folder.rglob(pattern)):
        try:
            yield path, read(path)
        except NetgenError as error:
            print(f"left out: {error}", file=sys.stderr)


def contest(circuits, gate_set, figure, peer, peer_count):
    if not circuits:
        return
    optimize(circuits[0][1], gate_set, ancillas=1)  # Loads the kernels.
    print_heading("Circuit", f"netgen {figure}", "s", f"{peer} {figure}", "s", "Ratio", "Check")
    ratios, times = [], []
    for path, netlist in circuits:
        our_time, result = timed(lambda n=netlist: optimize(n, gate_set).netlist)
        check = compare(result, netlist).require(path.name)
        their_time, theirs = timed(lambda n=netlist: peer_count(n))
        ours = getattr(count(result), figure)
        ratios.append(max(ours, 1) / max(theirs, 1))
        times.append((our_time, their_time))
        seconds = [f"{each:.2f}" for each in times[-1]]
        print_row(path.stem, ours, seconds[0], theirs, seconds[1], f"{ratios[-1]:.2f}", check)
    our_total, their_total = map(sum, zip(*times, strict=True))
    print(
        f"\n{len(ratios)} circuits: geometric mean {statistics.geometric_mean(ratios):.3f}, "
        f"worst {max(ratios):.3f}; netgen {our_total:.0f} s, {peer} {their_total:.0f} s."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    toffoli_only = [
        (path, netlist)
        for path, netlist in readable(folder, "*.real", "*.tfc")
        if (netlist.gates.kinds == Kind.X).all() and len(netlist.gates) <= MOST_GATES
    ]
    contest(toffoli_only, "cx", "cx", "Qiskit", qiskit_cnots)
    contest(list(readable(folder, "*.qc")), "clifford+t", "t", "PyZX", pyzx_t_count)
