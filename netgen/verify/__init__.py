"""Simulation, comparison and proof."""

from netgen.verify.check import Check, Counterexample
from netgen.verify.comparison import compare
from netgen.verify.matching import Matching
from netgen.verify.proof import prove
from netgen.verify.rewrites import convert, optimize_file
from netgen.verify.round_trip import export
from netgen.verify.single_input import simulate
from netgen.verify.table import compare_with_table

__all__ = [
    "Check",
    "Counterexample",
    "Matching",
    "compare",
    "compare_with_table",
    "convert",
    "export",
    "optimize_file",
    "prove",
    "simulate",
]
