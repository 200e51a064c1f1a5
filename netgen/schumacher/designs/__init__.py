"""From a choice of design for f to its circuit.

`design` holds the choice, and `sizes` the numbers of qubits that it allows. `budgets` writes the
circuits that fit, `variants` runs the passes on them, and `choice` keeps the cheapest by `costs`.
`partial` is for the circuits that rank only some strings.
"""

from netgen.schumacher.designs.design import DESIGNS, Design, function_of
from netgen.schumacher.designs.sizes import least_qubits

__all__ = ["DESIGNS", "Design", "function_of", "least_qubits"]
