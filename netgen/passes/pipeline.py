"""The usual sequences of linear-time passes, and a record of what each pass did.

Each function takes an `Optimized` and returns it with more passes applied. Builds and the optimiser
both put their routes together from these.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from netgen import progress
from netgen.lowering.gate_sets import lower
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Netlist
from netgen.netlist.counts import Counts, count
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.passes.cancellation import cancel
from netgen.passes.measured_uncomputation import erase_by_measurement
from netgen.passes.not_merging import merge_nots
from netgen.passes.one_qubit_fusion import fuse_one_qubit_gates
from netgen.passes.phase_folding import fold_phases
from netgen.passes.toffoli_pairing import pair_toffolis


@dataclass(frozen=True)
class PassRecord:
    """The name of one pass, and the counts before and after it."""

    name: str
    before: Counts
    after: Counts


@dataclass(frozen=True)
class Optimized:
    """A netlist, and the passes that led to it."""

    netlist: Netlist
    records: tuple[PassRecord, ...] = ()

    def then(self, name: str, transform: Callable[[Netlist], Netlist]) -> "Optimized":
        """Return the result of one more pass, which is recorded under `name`."""
        with progress.step(name):
            result = transform(self.netlist)
            before = self.records[-1].after if self.records else count(self.netlist)
            after = before if result is self.netlist else count(result)
        return Optimized(result, (*self.records, PassRecord(name, before, after)))


def tidy(start: Optimized, within_steps: bool = False) -> Optimized:
    """Merge NOTs and cancel inverses. With `within_steps`, no pair spans two statements."""
    merged = start.then("merge NOTs", merge_nots)
    return merged.then("cancel inverses", partial(cancel, within_steps=within_steps))


def share_ancillas(start: Optimized) -> Optimized:
    """Pack the ancillas onto fewer qubits, as `reuse_ancillas` does."""
    return start.then("reuse ancillas", reuse_ancillas)


def lower_plainly(start: Optimized, gate_set: str, measure: bool = False) -> Optimized:
    """Lower gate by gate. With `measure`, ANDs are first erased by measurement."""
    if measure:
        start = start.then("erase by measurement", erase_by_measurement)
    return start.then(f"lower to {gate_set}", partial(lower, gate_set=gate_set))


def lower_cheaply(start: Optimized, gate_set: str, measure: bool = False) -> Optimized:
    """Pair Toffolis, lower, and clean up. Raises `NetgenError` if a gate cannot be lowered."""
    return clean_up(lower_in_pairs(start, gate_set, measure), gate_set)


def lower_in_pairs(start: Optimized, gate_set: str, measure: bool = False) -> Optimized:
    """Do what `lower_cheaply` does before it cleans up."""
    result = start.then("positive controls", positive_controls)
    if measure:
        result = result.then("erase by measurement", erase_by_measurement)
    return lower_plainly(result.then("pair Toffolis", pair_toffolis), gate_set)


def clean_up(start: Optimized, gate_set: str) -> Optimized:
    """Cancel and fold in a lowered circuit. For "cx", also merge its one-qubit gates."""
    result = start.then("cancel inverses", cancel).then("fold phases", fold_phases)
    result = result.then("cancel inverses", cancel)
    if gate_set == "cx":
        result = result.then("merge one-qubit gates", fuse_one_qubit_gates)
    return result
