"""Cancel inverse pairs across the gates that commute with them, in linear time.

On each wire, neighbouring gates that commute with the same Pauli form a run. Two gates can be
brought together exactly when they share a run on every wire, which a hash table can look up.
"""

import numpy as np
from numpy.typing import NDArray

from netgen.jit import kernel
from netgen.netlist import Kind, Netlist
from netgen.netlist.arrays import Indices
from netgen.netlist.kinds import INVERSES, NO_AXIS, TARGET_COUNTS, Z_AXIS

_U, _SWAP, _MEASURE = int(Kind.U), int(Kind.SWAP), int(Kind.MEASURE)
_SPREAD = 0x2545F4914F6CDD1D


def cancel(netlist: Netlist, within_steps: bool = False) -> Netlist:
    """With `within_steps`, each top-level statement keeps its own meaning."""
    gates = netlist.gates
    fences = [step.stop for step in netlist.steps()] if within_steps else [len(gates)]
    alive = _survivors(
        gates.kinds,
        gates.offsets,
        gates.operands,
        gates.axes(),
        len(netlist.wires),
        np.array(fences, dtype=np.int64),
    )
    if alive.all():
        return netlist
    kept = np.flatnonzero(alive)
    return netlist.rewritten(gates.take(kept), kept)


@kernel
def _survivors(
    kinds: NDArray[np.uint8],
    offsets: Indices,
    operands: NDArray[np.int32],
    axes: NDArray[np.uint8],
    wire_count: int,
    fences: Indices,
) -> NDArray[np.bool_]:
    # A run is named by the operand slot that opened it.
    run_axis, run_size = np.empty(len(operands), np.uint8), np.empty(len(operands), np.int32)
    run_before, run_of = np.empty(len(operands), np.int32), np.empty(len(operands), np.int32)
    open_run = np.full(wire_count, -1, np.int32)
    role_on, seen_in = np.zeros(wire_count, np.int64), np.full(wire_count, -1, np.int64)
    # The table is small enough to stay in cache, so a bucket may lose a partner very far back.
    bucket_mask = (1 << 16) - 1
    newest, older = np.full(bucket_mask + 1, -1, np.int32), np.empty(len(kinds), np.int32)
    alive = np.ones(len(kinds), np.bool_)
    fence = step_start = 0

    for gate in range(len(kinds)):
        while gate >= fences[fence]:
            step_start, fence = fences[fence], fence + 1
        kind, start, stop = kinds[gate], offsets[gate], offsets[gate + 1]
        can_cancel = kind != _U and kind != _MEASURE
        fits, key = can_cancel, 0
        for slot in range(start, stop):
            wire, role = _wire(operands[slot]), _role(kind, axes[gate], operands[slot], stop - slot)
            role_on[wire], seen_in[wire] = role, gate
            run = open_run[wire]
            fits = fits and run >= 0 and run_axis[run] == (Z_AXIS if role < 2 else axes[gate])
            key += _scatter(8 * run + role)

        partner = -1
        if fits:
            bucket = _scatter(key + INVERSES[kind]) & bucket_mask
            other, newer = newest[bucket], -1
            for _ in range(8):
                if other < step_start:
                    break
                end = offsets[other + 1]
                matches = kinds[other] == INVERSES[kind] and end - offsets[other] == stop - start
                for slot in range(offsets[other], end if matches else 0):
                    wire = _wire(operands[slot])
                    role = _role(kinds[other], axes[other], operands[slot], end - slot)
                    if (
                        seen_in[wire] != gate
                        or role_on[wire] != role
                        or run_of[slot] != open_run[wire]
                    ):
                        matches = False
                if matches:
                    partner = other
                    if newer < 0:
                        newest[bucket] = older[other]
                    else:
                        older[newer] = older[other]
                    break
                newer, other = other, older[other]

        key = 0
        for slot in range(start, stop):
            wire = _wire(operands[slot])
            run, axis = open_run[wire], Z_AXIS if role_on[wire] < 2 else axes[gate]
            if partner >= 0:
                run_size[run] -= 1
                if run_size[run] == 0:  # The run before it is open again, so pairs can nest.
                    open_run[wire] = run_before[run]
                continue
            if run < 0 or axis == NO_AXIS or run_axis[run] != axis:
                run_axis[slot], run_size[slot], run_before[slot] = axis, 0, run
                run = open_run[wire] = slot
            run_of[slot] = run
            run_size[run] += 1
            key += _scatter(8 * run + role_on[wire])
        if partner >= 0:
            alive[gate] = alive[partner] = False
        elif can_cancel:
            bucket = _scatter(key + kind) & bucket_mask
            older[gate], newest[bucket] = newest[bucket], gate
    return alive


@kernel
def _wire(operand: int) -> int:
    return operand if operand >= 0 else ~operand


@kernel
def _role(kind: int, axis: int, operand: int, from_end: int) -> int:
    """0 and 1 are controls by polarity; a phase gate's target acts as one. Targets count from 2."""
    if from_end > TARGET_COUNTS[kind] or axis == Z_AXIS:
        return 1 if operand >= 0 else 0
    return 2 if kind == _SWAP else 1 + from_end


@kernel
def _scatter(value: int) -> int:
    value = (value + 1) * _SPREAD
    return (value ^ (value >> 29)) * _SPREAD >> 20
