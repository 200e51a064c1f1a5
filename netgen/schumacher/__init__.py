"""The function f of Schumacher compression, its designs, and the proof that they compute it."""

from netgen.public_names import late_importer, late_names
from netgen.schumacher.cross_check import check
from netgen.schumacher.designs import Design, least_qubits
from netgen.schumacher.proof import prove
from netgen.schumacher.reference import f, f_inverse

__getattr__ = late_importer(__name__)
__all__ = ["Design", "check", "f", "f_inverse", "least_qubits", "prove"]
__all__ += late_names(__name__)
