"""Verdicts: whether a circuit equals its reference, by simulation or by proof.

Every check makes a `question`, which the `driver` settles with the table in `methods`. The makers
of questions are `matching` for two circuits, `logic_question`, `registers` and `cases`.
"""

from netgen.public_names import late_importer, late_names
from netgen.verify.comparison import compare, prove
from netgen.verify.functions import compare_with_table
from netgen.verify.matching import Matching
from netgen.verify.verdict import Check, Counterexample

__getattr__ = late_importer(__name__)
__all__ = ["Check", "Counterexample", "Matching", "compare", "compare_with_table", "prove"]
__all__ += late_names(__name__)
