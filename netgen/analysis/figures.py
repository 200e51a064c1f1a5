"""The figures that `stats` reports.

Every figure is counted from the gates, with array operations. The gates are also summed by the
names of their blocks, which gives the cost of each statement and subroutine. docs/analysis.md
defines each figure.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netgen import progress
from netgen.analysis.depth import critical_path, depth
from netgen.analysis.lifetimes import Lifetimes, ancilla_lifetimes, constant_lines
from netgen.netlist import Kind, Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.counts import IS_T, Tally, counts_of, shapes, toffoli_weight, total_quantum_cost
from netgen.netlist.kinds import KINDS
from netgen.netlist.substitute import expand_composites
from netgen.passes.toffoli_pairing import find_pairs, toffoli_indices

UNNAMED = "(unnamed)"
TITLES = {
    "qubits": "qubits",
    "ancillas": "ancillas",
    "peak_ancillas": "ancillas at peak",
    "gates": "gates",
    "toffoli": "Toffolis",
    "paired_toffoli": "paired Toffolis",
    "unpaired_toffoli": "unpaired Toffolis",
    "cx": "CNOTs",
    "t": "T gates",
    "measurements": "measurements",
    "depth": "depth",
    "toffoli_depth": "Toffoli depth",
    "t_depth": "T depth",
    "quantum_cost": "quantum cost",
    "qubits_times_depth": "qubits times depth",
}
PAIRED_NOTE = (
    "Two Toffolis are paired if the second undoes the first. Their relative phases cancel, so each "
    "can be lowered to 3 CNOTs or 4 T gates instead of 6 or 7."
)
_ALWAYS_SHOWN = ("qubits", "gates", "depth")
_KIND_NAMED = {info.name: kind for kind, info in KINDS.items()}
PRICED = {Kind.V, Kind.VDG, *(kind for kind, info in KINDS.items() if info.classical)}
"""The kinds of gate that RevLib gives a quantum cost."""


@dataclass(frozen=True)
class Cost:
    """What a statement or subroutine adds up to. `depth` is its share of the critical path."""

    name: str
    gates: int
    toffoli: int
    cx: int
    t: int
    depth: int


@dataclass(frozen=True)
class Stats:
    """The figures of one netlist. docs/analysis.md defines each."""

    qubits: int
    ancillas: int
    peak_ancillas: int
    gates: int
    toffoli: int
    paired_toffoli: int
    unpaired_toffoli: int
    cx: int
    t: int
    measurements: int
    depth: int
    toffoli_depth: int
    t_depth: int
    quantum_cost: int
    qubits_times_depth: int
    gates_by_kind: dict[str, int]
    statements: list[Cost]
    subroutines: list[Cost]
    critical_path: list[tuple[str, int]]
    """The statements that the longest chain passes through, with its length in each."""

    def as_dict(self) -> dict[str, Any]:
        """Return every field as plain data, ready for JSON."""
        return asdict(self)

    def totals(self) -> dict[str, int]:
        """Return the figures that are single numbers, by name."""
        return {name: value for name, value in vars(self).items() if isinstance(value, int)}

    def meaningful_totals(self) -> dict[str, int]:
        """Return the totals, less those that would mislead for this circuit's kinds of gates.

        The T figures are left out if there are rotations, which can hide any number of T gates.
        The quantum cost is left out unless RevLib prices every gate.
        """
        kinds = {_KIND_NAMED[re.sub(r"^c[0-9]+|^c+", "", name)] for name in self.gates_by_kind}
        hidden = ["t", "t_depth"] if Kind.U in kinds else []
        if kinds - PRICED:
            hidden.append("quantum_cost")
        return {name: value for name, value in self.totals().items() if name not in hidden}

    def shown_totals(self) -> dict[str, int]:
        """Return the meaningful totals that a summary shows, which omits those that are 0."""
        totals = self.meaningful_totals().items()
        return {name: value for name, value in totals if value or name in _ALWAYS_SHOWN}


def stats(netlist: Netlist) -> Stats:
    """Count a circuit's qubits, gates, depth and cost.

    Args:
        netlist: Any circuit.

    Returns:
        The figures, all counted from the gates.
    """
    return stats_and_lifetimes(netlist)[0]


@progress.step("counting")
def stats_and_lifetimes(netlist: Netlist) -> tuple[Stats, Lifetimes]:
    """Return the figures, and the ancilla lifetimes that the peak was taken from."""
    tally, path = shapes(netlist), critical_path(netlist)
    counts, weights = counts_of(netlist, tally), _weights(netlist, tally, path)
    paired = counts.paired + 2 * _pair_count(netlist, tally)
    lifetimes = ancilla_lifetimes(netlist)
    live = lifetimes.live_counts(len(netlist.gates))
    by_kind = Counter[str]()
    for shape, amount in sorted(tally.items()):
        by_kind[gate_name(*shape)] += amount
    figures = Stats(
        qubits=counts.qubits,
        ancillas=len(constant_lines(netlist)),
        peak_ancillas=int(live.max(initial=0)),
        gates=counts.gates,
        toffoli=counts.toffoli,
        paired_toffoli=paired,
        unpaired_toffoli=counts.toffoli - paired,
        cx=counts.cx,
        t=counts.t,
        measurements=tally.get((Kind.MEASURE, 0), 0),
        depth=len(path),
        toffoli_depth=depth(netlist, weights["toffoli"] > 0),
        t_depth=depth(netlist, weights["t"] > 0),
        quantum_cost=total_quantum_cost(tally, counts.qubits),
        qubits_times_depth=counts.qubits * len(path),
        gates_by_kind=dict(by_kind),
        statements=_costs(netlist, weights, lambda names: names[0]),
        subroutines=_costs(netlist, weights, lambda names: names[-1]),
        critical_path=_along(netlist, path),
    )
    return figures, lifetimes


def marked_lines(netlist: Netlist) -> dict[str, int]:
    """Return how many qubits start at a constant, and how many end as garbage."""
    garbage = sum(wire.garbage for wire in netlist.wires[: netlist.qubits])
    return {"constants": len(constant_lines(netlist)), "garbage": garbage}


def gate_name(kind: Kind, controls: int) -> str:
    """Return a name such as "ccx", or "c5x" for five controls."""
    return ("c" * controls if controls < 3 else f"c{controls}") + KINDS[kind].name


def _pair_count(netlist: Netlist, tally: Tally) -> int:
    if not any(toffoli_weight(*shape) for shape in tally):
        return 0
    expanded = expand_composites(netlist, (Kind.SWAP, Kind.PERES, Kind.PERES_DG))
    return len(find_pairs(expanded, toffoli_indices(expanded)).first)


def _weights(netlist: Netlist, tally: Tally, path: Indices) -> dict[str, NDArray[Any]]:
    """What each gate adds to each column of a `Cost`."""
    kinds, controls = netlist.gates.kinds, netlist.quantum_controls()
    toffolis = np.zeros((len(Kind), int(controls.max(initial=0)) + 1), dtype=np.int32)
    for shape in tally:
        toffolis[shape] = toffoli_weight(*shape)
    return {
        "gates": np.ones(len(kinds), dtype=np.int8),
        "toffoli": toffolis[kinds, controls],
        "cx": (kinds == Kind.X) & (controls == 1),
        "t": IS_T[kinds] & (controls == 0),
        "depth": np.bincount(path, minlength=len(kinds)) > 0,
    }


def _costs(
    netlist: Netlist, weights: dict[str, NDArray[Any]], name_of: Callable[[tuple[str, ...]], str]
) -> list[Cost]:
    """Sum over the blocks that share a name, in order of first appearance."""
    blocks = [block for block in netlist.blocks if block.stop > block.start]
    if not blocks:
        return []
    names: dict[str, int] = {}
    groups = [names.setdefault(name_of(block.path or (UNNAMED,)), len(names)) for block in blocks]
    starts = [block.start for block in blocks]
    sums = [
        np.bincount(groups, np.add.reduceat(column, starts, dtype=np.int64))
        for column in weights.values()
    ]
    return [Cost(name, *(int(column[index]) for column in sums)) for name, index in names.items()]


def _along(netlist: Netlist, path: Indices) -> list[tuple[str, int]]:
    steps = netlist.steps()
    lengths = np.diff(np.searchsorted(path, [0, *(step.stop for step in steps)])).tolist()
    return [
        ((step.path or (UNNAMED,))[0], length)
        for step, length in zip(steps, lengths, strict=True)
        if length
    ]
