"""Fold phases on products of wires, as well as on parities (Amy and Lunderville, arXiv:2410.23493).

Once a Toffoli is lowered, its Hadamards hide the value of its target. So the folding is done
first. A Toffoli is a controlled S on its controls, which takes 3 T gates, and a doubly controlled
-iX, which takes 4 and moves values as the Toffoli does. The controlled S gates can then fold with
any phase on the same value, even if that value was uncomputed and computed again in between.
"""

import numpy as np

from netgen.lowering.gate_sets import lower, lower_to_nots
from netgen.netlist import Gates, Kind, Netlist
from netgen.netlist.counts import is_plain_not
from netgen.netlist.gates import flip, one_qubit
from netgen.netlist.substitute import KEEP, substitute
from netgen.passes.phase_folding import fold_phases

_CONTROLLED_S = [
    *(one_qubit(Kind.T, 0), one_qubit(Kind.T, 1)),
    *(flip(1, 0), one_qubit(Kind.TDG, 1), flip(1, 0)),
]
_CONTROLLED_MINUS_I_X = [
    *(one_qubit(Kind.H, 2), flip(2, 1), one_qubit(Kind.TDG, 2), flip(2, 0), one_qubit(Kind.T, 2)),
    *(flip(2, 1), one_qubit(Kind.TDG, 2), flip(2, 0), one_qubit(Kind.T, 2), one_qubit(Kind.H, 2)),
]


def lower_with_folded_products(netlist: Netlist) -> Netlist:
    """Return the netlist in Clifford+T, with the phases on its Toffolis' controls folded."""
    split = _with_toffolis_as(lower_to_nots(netlist), Gates.of([*_CONTROLLED_S, flip(2, 0, 1)]))
    folded = _with_toffolis_as(fold_phases(split), Gates.of(_CONTROLLED_MINUS_I_X))
    return lower(folded, "clifford+t")


def _with_toffolis_as(netlist: Netlist, pattern: Gates) -> Netlist:
    return substitute(netlist, np.where(is_plain_not(netlist, controls=2), 0, KEEP), [pattern])
