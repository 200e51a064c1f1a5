"""Passes: each takes a netlist and returns one that does the same."""

from netgen.passes.fold import fold_phases
from netgen.passes.fuse import fuse_one_qubit_gates
from netgen.passes.inverses import cancel
from netgen.passes.lowering import lower
from netgen.passes.measure import erase_by_measurement
from netgen.passes.nots import merge_nots
from netgen.passes.pair import pair_toffolis
from netgen.passes.pipeline import Optimized
from netgen.passes.reuse import reuse_ancillas
from netgen.passes.search import optimize

__all__ = [
    "Optimized",
    "cancel",
    "erase_by_measurement",
    "fold_phases",
    "fuse_one_qubit_gates",
    "lower",
    "merge_nots",
    "optimize",
    "pair_toffolis",
    "reuse_ancillas",
]
