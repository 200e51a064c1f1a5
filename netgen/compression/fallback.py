"""The textbook scheme: measure the discarded qubits, and on any 1 send the likeliest string.

One classical bit serves them all. A qubit that is found at 1 sets the next one to 1, so the last
outcome says whether any was.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netgen.netlist import Block, Gate, Gates, Kind, Netlist, Wire
from netgen.netlist.gates import flip


def with_fallback(encoder: Netlist, watched: range, likeliest: int) -> Netlist:
    """Return the encoder, followed by the test of the qubits `watched`, which are not kept.

    If one of them is 1, the qubits below them are set to the code `likeliest`.
    """
    wires = (*encoder.wires, Wire("misfit", constant=0, classical=True))
    tail = Gates.of(_gates(watched, likeliest, len(wires) - 1))
    block = Block(("fall back",), len(encoder.gates), len(encoder.gates) + len(tail))
    gates = Gates.join([encoder.gates, tail])
    return replace(encoder, wires=wires, gates=gates, blocks=(*encoder.blocks, block))


def without_fallback(encoder: Netlist, watched: range, likeliest: int) -> Netlist | None:
    """Undo `with_fallback`, or return None if the circuit does not end in just those gates."""
    gates, bit = encoder.gates, len(encoder.wires) - 1
    tail = Gates.of(_gates(watched, likeliest, bit))
    start = len(gates) - len(tail)
    if start < 0 or bit < encoder.qubits or gates.slice(start, len(gates)) != tail:
        return None
    rest = encoder.rewritten(gates.slice(0, start), np.arange(start))
    return None if bit in rest.gates.wires() else replace(rest, wires=rest.wires[:bit])


def _gates(watched: range, likeliest: int, bit: int) -> Iterator[Gate]:
    for qubit in watched:
        if qubit > watched.start:
            yield Gate(Kind.RESET, (bit,), (qubit,))
            yield flip(qubit, bit)
        yield Gate(Kind.MEASURE, (), (qubit, bit))
    for qubit in range(watched.start):
        yield Gate(Kind.RESET, (bit,), (qubit,))
        if likeliest >> qubit & 1:
            yield flip(qubit, bit)
