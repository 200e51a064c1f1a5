"""Find inputs that fire the widest gates of a circuit, where a fault on one input would hide.

Strings of every weight are run up to the gate, its controls are set, and the gates before it are
undone. That gives a proper input whenever the ancillas come back to 0.
"""

import numpy as np

from netgen.lifting import lift
from netgen.netlist import Kind, Netlist
from netgen.netlist.gates import wire_of
from netgen.netlist.substitute import expand_composites
from netgen.simulation.bitsliced import States, apply_nots, from_slices, to_slices

_FEWEST_OPERANDS, _MOST_GATES = 8, 16
_INPUTS_PER_GATE = 8


def firing_inputs(netlist: Netlist, n: int, starts: States) -> list[int]:
    """Return inputs of n bits that fire wide gates of the circuit, once it is lifted."""
    gates = expand_composites(lift(netlist, use_ancillas=True).netlist).gates
    sizes, is_not, found = gates.sizes(), gates.kinds == Kind.X, list[int]()
    widest = np.argsort(-sizes, kind="stable")[:_MOST_GATES]
    for index in widest[sizes[widest] >= _FEWEST_OPERANDS].tolist():
        gate, before = gates[index], gates.take(np.flatnonzero(is_not[:index]))
        for target in (~gate.targets[-1], gate.targets[-1]):
            slices = to_slices(starts, len(netlist.wires))
            apply_nots(before, slices)
            for control in gate.controls if is_not[index] else (*gate.controls, target):
                slices[wire_of(control)] = 0 if control < 0 else ~np.uint64(0)
            apply_nots(before.inverse(), slices)
            proper = [state for state in {*from_slices(slices, len(starts))} if not state >> n]
            found += proper[:_INPUTS_PER_GATE]
    return found
