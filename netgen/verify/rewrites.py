"""File to file: convert or optimise, and write the result only once it is checked."""

import os
from pathlib import Path
from typing import NamedTuple

import numpy as np

from netgen.errors import FileError, NetgenError
from netgen.formats.registry import format_of, read
from netgen.netlist import Kind, Netlist
from netgen.passes.assume import drop_garbage, propagate_constants
from netgen.passes.inverses import cancel
from netgen.passes.lowering import lower_to_nots
from netgen.passes.pipeline import Optimized, share_ancillas
from netgen.passes.search import optimize
from netgen.staging import staged_file
from netgen.verify.check import Check
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.round_trip import write_checked

FilePath = str | os.PathLike[str]


class Rewritten(NamedTuple):
    before: Netlist
    after: Netlist
    """As read back from the file."""
    optimized: Optimized
    check: Check


def convert(source: FilePath, target: FilePath) -> Check:
    format_of(target)
    with staged_file(target) as scratch:
        netlist = read(source)
        return write_checked(_fitted(netlist, target), scratch, netlist)[1]


def optimize_file(
    source: FilePath,
    target: FilePath,
    gates: str = "toffoli",
    ancillas: int = 0,
    *,
    use_constants: bool = False,
    use_garbage: bool = False,
    reuse_ancillas: bool = False,
) -> Rewritten:
    """Without the last three options, the result acts as the source does on every line."""
    if gates != "toffoli" and not format_of(target).holds_phases:
        raise FileError(target, None, f"cannot hold {gates} gates; write .qasm instead")
    with staged_file(target) as scratch:
        original = read(source)
        trusting = Optimized(_fitted(original, target))
        if use_constants:
            trusting = trusting.then("propagate constants", propagate_constants)
        if use_garbage:
            trusting = trusting.then("drop garbage", drop_garbage)
        if reuse_ancillas:
            trusting = share_ancillas(_with_ancillas_last(trusting))
        how = Matching(
            use_constants=use_constants, use_garbage=use_garbage, use_ancillas=reuse_ancillas
        )
        first = compare(trusting.netlist, original, how).require(Path(target).name)
        result = optimize(trusting.netlist, gates, ancillas)
        reading, check = write_checked(result.netlist, scratch, trusting.netlist)
    weaker = max(
        check, first, key=lambda each: ("proved", "all inputs", "samples").index(each.strength)
    )
    return Rewritten(
        original, reading, Optimized(result.netlist, trusting.records + result.records), weaker
    )


def _fitted(netlist: Netlist, target: FilePath) -> Netlist:
    """A Toffoli spelt H, CCZ, H, as in .qc files, can go into a format without phases."""
    kinds = netlist.gates.kinds
    if format_of(target).holds_phases or not np.isin(kinds, (Kind.X, Kind.Z, Kind.H)).all():
        return netlist
    recovered = netlist if netlist.is_classical else cancel(lower_to_nots(netlist))
    return recovered if recovered.is_classical else netlist


def _with_ancillas_last(start: Optimized) -> Optimized:
    netlist = start.netlist
    if netlist.ancillas != tuple(range(netlist.qubits - len(netlist.ancillas), netlist.qubits)):
        raise NetgenError("--reuse-ancillas needs the ancillas to be the last lines; leave it out")
    return start
