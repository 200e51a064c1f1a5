"""Erase ANDs by measurement (Jones 2013; Gidney 2018), which takes no T gate.

A Toffoli that returns its target to 0 is replaced by measuring the target in the X basis. Outcome
1 leaves a sign on the states where both controls are 1, and a CZ takes that away.
"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from netgen.lowering.polarity import positive_controls
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.gates import flip, one_qubit
from netgen.netlist.substitute import splice
from netgen.passes.toffoli_pairing import toffoli_indices
from netgen.simulation.value_hashes import is_constant, split_negation, values_seen


def outcome_wire(beside: Iterable[Wire]) -> Wire:
    """Return a classical bit with a name that no wire or register in `beside` has."""
    taken = set()
    for wire in beside:
        taken.add(wire.register[0] if wire.register else wire.name)
    name = "m"
    while name in taken:
        name += "m"
    return Wire(name, constant=0, classical=True)


def erase_by_measurement(netlist: Netlist, *, keep_toffolis: bool = False) -> Netlist:
    """Return a netlist that acts the same whenever its ancillas start at 0, on every outcome.

    Each AND that is known to end at 0 is measured away, into one added classical bit. Each that is
    known to start at 0 is made with 4 T gates, or with `keep_toffolis` stays a Toffoli.
    """
    netlist = positive_controls(netlist)
    toffolis = toffoli_indices(netlist)
    seen, results = values_seen(netlist, zero=netlist.ancillas)
    before, negated = split_negation(seen[netlist.gates.offsets[toffolis + 1] - 1])
    erases = is_constant(results[toffolis])
    chosen = np.flatnonzero(erases if keep_toffolis else erases | is_constant(before))
    outcome = len(netlist.wires)

    def replacement(gate: Gate, is_erasure: bool, rests_at_one: bool) -> list[Gate]:
        (a, b), (target,) = gate.controls, gate.targets
        if is_erasure:
            steps = [
                one_qubit(Kind.H, target),
                Gate(Kind.MEASURE, (), (target, outcome)),
                Gate(Kind.Z, (outcome, a), (b,)),
                flip(target, outcome),
            ]
        else:
            steps = [Gate(Kind.RCCX, (), (a, b, target)), one_qubit(Kind.SDG, target)]
        return [flip(target), *steps, flip(target)] if rests_at_one else steps

    if erases.any():
        netlist = replace(netlist, wires=(*netlist.wires, outcome_wire(netlist.wires)))
    indices = toffolis[chosen]
    gates = netlist.gates.take(indices)
    return splice(netlist, indices, map(replacement, gates, erases[chosen], negated[chosen]))
