"""Print the table of docs/speed.md: netgen's times beside those of other tools, in one run.

    python benchmarks/speed.py [PART...] [--quick] [--cpu]

With no part named, all are run. Each part imports only the tools that it needs.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import scaling
from common import print_heading, print_row, random_circuit, timed

from netgen import formats
from netgen.analysis.depth import depth
from netgen.netlist.counts import count
from netgen.optimiser import optimize
from netgen.simulation.bitsliced import run_slices

SIMULATED_WORDS = 4096
COMMANDS = [
    "build schumacher -n 8",
    "build schumacher -n 64",
    "build schumacher -n 256",
    "build schumacher -n 512 --formats qasm",
]


@dataclass(frozen=True)
class Bench:
    """A scratch folder, and the options of this run."""

    folder: Path
    is_quick: bool
    counts_cpu: bool

    def timed(self, work, repeats):
        return timed(work, repeats, time.process_time if self.counts_cpu else time.perf_counter)

    def process(self, arguments, repeats):
        """Run Python with these arguments, and return its best time and its peak memory in MB."""
        times = []
        for _ in range(repeats):
            start, quiet = time.perf_counter(), subprocess.DEVNULL
            child = subprocess.Popen(
                [sys.executable, *arguments], cwd=self.folder, stdout=quiet, stderr=quiet
            )
            _, status, usage = os.wait4(child.pid, 0)
            if status:
                sys.exit(f"python {' '.join(arguments)} failed")
            cpu = usage.ru_utime + usage.ru_stime
            times.append(cpu if self.counts_cpu else time.perf_counter() - start)
        return min(times), usage.ru_maxrss / 1024

    def module(self, command, repeats):
        return self.process(["-m", *command.split()], repeats)


def row(work, ours, peer, theirs):
    print_row(work, f"{ours:.3g}", peer, f"{theirs:.3g}", f"{ours / theirs:.2f}")


def commands(bench):
    """Whole builds, with every export read back and checked, beside Python's own start."""
    bench.module(f"netgen {COMMANDS[1]}", 1)  # The first run compiles the kernels.
    imports, _ = bench.process(["-c", "import numpy, networkx"], 3)
    for index, command in enumerate(COMMANDS[:2] if bench.is_quick else COMMANDS):
        seconds, megabytes = bench.module(f"netgen {command}", 3 if index < 2 else 1)
        work = f"`netgen {command}` ({megabytes:,.0f} MB)"
        row(work, seconds, "importing numpy and networkx", imports)


def tzap(bench):
    """Whole processes that lower to Clifford+T and optimise. Only netgen checks its result."""
    bench.module("netgen build schumacher -n 64 --design lookup --formats qasm", 1)
    cases = [("the n = 64 export", "out/schumacher_n64_lookup.qasm", "-O3")]
    for gates, level in [(100_000, "-O3"), (1_000_000, "-O1")][: 1 if bench.is_quick else 2]:
        formats.write(random_circuit(gates), bench.folder / f"{gates}.qasm")
        cases.append((f"{gates:,} random gates", f"{gates}.qasm", level))
    for title, source, level in cases:
        options = "--gates clifford+t --effort low"
        ours, _ = bench.module(f"netgen optimize {source} -o ours.qasm {options}", 3)
        theirs, _ = bench.module(f"tzap {source} -o theirs.qasm {level} --decompose-ccx", 2)
        our_t, their_t = (t_gates(bench.folder / name) for name in ("ours.qasm", "theirs.qasm"))
        peer = f"`tzap {level}` ({their_t:,} T)"
        row(f"`optimize` on {title} ({our_t:,} T)", ours, peer, theirs)


def t_gates(path):
    return len(re.findall(rb"^t(?:dg)? ", path.read_bytes(), re.MULTILINE))


def reading(bench):
    """OpenQASM 2 that is more than plain gates, beside Qiskit's reader."""
    from qiskit import qasm2
    from reading import FILES, HEADER, STATEMENTS, random_statements

    path = bench.folder / "statements.qasm"
    for title, (declarations, templates) in FILES.items():
        path.write_text(HEADER + declarations + "".join(random_statements(templates)))
        ours, theirs = (bench.timed(partial(read, path), 2) for read in (formats.read, qasm2.load))
        row(f"Read {STATEMENTS:,} statements: {title.lower()}", ours[0], "Qiskit", theirs[0])


def library(bench):
    """Calls from Python on one large random circuit, with the kernels already loaded."""
    import mqt.core
    from qiskit import qasm2, transpile

    gates = 100_000 if bench.is_quick else 1_000_000
    netlist, size = random_circuit(gates), f"{gates:,} gates"
    qasm, real = bench.folder / "random.qasm", bench.folder / "random.real"
    writes = {
        path: bench.timed(partial(formats.write, netlist, path), 3)[0] for path in (qasm, real)
    }

    qiskit_read, circuit = bench.timed(partial(qasm2.load, qasm), 2)
    for path in (qasm, real):
        ours, read_back = bench.timed(partial(formats.read, path), 3)
        assert read_back.gates == netlist.gates
        row(f"Read {size} of {path.suffix}", ours, "Qiskit on .qasm", qiskit_read)

    computation = mqt.core.load(str(qasm))
    mqt_write, _ = bench.timed(partial(computation.qasm2, str(bench.folder / "peer.qasm")), 3)
    for path, ours in writes.items():
        row(f"Write {size} of {path.suffix}", ours, "mqt.core on .qasm", mqt_write)

    ours, (our_depth, _) = bench.timed(lambda: (depth(netlist), count(netlist)), 5)
    theirs, figures = bench.timed(lambda: (computation.depth(), computation.num_total_ops()), 5)
    assert our_depth == figures[0]
    row(f"Depth and counts of {size}", ours, "mqt.core", theirs)

    ours, result = bench.timed(partial(optimize, netlist, "cx", effort="low"), 2)
    options = {"basis_gates": ["cx", "u"], "optimization_level": 1, "qubits_initially_zero": False}
    theirs, lowered = bench.timed(partial(transpile, circuit, **options), 1)
    work = f"Lower {size} to cx at low effort ({count(result.netlist).cx:,} CNOTs)"
    row(work, ours, f"Qiskit level 1 ({lowered.count_ops()['cx']:,} CNOTs)", theirs)

    shape = netlist.qubits, SIMULATED_WORDS
    inputs = np.random.default_rng(0).integers(1 << 63, size=shape, dtype=np.uint64)
    ours, our_outputs = bench.timed(partial(run_slices, netlist, inputs), 3)
    listed = [gate.wires for gate in netlist.gates]
    theirs, their_outputs = bench.timed(partial(numpy_loop, listed, inputs), 1)
    assert np.array_equal(our_outputs, their_outputs)
    row(f"Simulate {size} on {64 * SIMULATED_WORDS:,} inputs", ours, "a numpy loop", theirs)


def numpy_loop(gates, inputs):
    rows, scratch = list(inputs.copy()), np.empty_like(inputs[0])
    for *controls, target in gates:
        if not controls:
            np.invert(rows[target], out=rows[target])
        elif len(controls) == 1:
            rows[target] ^= rows[controls[0]]
        else:
            rows[target] ^= np.bitwise_and(rows[controls[0]], rows[controls[1]], out=scratch)
    return np.array(rows)


def kickmix(bench):
    """Reading .kmx and simulating, beside kickmix itself. Both must find the same outputs."""
    import kickmix as km

    gates = 100_000 if bench.is_quick else 1_000_000
    netlist, path = random_circuit(gates), bench.folder / "random.kmx"
    formats.write(netlist, path)
    ours, read_back = bench.timed(partial(formats.read, path), 2)
    theirs, circuit = bench.timed(partial(km.Circuit.from_file, path), 2)
    assert read_back.gates == netlist.gates
    row(f"Read {gates:,} gates of .kmx", ours, "kickmix", theirs)

    shape, shots = (netlist.qubits, SIMULATED_WORDS), 64 * SIMULATED_WORDS
    inputs = np.random.default_rng(0).integers(1 << 63, size=shape, dtype=np.uint64)
    ours, outputs = bench.timed(partial(run_slices, netlist, inputs), 3)
    simulator = km.Simulator(batch_size=shots)
    for qubit, column in enumerate(inputs):
        simulator.write_across_shots(km.q(qubit), int.from_bytes(column.tobytes(), "little"))
    theirs, _ = bench.timed(partial(simulator.do, circuit), 1)
    for qubit, column in enumerate(outputs):
        found = simulator.read_across_shots(km.q(qubit), out=int)
        assert found == int.from_bytes(column.tobytes(), "little")
    row(f"Simulate {gates:,} gates on {shots:,} inputs", ours, "kickmix", theirs)


def growth(_bench):
    """Each linear pass on ten times the gates, for the shape of circuit on which it grows most."""
    for name, by_shape in scaling.measurements(scaling.pass_jobs, scaling.cpu_time).items():
        shape, (small, large) = max(by_shape.items(), key=lambda item: item[1][1] / item[1][0])
        row(f"`{name}` on 1,000,000 gates ({shape})", large, "the same on 100,000", small)


# A child's peak memory starts from its parent's, so the commands come while this process is small.
PARTS = {part.__name__: part for part in (commands, tzap, reading, library, kickmix, growth)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--quick", action="store_true", help="100,000 gates, and n up to 64")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)!r}; choose from {', '.join(PARTS)}")
    print_heading("Work", "Seconds", "Beside", "Seconds", "Ratio")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), arguments.quick, arguments.cpu)
        for name, part in PARTS.items():
            if name in (arguments.parts or PARTS):
                part(bench)


if __name__ == "__main__":
    main()
