"""Form Peres gates, which do a Toffoli and a CNOT between its controls for a quantum cost of 4.

A Toffoli (cost 5) takes in a CNOT (cost 1) that can be moved next to it. Two Toffolis on the same
controls also become Peres gates if nothing between them reads one of those controls, because the
two extra CNOTs then cancel. A Peres gate's first qubit must fire on 1, so NOTs are added where
needed, and then cancelled or absorbed into the polarity of other gates.
"""

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.counts import shapes, total_quantum_cost
from netgen.netlist.gates import flip, wire_of

_Link = tuple[int, int, int, int]

_OTHER_PERES = {Kind.PERES: Kind.PERES_DG, Kind.PERES_DG: Kind.PERES}


def form_peres_gates(netlist: Netlist, use_garbage: bool = False) -> Netlist:
    """Return an equal netlist of no greater quantum cost. It must have no classical wires.

    With `use_garbage`, the last Toffoli to read a garbage qubit may leave it changed.
    """
    gates = list(netlist.gates)
    garbage = [index for index, wire in enumerate(netlist.wires) if wire.garbage and use_garbage]
    links = _links(gates, netlist.qubits, garbage)
    results = [netlist]
    positive = [link for link in links if link[2] in gates[link[0]].controls]
    for chosen in (positive, positive + links) if links else ():
        merged = Gates.of(_with_fewest_nots(_merged(gates, chosen)))
        results.append(replace(netlist, gates=merged, blocks=()))
    return min(results, key=lambda each: total_quantum_cost(shapes(each), each.qubits))


def _is_not(gate: Gate, controls: int) -> bool:
    return gate.kind is Kind.X and len(gate.controls) == controls


def _literal_on(gate: Gate, wire: int) -> int:
    return wire if wire in gate.controls else ~wire


def _links(gates: list[Gate], qubits: int, garbage: list[int]) -> list[_Link]:
    """List (toffoli, other gate, a, b) where a CNOT from a to b can move between the two gates.

    That needs a to hold the same value at both, and b to be unread between them. Links to CNOTs
    come first, since they save as much and use up only one Toffoli. A Toffoli linked to itself
    drops its CNOT off the end of a garbage wire.
    """
    # A value is named by an XOR of random numbers, one for each input and each distinct AND.
    rng = random.Random(0)
    values = [rng.getrandbits(128) for _ in range(qubits)]
    products: defaultdict[frozenset[int], int] = defaultdict(lambda: rng.getrandbits(128))
    # For each wire b, the gates since its last reader that could take part, by a and its value.
    waiting: list[defaultdict[tuple[int, int], list[int]]] = [defaultdict(list) for _ in values]
    to_cnots, to_toffolis = list[_Link](), list[_Link]()
    for index, gate in enumerate(gates):
        wires = gate.wires
        if gate.kind is not Kind.X:
            for wire in wires:
                values[wire] = rng.getrandbits(128)
                waiting[wire].clear()
            continue
        if len(wires) == 2:
            same = waiting[wires[1]][wires[0], values[wires[0]]]
            if same and _is_not(gates[same[0]], 2):
                to_cnots.append((same[0], index, wires[0], wires[1]))
            same.append(index)
        roles = (wires[:2], wires[1::-1]) if len(wires) == 3 else ()
        for a, b in roles:
            for other in waiting[b][a, values[a]][:2]:
                (to_toffolis if _is_not(gates[other], 2) else to_cnots).append((index, other, a, b))
        for wire in wires[:-1]:
            waiting[wire].clear()
        for a, b in roles:
            waiting[b][a, values[a]].append(index)
        seen = [values[wire_of(control)] ^ (control < 0) for control in gate.controls]
        values[wires[-1]] ^= products[frozenset(seen)] if len(seen) > 1 else (*seen, 1)[0]
    last = ((same[0], a, b) for b in garbage for (a, _), same in waiting[b].items() if same)
    return to_cnots + [(i, i, a, b) for i, a, b in last if _is_not(gates[i], 2)] + to_toffolis


def _merged(gates: list[Gate], links: list[_Link]) -> Iterator[Gate]:
    replacements: dict[int, list[Gate]] = {}
    for index, other, a, b in links:
        if index in replacements or other in replacements:
            continue
        replacements[index] = _peres(gates[index], a, b, cnot_first=other < index)
        if other == index:
            continue
        # Controls of opposite polarity differ by a NOT on b, which no gate between them reads.
        is_opposite = _literal_on(gates[index], a) != _literal_on(gates[other], a)
        nots = [flip(b)] if is_opposite else []
        if _is_not(gates[other], 1):
            replacements[other] = nots
        else:
            replacements[other] = [*_peres(gates[other], a, b, cnot_first=False), *nots]
    for index, gate in enumerate(gates):
        yield from replacements.get(index, (gate,))


def _peres(toffoli: Gate, a: int, b: int, cnot_first: bool) -> list[Gate]:
    """Return the Toffoli together with a CNOT from its control on a to its control on b."""
    kind = Kind.PERES_DG if cnot_first == (b in toffoli.controls) else Kind.PERES
    nots = [] if a in toffoli.controls else [flip(a)]
    return [*nots, Gate(kind, (), (a, b, toffoli.targets[0])), *nots]


def _with_fewest_nots(gates: Iterator[Gate]) -> list[Gate]:
    """Carry NOTs forward. One that is stopped goes into an earlier CNOT onto its wire, if any."""
    listed = list(gates)
    absorbing: set[int] = set()
    is_negated: defaultdict[int, bool] = defaultdict(bool)
    last_cnot: dict[int, int] = {}

    def stop(wire: int) -> None:
        if is_negated.pop(wire, False) and wire in last_cnot:
            absorbing.add(last_cnot[wire])
        last_cnot.pop(wire, None)

    for index, gate in enumerate(listed):
        if _is_not(gate, 0):
            is_negated[gate.targets[0]] ^= True
        elif _is_not(gate, 1):
            last_cnot[gate.targets[0]] = index
        for wire in _stopped_by(gate):
            stop(wire)
    for wire in list(is_negated):
        stop(wire)

    result: list[Gate] = []
    for index, gate in enumerate(listed):
        if _is_not(gate, 0):
            is_negated[gate.targets[0]] ^= True
            continue
        result += (flip(wire) for wire in _stopped_by(gate) if is_negated.pop(wire, False))
        controls = tuple(~c if is_negated[wire_of(c)] else c for c in gate.controls)
        if index in absorbing:
            controls = (~controls[0],)
            is_negated[gate.targets[0]] ^= True
        kind = gate.kind
        if kind in _OTHER_PERES and is_negated[gate.targets[1]]:
            kind = _OTHER_PERES[kind]
        result.append(gate._replace(kind=kind, controls=controls))
    return result + [flip(wire) for wire, due in is_negated.items() if due]


def _stopped_by(gate: Gate) -> tuple[int, ...]:
    """Return the wires on which a NOT cannot pass the gate."""
    if gate.kind is Kind.X:
        return ()
    return gate.targets[:1] if gate.kind in _OTHER_PERES else gate.targets
