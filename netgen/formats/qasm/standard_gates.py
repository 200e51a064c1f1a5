"""Rewrite a netlist in the gates that each version of OpenQASM can name.

OpenQASM 2 gets only gates of the original qelib1.inc, which every reader knows. A classical
circuit stays classical: a NOT with many controls becomes Toffolis that borrow idle qubits.
OpenQASM 3 has modifiers for any number of controls of either polarity, so little changes there.
"""

import math
from dataclasses import replace

import numpy as np

from netgen.formats.qasm.whole_registers import with_conditions_on_whole_registers
from netgen.lowering.controlled_gates import in_terms_of_nots
from netgen.lowering.gate_sets import borrowing_toffolis, rewrite
from netgen.lowering.multi_controlled import controlled_phase, in_x_basis
from netgen.lowering.polarity import positive_controls
from netgen.netlist import Gate, Kind, Netlist
from netgen.netlist.substitute import expand_composites

_HAS_CONTROLLED_FORM = np.array([kind in (Kind.Y, Kind.Z, Kind.H) for kind in Kind])
_IS_ROOT_OF_NOT = np.array([kind in (Kind.V, Kind.VDG) for kind in Kind])


def fit_version_2(netlist: Netlist) -> Netlist:
    """Return an equal netlist of qelib1.inc's gates, and NOTs controlled by every other qubit.

    Each of its conditions tests one whole register, as OpenQASM 2 requires.
    """
    netlist = positive_controls(expand_composites(with_conditions_on_whole_registers(netlist)))
    gates, controls = netlist.gates, netlist.quantum_controls()
    has_name = (gates.kinds == Kind.X) | ((controls == 0) & ~_IS_ROOT_OF_NOT[gates.kinds])
    has_name |= (controls == 1) & _HAS_CONTROLLED_FORM[gates.kinds]
    if len(gates.angles):
        has_name |= (controls == 1) & (gates.kinds == Kind.U) & ~gates.angles[:, :2].any(axis=1)
    netlist = rewrite(netlist, ~has_name, in_terms_of_nots)
    controls = netlist.quantum_controls()
    return rewrite(netlist, (controls > 2) & (controls < netlist.qubits - 1), borrowing_toffolis)


def fit_version_3(netlist: Netlist) -> Netlist:
    """Return an equal netlist of stdgates.inc's gates, with negative controls listed first."""
    netlist = expand_composites(netlist, (Kind.PERES, Kind.PERES_DG, Kind.RCCX))
    gates = netlist.gates
    if len(gates.angles) and (gates.operands < 0).any():
        # Tools disagree on `ctrl @ u3`, so the writer uses `cu`, whose control fires on 1.
        is_positive = (gates.operands >= 0) & (gates.operands < netlist.qubits)
        lacks_control = np.add.reduceat(is_positive, gates.offsets[:-1], dtype=np.int64) == 1
        is_u3 = (gates.kinds == Kind.U) & gates.angles[:, :2].any(axis=1)
        if (is_u3 & lacks_control & (netlist.quantum_controls() > 0)).any():
            netlist = positive_controls(netlist)
    gates = netlist.gates
    if not (gates.operands < 0).any():
        return netlist
    order = np.argsort(2 * gates.owners() + (gates.operands >= 0), kind="stable")
    return replace(netlist, gates=replace(gates, operands=gates.operands[order]))


def spanning_not(controls: int) -> list[Gate]:
    """Return the body of `mcxK`: a NOT with no qubit to borrow, which therefore needs rotations."""
    wires = range(controls + 1)
    body = Netlist.of(len(wires), in_x_basis(controls, controlled_phase(wires, math.pi, ())))
    return list(fit_version_2(body).gates)
