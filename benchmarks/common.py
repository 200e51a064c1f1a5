"""What the benchmarks share: a timer, random circuits, circuits from a folder, and tables."""

import statistics
import sys
import time

import numpy as np

from netgen.errors import NetgenError
from netgen.formats import read
from netgen.jobs.batch import circuit_files
from netgen.netlist import Gates, Netlist
from netgen.netlist.arrays import offsets_of


def timed(work, repeats=1, clock=time.perf_counter):
    """Call `work` several times, and return the best time in seconds and the last result."""
    best = float("inf")
    for _ in range(repeats):
        start = clock()
        result = work()
        best = min(best, clock() - start)
    return best, result


def netlist_of_nots(rows, sizes, wires):
    """Gate i is a NOT on the last `sizes[i]` wires of `rows[i]`, the last being its target."""
    operands = rows[np.arange(3) >= 3 - sizes[:, None]].astype(np.int32)
    gates = Gates(np.zeros(len(sizes), dtype=np.uint8), offsets_of(sizes), operands)
    return Netlist(Netlist.of(wires, []).wires, gates)


def random_circuit(count, wires=128):
    """Return a seeded circuit of x, cx and ccx gates in equal shares."""
    rng = np.random.default_rng(0)
    steps = np.column_stack(
        [rng.integers(wires, size=count), *rng.integers(1, wires // 2, size=(2, count))]
    )
    rows = rng.permuted(np.cumsum(steps, axis=1) % wires, axis=1)
    return netlist_of_nots(rows, rng.integers(1, 4, size=count), wires)


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(*cells):
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells))


def circuits_in(folder, names):
    """Yield the path and circuit of each readable file, or of only those with these names."""
    for path in circuit_files([folder]):
        if names and path.stem not in names:
            continue
        try:
            yield path, read(path)
        except NetgenError as error:
            print(f"left out: {error}", file=sys.stderr)


def print_summary(ratios, times, strengths):
    print(
        f"\n{len(ratios)} circuits: geometric mean {statistics.geometric_mean(ratios):.3f}, "
        f"worst {max(ratios):.3f}; median {statistics.median(times):.1f} s, "
        f"slowest {max(times):.1f} s; checks: {dict(strengths)}"
    )
