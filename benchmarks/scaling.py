"""How time and memory grow from 100,000 gates to 1,000,000.  python benchmarks/scaling.py

Each cell is the growth in time, then in peak memory. Linear is 10.
"""

import tempfile
import tracemalloc
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from common import netlist_of_nots, print_heading, print_row, random_circuit, timed

from netgen import analysis, formats, passes
from netgen.netlist import Kind, Wire


def one_wire(count):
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
    "random": random_circuit,
    "one wire": one_wire,
    "all commute": one_target,
    "2,000 wires": partial(random_circuit, wires=2000),
}


def jobs(netlist, folder):
    """Each job is made just before it runs, so that a reader finds its writer's file."""
    for suffix in (".real", ".tfc", ".qc", ".qasm", ".qasm3", ".v"):
        if netlist.is_classical or suffix in (".qc", ".qasm", ".qasm3"):
            yield f"write {suffix}", partial(formats.write, netlist, folder / f"c{suffix}")
            yield f"read {suffix}", partial(formats.read, folder / f"c{suffix}")
    for name in ("merge_nots", "cancel", "pair_toffolis", "fold_phases", "fuse_one_qubit_gates"):
        yield name, partial(getattr(passes, name), netlist)
    yield "reuse_ancillas", lambda: passes.reuse_ancillas(with_ancillas(netlist))
    yield "lower", partial(passes.lower, netlist, "cx")
    yield "optimize to cx", partial(passes.optimize, netlist, "cx")
    yield "stats", partial(analysis.stats, netlist)


def measure(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return timed(work)[0], peak


if __name__ == "__main__":
    cells = {}
    with tempfile.TemporaryDirectory() as scratch:
        for shape, make in SHAPES.items():
            small, large = (
                {name: measure(work) for name, work in jobs(make(count), Path(scratch))}
                for count in (100_000, 1_000_000)
            )
            for name, (seconds, peak) in large.items():
                growth = f"{seconds / small[name][0]:.0f}, {peak / small[name][1]:.0f}"
                cells.setdefault(name, {})[shape] = f"{growth} ({seconds:.2f} s)"
    print_heading("Work", *SHAPES)
    for name, by_shape in cells.items():
        print_row(name, *(by_shape.get(shape, "") for shape in SHAPES))
