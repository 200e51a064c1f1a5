"""Schumacher compression: the function f, circuits for it, and sources to compress."""

from netgen.schumacher.builds import build
from netgen.schumacher.cross_check import check
from netgen.schumacher.designs import Design, least_qubits
from netgen.schumacher.outputs import Built, Output
from netgen.schumacher.reference import f, f_inverse
from netgen.schumacher.source import Compression, Source
from netgen.schumacher.spec import build_spec
from netgen.schumacher.step_proof import prove
from netgen.schumacher.sweeps import sweep

__all__ = [
    "Built",
    "Compression",
    "Design",
    "Output",
    "Source",
    "build",
    "build_spec",
    "check",
    "f",
    "f_inverse",
    "least_qubits",
    "prove",
    "sweep",
]
