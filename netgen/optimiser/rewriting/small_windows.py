"""Replace each group of gates on three qubits by the cheapest circuit for its permutation.

Dijkstra's algorithm finds that circuit for all 40,320 permutations of three bits, once for each
process. This subsumes every rewriting template on three qubits.
"""

from dataclasses import replace
from functools import cache
from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.gates import flip, wire_of

_LOOK_AHEAD, _MOST_PASSED = 24, 10
"""These bound the time for each gate."""
_STATES = tuple(range(8))
_PRICES = (1, 1, 5)
"""RevLib's quantum cost of a NOT, by its number of controls."""


def replace_small_windows(netlist: Netlist) -> Netlist:
    """Return an equal netlist. It must have no classical wires."""
    pending: list[Gate | None] = list(netlist.gates)
    done: list[Gate] = []
    for start, gate in enumerate(pending):
        if gate is None:
            continue
        members, wires = _window(pending, start)
        window = [each for index in members if (each := pending[index])]
        if len(window) > 2 and len(wires) == 3 and (better := _cheaper(window, wires)) is not None:
            done += better
            for index in members:
                pending[index] = None
        else:
            done.append(gate)
    return replace(netlist, gates=Gates.of(done), blocks=())


def _window(gates: list[Gate | None], start: int) -> tuple[list[int], list[int]]:
    """Return the NOTs on at most three wires that can be moved up to `start`, and those wires."""
    members, wires, passed = list[int](), set[int](), list[Gate]()
    for index in range(start, min(start + _LOOK_AHEAD, len(gates))):
        if (gate := gates[index]) is None:
            continue
        own = gate.wires if gate.kind is Kind.X else None
        fits = (
            own and len(wider := wires.union(own)) <= 3 and (not wires or not wires.isdisjoint(own))
        )
        if fits and all(_commute(gate, other) for other in passed):
            members.append(index)
            wires = wider
        elif not members or len(passed) == _MOST_PASSED:
            break
        else:
            passed.append(gate)
    return members, sorted(wires)


def _commute(first: Gate, second: Gate) -> bool:
    """Return whether two gates surely commute: NOTs that read nothing that the other writes."""
    if first.kind is not Kind.X or second.kind is not Kind.X:
        return set(first.wires).isdisjoint(second.wires)
    (one,), (other,) = first.targets, second.targets
    return {one, ~one}.isdisjoint(second.controls) and {other, ~other}.isdisjoint(first.controls)


def _cheaper(window: list[Gate], wires: list[int]) -> list[Gate] | None:
    bits = {wire: bit for bit, wire in enumerate(wires)}
    states = _STATES
    for gate in window:
        states = _after(states, _moved(gate, bits))
    best = _best_circuit(states)
    if sum(_PRICES[len(g.controls)] for g in best) >= sum(_PRICES[len(g.controls)] for g in window):
        return None
    return [_moved(gate, dict(enumerate(wires))) for gate in best]


def _moved(gate: Gate, places: dict[int, int]) -> Gate:
    return flip(
        places[gate.targets[0]], *(places[c] if c >= 0 else ~places[~c] for c in gate.controls)
    )


@cache
def _after(states: tuple[int, ...], gate: Gate) -> tuple[int, ...]:
    return tuple(
        state ^ all(state >> wire_of(c) & 1 == (c >= 0) for c in gate.controls) << gate.targets[0]
        for state in states
    )


@cache
def _best_circuit(states: tuple[int, ...]) -> list[Gate]:
    steps, codes, last_steps = _table()
    gates: list[Gate] = []
    while states != _STATES:
        code = sum(state << 3 * place for place, state in enumerate(states))
        for gate in reversed(steps[last_steps[np.searchsorted(codes, code)]]):
            gates.append(gate)
            states = _after(states, gate)
    return gates[::-1]


@cache
def _table() -> tuple[list[list[Gate]], NDArray[np.int64], NDArray[np.int64]]:
    """Return the steps, each permutation's code in order, and the last step of its best circuit."""
    steps = [[flip(wire)] for wire in range(3)]
    for a, b, c in permutations(range(3)):
        steps += [[flip(b, a)], [flip(b, ~a)]]
        steps += [[flip(c, *pair)] for pair in product((a, ~a), (b, ~b)) if a < b]
        steps += [[flip(c, a, b), flip(b, a)], [flip(b, a), flip(c, a, b)]]  # Peres gates
    prices = [4 if len(step) == 2 else _PRICES[len(step[0].controls)] for step in steps]
    rows, shifts = np.array(list(permutations(_STATES)))[:, ::-1], 3 * np.arange(8)
    codes = (rows << shifts).sum(axis=1)
    actions = []
    for step in steps:
        states = _STATES
        for gate in step:
            states = _after(states, gate)
        actions.append(np.array(states))
    costs, last_steps = np.full(len(rows), 99), np.zeros(len(rows), dtype=np.int64)
    costs[np.searchsorted(codes, (np.arange(8) << shifts).sum())] = cost = 0
    while cost < costs.max():
        frontier = rows[costs == cost]
        for index, (action, price) in enumerate(zip(actions, prices, strict=True)):
            reached = np.searchsorted(codes, action[frontier] @ (1 << shifts))
            reached = reached[costs[reached] > cost + price]
            costs[reached], last_steps[reached] = cost + price, index
        cost += 1
    return steps, codes, last_steps
