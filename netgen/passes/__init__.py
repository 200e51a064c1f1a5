"""Passes, each of which takes a netlist and returns one that does the same, in linear time."""

from netgen.lowering.gate_sets import lower
from netgen.passes.ancilla_reuse import reuse_ancillas
from netgen.passes.cancellation import cancel
from netgen.passes.measured_uncomputation import erase_by_measurement
from netgen.passes.not_merging import merge_nots
from netgen.passes.one_qubit_fusion import fuse_one_qubit_gates
from netgen.passes.phase_folding import fold_phases
from netgen.passes.pipeline import Optimized
from netgen.passes.toffoli_pairing import pair_toffolis
from netgen.public_names import late_importer, late_names

__getattr__ = late_importer(__name__)
__all__ = [
    "Optimized",
    "cancel",
    "erase_by_measurement",
    "fold_phases",
    "fuse_one_qubit_gates",
    "lower",
    "merge_nots",
    "pair_toffolis",
    "reuse_ancillas",
]
__all__ += late_names(__name__)
