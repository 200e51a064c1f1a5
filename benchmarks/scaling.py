"""How time and memory grow from 100,000 gates to 1,000,000, on circuits of four shapes.

    python benchmarks/scaling.py [WORD...]

Only the work whose name contains one of the words is measured. Each cell is the growth in CPU
time, then in peak memory, and then the time for a million gates. Linear growth is 10.
"""

import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

import numpy as np
from common import netlist_of_nots, print_heading, print_row, random_circuit, timed

from netgen import analysis, formats, jit, passes
from netgen.netlist import Kind, Wire
from netgen.optimiser.rotation_merging import merge_rotations
from netgen.passes.scheduling import schedule

SIZES = 100_000, 1_000_000


def one_qubit(count):
    """T, S and H in no order, so that little cancels."""
    netlist = netlist_of_nots(np.zeros((count, 3), dtype=int), np.ones(count, dtype=int), 1)
    kinds = np.random.default_rng(0).choice([Kind.T, Kind.S, Kind.H], count).astype(np.uint8)
    return replace(netlist, gates=replace(netlist.gates, kinds=kinds))


def one_target(count):
    """Toffolis that all commute."""
    rows = random_circuit(3 * count, 2000).gates
    rows = rows.take(np.flatnonzero(rows.sizes() > 1)[:count])
    pairs = np.column_stack([rows.operands[rows.offsets[:-1]], rows.last_operands()])
    return netlist_of_nots(np.insert(pairs, 2, 2000, axis=1), np.full(count, 3), 2001)


def with_ancillas(netlist):
    half = len(netlist.wires) // 2
    ancillas = tuple(Wire.clean(wire.name) for wire in netlist.wires[half:])
    return replace(netlist, wires=netlist.wires[:half] + ancillas)


SHAPES = {
    "random gates": random_circuit,
    "one qubit": one_qubit,
    "commuting gates": one_target,
    "2,000 qubits": partial(random_circuit, wires=2000),
}


def pass_jobs(netlist):
    """Yield each linear pass's name, and a function that prepares a call of it."""

    @cache
    def lowered():
        """The passes on phases get as many gates, from the start of the lowered circuit."""
        whole = passes.lower(netlist, "clifford+t")
        return replace(whole, gates=whole.gates.slice(0, len(netlist.gates)), blocks=())

    for transform in (passes.merge_nots, passes.cancel, passes.pair_toffolis, schedule):
        yield transform.__name__, partial(partial, transform, netlist)
    for transform in (passes.fold_phases, merge_rotations, passes.fuse_one_qubit_gates):
        yield transform.__name__, lambda transform=transform: partial(transform, lowered())
    yield "reuse_ancillas", lambda: lambda: passes.reuse_ancillas(with_ancillas(netlist))
    yield "lower", lambda: partial(passes.lower, netlist, "clifford+t")
    yield "optimize", lambda: partial(passes.optimize, netlist, "clifford+t", effort="low")


def file_jobs(netlist, folder):
    """Yield the same for each writer and reader, and for `stats`."""

    def reader(path):
        formats.write(netlist, path)
        return partial(formats.read, path)

    for suffix in (".real", ".tfc", ".qc", ".qasm", ".qasm3", ".v"):
        if netlist.is_classical or suffix in (".qc", ".qasm", ".qasm3"):
            path = folder / f"circuit{suffix}"
            yield f"write {suffix}", partial(partial, formats.write, netlist, path)
            yield f"read {suffix}", partial(reader, path)
    yield "stats", partial(partial, analysis.stats, netlist)


def cpu_time(work):
    """The first call may load a kernel, so the best of three counts."""
    return timed(work, 3, time.process_time)[0]


def time_and_memory(work):
    seconds = cpu_time(work)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def measurements(jobs, measure):
    """Return, for each job's name and each shape, what `measure` gives at the two sizes."""
    results = {}
    with jit.forced("compiled"):
        for shape, make in SHAPES.items():
            for size in SIZES:
                for name, prepare in jobs(make(size)):
                    results.setdefault(name, {}).setdefault(shape, []).append(measure(prepare()))
    return results


def main(words):
    with tempfile.TemporaryDirectory() as scratch:

        def jobs(netlist):
            every = (*file_jobs(netlist, Path(scratch)), *pass_jobs(netlist))
            return [job for job in every if not words or any(word in job[0] for word in words)]

        results = measurements(jobs, time_and_memory)
    print_heading("Work", *SHAPES)
    for name, by_shape in results.items():
        cells = {
            shape: f"{large[0] / small[0]:.0f}, {large[1] / small[1]:.0f} ({large[0]:.2f} s)"
            for shape, (small, large) in by_shape.items()
        }
        print_row(name, *(cells.get(shape, "") for shape in SHAPES))


if __name__ == "__main__":
    main(sys.argv[1:])
