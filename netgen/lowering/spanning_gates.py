"""Replace the NOTs that have a control on every other qubit, two at a time.

Such a gate exchanges two states, and leaves no qubit to borrow. Narrower gates on four or more
qubits make only even permutations, so one alone cannot be replaced. Two can (Shende, Prasad, Markov
and Hayes, 2003): narrow gates move the four states to 0, 1, 2 and 3, where a NOT with one control
fewer exchanges both pairs.
"""

from collections.abc import Iterable

import numpy as np

from netgen.errors import NetgenError
from netgen.logic.tables import set_bits
from netgen.netlist import Gate, Netlist
from netgen.netlist.gates import flip, wire_of
from netgen.netlist.substitute import expand_composites, splice

_Exchange = tuple[int, int]
"""Two states, as numbers with a bit for each qubit."""


def without_spanning_gates(netlist: Netlist) -> Netlist:
    """Return an equal classical netlist in which each NOT with three controls has an idle qubit.

    Raises `NetgenError` if the circuit is an odd permutation.
    """
    qubits = netlist.qubits
    if qubits < 4 or netlist.quantum_controls().max(initial=0) < qubits - 1:
        return netlist
    netlist = expand_composites(netlist)
    places = np.flatnonzero(netlist.quantum_controls() == qubits - 1)
    if len(places) % 2 or qubits < len(netlist.wires):
        raise NetgenError(
            f"the circuit is an odd permutation, which NOT, CNOT and Toffoli gates cannot make on "
            f"its {qubits} qubits; use --ancillas 1"
        )
    replacements: list[list[Gate]] = []
    for start, stop in places.reshape(-1, 2).tolist():
        first, *between, second = netlist.gates.slice(start, stop + 1)
        one, other = (_after(state, between) for state in _exchange_of(first))
        replacements += [[], _two_exchanges((one, other), _exchange_of(second), qubits)]
    return splice(netlist, places, replacements)


def _exchange_of(gate: Gate) -> _Exchange:
    state = sum(1 << control for control in gate.controls if control >= 0)
    return state, state | 1 << gate.targets[0]


def _after(state: int, gates: Iterable[Gate]) -> int:
    for gate in gates:
        if all(state >> wire_of(control) & 1 == (control >= 0) for control in gate.controls):
            state ^= 1 << gate.targets[0]
    return state


def _two_exchanges(first: _Exchange, second: _Exchange, qubits: int) -> list[Gate]:
    states = {*first, *second}
    if len(states) == 2:
        return []
    if len(states) == 3:  # A third exchange, of two other states, is made twice between them.
        one, other, *_ = (state for state in range(5) if state not in states)
        spare = one, other
        return _two_exchanges(first, spare, qubits) + _two_exchanges(spare, second, qubits)
    gathering: list[Gate] = []
    for goal, state in enumerate([*first, *second]):
        gathering += _moving(_after(state, gathering), goal)
    return [*gathering, flip(0, *(~qubit for qubit in range(2, qubits))), *reversed(gathering)]


def _moving(state: int, goal: int) -> list[Gate]:
    """Return gates that take a state down to `goal`, and leave the states below that alone."""
    if goal == 0:
        return [flip(bit) for bit in set_bits(state)]
    top = state.bit_length() - 1
    gates = [flip(bit, top) for bit in set_bits(state ^ goal) if bit != top]
    if not goal >> top:
        gates.append(flip(top, *set_bits(goal)))
    return gates
