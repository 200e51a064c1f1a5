"""Drop the idle lines of a draft, and let the others share qubits, without adding a gate.

A constant line is needed only from a gate that finds it at 0 until it is 0 again, or to the end if
it holds an output or garbage. Those stretches are packed onto the fewest qubits. The gates may be
of any kind.
"""

import heapq
from dataclasses import replace

import numpy as np

from netgen.netlist import Gates, Kind, Netlist, Wire
from netgen.netlist.gates import one_qubit
from netgen.optimiser.fewer_qubits.drafts import inputs_of
from netgen.simulation.value_hashes import values_seen

_ANCILLA = Wire.clean("")


def share_lines(draft: Netlist) -> Netlist:
    """Return a draft with the same gates in the same order, on as few qubits as that allows."""
    inputs, gate_count = inputs_of(draft), len(draft.gates)
    constants = [line for line in range(draft.qubits) if draft.wires[line].constant == 0]
    # A last gate on each line shows whether it ends at 0. An ancilla is promised to.
    probes = [one_qubit(Kind.Z, line) for line in constants if not draft.wires[line].ancilla]
    gates = Gates.join([draft.gates, Gates.of(probes)])
    seen, _ = values_seen(Netlist(draft.wires, gates), constants)
    lines, owners = gates.wires(), gates.owners()
    slots = np.flatnonzero(np.isin(lines, constants))
    slots = slots[np.argsort(lines[slots], kind="stable")]
    is_zero = (seen[slots, 0] == (gates.operands[slots] < 0)) & (seen[slots, 1] == 0)
    stretches = sorted(np.split(slots, np.flatnonzero(is_zero))[1:], key=lambda each: each[0])

    wires = [draft.wires[line] for line in inputs]
    placed = np.zeros(len(draft.wires), dtype=np.int32)
    placed[inputs] = range(len(inputs))
    placed = placed[lines]
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for stretch in stretches:
        wire = draft.wires[lines[stretch[0]]]
        first, last = int(owners[stretch[0]]), int(owners[stretch[-1]])
        if first >= gate_count and wire.garbage:
            continue
        while busy and busy[0][0] < first:
            heapq.heappush(free, heapq.heappop(busy)[1])
        if not free:
            free.append(len(wires))
            wires.append(_ANCILLA)
        placed[stretch] = qubit = heapq.heappop(free)
        if last < gate_count:
            heapq.heappush(busy, (last, qubit))
        else:
            wires[qubit] = wire

    placed = np.where(lines < draft.qubits, placed, lines - draft.qubits + len(wires))
    operands = np.where(gates.operands < 0, ~placed, placed)[: len(draft.gates.operands)]
    moved = replace(draft.gates, operands=operands.astype(np.int32))
    blocks = tuple(block._replace(releases=()) for block in draft.blocks)
    return Netlist((*wires, *draft.wires[draft.qubits :]), moved, blocks)
