"""Merge T gates across Clifford gates (Zhang and Chen, arXiv:1903.12456), in linear time.

Moved back through the Clifford gates before it, each T is a rotation about some Pauli product. Two
rotations about the same product merge into a Clifford gate if every rotation between them commutes
with it. A hash of each product suggests the pairs. The earlier gate's Pauli is then carried
forward exactly, along the wires that it touches, so no merge rests on a hash.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel, kernel_with_work
from netgen.netlist import Gates, Kind, Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.counts import IS_T
from netgen.netlist.kinds import TARGET_COUNTS, X_AXIS, Z_AXIS

Numbers = NDArray[np.int32]
Codes = NDArray[np.uint8]

_X, _Y, _Z, _H = map(int, (Kind.X, Kind.Y, Kind.Z, Kind.H))
_S, _SDG, _T, _TDG = map(int, (Kind.S, Kind.SDG, Kind.T, Kind.TDG))
_IS_CLIFFORD_T = np.isin(np.arange(len(Kind)), [_X, _Y, _Z, _H, _S, _SDG, _T, _TDG])
_CNOT, _OTHER, _REMOVED = range(len(Kind), len(Kind) + 3)
_STEPS_AT_START, _STEPS_PER_GATE = 20_000_000, 200
"""The allowance for carrying Paulis forward. Ordinary circuits use a small part of it."""
_SPREAD = 0x2545F4914F6CDD1D


def merge_rotations(netlist: Netlist) -> Netlist:
    """Return an equal netlist, up to a global phase, with fewer T gates; or else `netlist` itself.

    Gates outside Clifford+T, measurements among them, stay as they are.
    """
    gates, sizes = netlist.gates, netlist.gates.sizes()
    t_count = np.count_nonzero(IS_T[gates.kinds])
    if t_count < 2:
        return netlist
    codes = np.where((sizes == 1) & _IS_CLIFFORD_T[gates.kinds], gates.kinds, np.uint8(_OTHER))
    first_operands = gates.operands[gates.offsets[:-1]]
    is_on_qubit = (first_operands >= 0) & (first_operands < netlist.qubits)
    codes[(sizes == 2) & (gates.kinds == Kind.X) & is_on_qubit] = _CNOT
    wires, width = gates.wires(), len(netlist.wires)
    circuit = gates.offsets, wires, gates.kinds, gates.axes()
    # numpy asks the system for huge pages, which makes large arrays quicker to fill than numba's.
    next_use, older = np.empty(len(wires), np.int32), np.empty(len(codes), np.int32)
    table = np.zeros(1 << (2 * int(t_count)).bit_length(), np.int64)
    _find_next_uses(gates.offsets, wires, width, next_use)
    _merge(codes, circuit, next_use, width, table, older)
    kept = np.flatnonzero(codes != _REMOVED)
    if len(kept) == len(gates):
        return netlist
    kinds = np.where(codes < _CNOT, codes, gates.kinds)
    changed = Gates(kinds, gates.offsets, gates.operands, gates.angles)
    return netlist.rewritten(changed.take(kept), kept)


@kernel
def _find_next_uses(offsets: Indices, wires: Numbers, width: int, next_use: Numbers) -> None:
    """Fill in, for each operand slot, the next gate on its wire."""
    upcoming = np.full(width, len(offsets), np.int32)
    for gate in range(len(offsets) - 2, -1, -1):
        for slot in range(offsets[gate], offsets[gate + 1]):
            next_use[slot] = upcoming[wires[slot]]
        for slot in range(offsets[gate], offsets[gate + 1]):
            upcoming[wires[slot]] = gate


@kernel_with_work(lambda codes, *_: 2 * len(codes))
def _merge(
    codes: Codes,
    circuit: tuple[Indices, Numbers, Codes, Codes],
    next_use: Numbers,
    width: int,
    table: Indices,
    older: Numbers,
) -> None:
    """Rewrite `codes`: the earlier T of a pair is removed, and the later becomes S or nothing."""
    offsets, wires, kinds, axes = circuit
    # Hashes of what X and Z on each wire are at the start. That of a product is their XOR.
    x_hash, z_hash = np.empty(width, np.int64), np.empty(width, np.int64)
    for wire in range(width):
        x_hash[wire], z_hash[wire] = _scatter(-2 * wire - 2), _scatter(-2 * wire - 3)
    # An entry holds the top half of a hash, then 1 + the latest T with it, or 0 if none is left.
    # For each T, `older` holds the one before it with the same hash.
    mask = len(table) - 1
    pauli, support = np.zeros(width, np.uint8), np.empty((2 * width, 2), np.int32)
    allowance = np.full(1, _STEPS_AT_START, np.int64)

    for gate in range(len(codes)):
        start, stop = offsets[gate], offsets[gate + 1]
        wire = wires[stop - 1]
        if int(codes[gate]) in (_T, _TDG):
            tag, place = (z_hash[wire] >> 32) | 1, z_hash[wire] & mask
            while table[place] != 0 and table[place] >> 32 != tag:
                place = (place + 1) & mask
            earlier, sign = (table[place] & 0xFFFFFFFF) - 1, 0
            if earlier >= 0:
                allowance[0] += _STEPS_PER_GATE
                sign = _carry(earlier, gate, codes, circuit, next_use, pauli, support, allowance)
            older[gate], latest = earlier, gate
            if sign != 0:
                doubled = _S if codes[gate] == _T else _SDG
                is_same_way = (codes[gate] == codes[earlier]) == (sign > 0)
                codes[gate], codes[earlier] = doubled if is_same_way else _REMOVED, _REMOVED
                latest = int(older[earlier])
            table[place] = (tag << 32) | (latest + 1)
        code = int(codes[gate])
        if code == _CNOT:
            x_hash[wires[start]] ^= x_hash[wire]
            z_hash[wire] ^= z_hash[wires[start]]
        elif code == _H:
            x_hash[wire], z_hash[wire] = z_hash[wire], x_hash[wire]
        elif code in (_S, _SDG):
            x_hash[wire] ^= z_hash[wire]
        elif code == _OTHER:
            for slot in range(start, stop):
                axis = Z_AXIS if slot < stop - TARGET_COUNTS[kinds[gate]] else int(axes[gate])
                if axis != X_AXIS:
                    x_hash[wires[slot]] = _scatter(2 * slot)
                if axis != Z_AXIS:
                    z_hash[wires[slot]] = _scatter(2 * slot + 1)


@kernel
def _carry(
    source: int,
    goal: int,
    codes: Codes,
    circuit: tuple[Indices, Numbers, Codes, Codes],
    next_use: Numbers,
    pauli: Codes,
    support: Numbers,
    allowance: Indices,
) -> int:
    """Carry the Z of gate `source` to gate `goal`. Return its sign if it is that gate's Z, else 0.

    The Pauli is i^phase times, on each wire, X if bit 0 of `pauli` is set and then Z if bit 1 is.
    `support` lists the wires where it is not the identity, each with its next gate.
    """
    offsets, wires, kinds, axes = circuit
    support[0, 0], support[0, 1] = wires[offsets[source]], next_use[offsets[source]]
    pauli[support[0, 0]] = Z_AXIS
    size, phase, steps, gate, is_blocked = 1, 0, 0, int(support[0, 1]), False
    while gate < goal and not is_blocked:
        code, start, stop = int(codes[gate]), offsets[gate], offsets[gate + 1]
        wire = wires[stop - 1]
        x, z = int(pauli[wire]) & 1, int(pauli[wire]) >> 1
        if code == _CNOT:
            pauli[wire] ^= pauli[wires[start]] & 1
            pauli[wires[start]] ^= 2 * z
        elif code in (_T, _TDG):
            is_blocked = x == 1
        elif code == _H:
            pauli[wire], phase = z + 2 * x, phase + 2 * x * z
        elif code in (_S, _SDG):
            pauli[wire], phase = x + 2 * (z ^ x), phase + (x if code == _S else 3 * x)
        elif code in (_X, _Y, _Z):
            phase += (0 if code == _X else 2 * x) + (0 if code == _Z else 2 * z)
        elif code == _OTHER:
            steps += stop - start
            for slot in range(start, stop):
                axis = Z_AXIS if slot < stop - TARGET_COUNTS[kinds[gate]] else int(axes[gate])
                if pauli[wires[slot]] != 0 and pauli[wires[slot]] != axis:
                    is_blocked = True
        steps += size
        is_blocked = is_blocked or steps > allowance[0]
        kept, following = 0, goal
        for entry in range(size):
            if support[entry, 1] != gate:
                support[kept, 0], support[kept, 1] = support[entry, 0], support[entry, 1]
                kept, following = kept + 1, min(following, int(support[entry, 1]))
        for slot in range(start, stop):
            if pauli[wires[slot]] != 0:
                support[kept, 0], support[kept, 1] = wires[slot], next_use[slot]
                kept, following = kept + 1, min(following, int(next_use[slot]))
        size, gate = kept, following
    arrives = not is_blocked and size == 1 and pauli[wires[offsets[goal]]] == Z_AXIS
    for entry in range(size):
        pauli[support[entry, 0]] = 0
    allowance[0] -= steps
    return 1 - phase % 4 if arrives else 0


@kernel
def _scatter(value: int) -> int:
    spread = (np.int64(value) + 1) * _SPREAD
    spread = (spread ^ (spread >> 29)) * _SPREAD
    return int(spread ^ (spread >> 32))
