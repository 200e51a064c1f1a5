"""Pair two circuits' classical bits, and settle what their measurements have to agree on.

Bits that both circuits declare must end with the same values. Two allowances are made, and each
becomes an assumption of the verdict. Final measurements that the other circuit lacks are left
out. And if the circuits read a bit from different qubits, as after routing, only the bits count.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netgen.errors import NetgenError
from netgen.netlist import Gate, Kind, Netlist, Wire
from netgen.netlist.kinds import IS_UNITARY
from netgen.netlist.substitute import splice
from netgen.verify.verdict import clause

_NOT_UNITARY = np.flatnonzero(~IS_UNITARY).astype(np.uint8)


class BitPairing(NamedTuple):
    """The common classical wires, and the index among all wires of each circuit's bits."""

    wires: list[Wire]
    ours: list[int]
    theirs: list[int]
    assumptions: list[str]


class MatchedMeasurements(NamedTuple):
    """The circuits after any allowance, with the fields of the same names in `Question`."""

    circuit: Netlist
    reference: Netlist
    bits: tuple[int, ...]
    measured_only: bool
    assumptions: list[str]


class FinalMeasurement(NamedTuple):
    """An unconditional measurement after which its qubit and its bit are at most measured again."""

    gate: int
    qubit: int
    bit: int


def is_unitary(netlist: Netlist) -> bool:
    """Return whether the circuit neither measures nor resets."""
    return not any(kind in netlist.gates.kinds for kind in _NOT_UNITARY)


def bit_name(wire: Wire) -> str:
    """Return a classical wire's name, as its file wrote it if that is known."""
    return "{}[{}]".format(*wire.register) if wire.register else wire.name


def pair_bits(circuit: Netlist, reference: Netlist, qubits: int) -> BitPairing:
    """Pair bits by name if one circuit has all the names of the other, and else by position."""
    ours, theirs = (each.wires[each.qubits :] for each in (circuit, reference))
    index_of = {bit_name(wire): index for index, wire in enumerate(ours)}
    names = [bit_name(wire) for wire in theirs]
    is_named = len(index_of) == len(ours) and len(set(names)) == len(names)
    said = []
    if is_named and (index_of.keys() <= set(names) or index_of.keys() >= set(names)):
        places = [index_of.setdefault(name, len(index_of)) for name in names]
        if any(place != index and place < len(ours) for index, place in enumerate(places)):
            said.append("bits are matched by name")
    elif len(ours) != len(theirs) and (
        bool(final_measurements(circuit)) != bool(final_measurements(reference))
    ):
        # One's bits steer its own gates and the other's hold its result, so they are unrelated.
        places = list(range(len(ours), len(ours) + len(theirs)))
    else:
        places = list(range(len(theirs)))
        said.append("bits are matched by position")
    wires = [*ours, *(wire for wire, at in zip(theirs, places, strict=True) if at >= len(ours))]
    own = [qubits + index for index in range(len(ours))]
    return BitPairing(wires, own, [qubits + place for place in places], said)


def match_measurements(
    circuit: Netlist, reference: Netlist, pairing: BitPairing, strict: bool, measured_only: bool
) -> MatchedMeasurements:
    """Choose the bits to compare, for two circuits that are on common wires."""
    sides, wires = [circuit, reference], circuit.wires
    common = set(pairing.ours) & set(pairing.theirs)
    finals, written = list(map(final_measurements, sides)), list(map(written_bits, sides))
    left_out: set[int] = set()
    if strict:
        common |= {final.bit for side in finals for final in side}
    else:
        common = common if all(written) else set()
        for own, other in ((0, 1), (1, 0)):
            lacking = [
                final
                for final in finals[own]
                if final.bit not in common or not (finals[other] or final.bit in written[other])
            ]
            sides[own] = without_finals(sides[own], lacking)
            left_out |= {final.bit for final in lacking}
    bits = tuple(sorted((common - left_out) & (written[0] | written[1])))
    if measured_only and not bits:
        raise NetgenError("the circuits measure into no common bit; leave out --measured-only")
    ours, theirs = map(readout_of, finals)
    is_routed = any(ours[bit] != theirs[bit] for bit in bits if bit in ours and bit in theirs)
    measured_only = measured_only or (is_routed and not strict)

    said = list(pairing.assumptions) if bits else []
    if measured_only:
        said.append("only what they measure is compared, not the qubits' final state")
    if left_out:
        names = [bit_name(wires[bit]) for bit in sorted(left_out)]
        lacks = "which the other circuit lacks, are left out"
        said.append(clause("the final measurements into", names, lacks, lacks, ","))
    if ignored := sorted((written[0] | written[1]) - left_out - set(bits)):
        names = [bit_name(wires[bit]) for bit in ignored]
        said.append(clause("the outcomes in", names, "are not compared", "are not compared"))
    circuit, reference = map(without_idle_bits, sides)
    return MatchedMeasurements(circuit, reference, bits, measured_only, said)


def final_measurements(netlist: Netlist) -> list[FinalMeasurement]:
    """Return, in order, the measurements that could all be moved to the circuit's very end."""
    gates = netlist.gates
    is_plain = gates.kinds == Kind.MEASURE
    if not is_plain.any():
        return []
    is_plain &= gates.sizes() == 2
    owners, last_use = gates.owners(), np.full(len(netlist.wires), -1)
    np.maximum.at(last_use, gates.wires(), np.where(is_plain[owners], -1, owners))
    indices = np.flatnonzero(is_plain)
    qubits, bits = gates.take(indices).operands.reshape(-1, 2).T
    # A measurement that is not final keeps earlier writes of its bit from moving past it.
    np.maximum.at(last_use, bits, np.where(last_use[qubits] > indices, indices, -1))
    is_final = (last_use[qubits] < indices) & (last_use[bits] < indices)
    rows = np.column_stack([indices, qubits, bits])[is_final]
    return [FinalMeasurement(*row) for row in rows.tolist()]


def readout_of(finals: Collection[FinalMeasurement]) -> dict[int, int]:
    """Return the qubit whose value each bit ends with."""
    return {final.bit: final.qubit for final in finals}


def without_finals(netlist: Netlist, finals: Collection[FinalMeasurement]) -> Netlist:
    """Return the circuit without these of its final measurements."""
    if not finals:
        return netlist
    kept = np.delete(np.arange(len(netlist.gates)), [final.gate for final in finals])
    return netlist.rewritten(netlist.gates.take(kept), kept)


def without_idle_bits(netlist: Netlist) -> Netlist:
    """Drop the classical wires of a unitary circuit, whose conditions all read 0."""
    qubits = netlist.qubits
    if qubits == len(netlist.wires) or not is_unitary(netlist):
        return netlist
    indices = np.flatnonzero(netlist.quantum_controls() < netlist.gates.control_counts())
    resolved = (_with_bits_at_0(gate, qubits) for gate in netlist.gates.take(indices))
    return replace(splice(netlist, indices, resolved), wires=netlist.wires[:qubits])


def _with_bits_at_0(gate: Gate, qubits: int) -> list[Gate]:
    if any(control >= qubits for control in gate.controls):
        return []
    return [gate._replace(controls=tuple(c for c in gate.controls if ~c < qubits))]


def written_bits(netlist: Netlist) -> set[int]:
    """Return the classical wires that some measurement writes."""
    gates = netlist.gates
    ends = gates.offsets[1:][gates.kinds == Kind.MEASURE]
    return set(gates.operands[ends - 1].tolist())
