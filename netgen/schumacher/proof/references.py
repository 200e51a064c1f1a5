"""Match the NOTs of a lifted circuit with those of a decoder, or an encoder, that is built afresh.

Both are run on symbols. Reordering, cancelling and lowering gates leave the formulas for the
outputs as they are, so a circuit that netgen built gives the very same formulas as its program.

Reusing an ancilla does change them, if the formula for its value is not plainly 0. Such formulas
are taken to be 0 here, and are returned, so that the proof of the steps can confirm them.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netgen.logic.symbolic import FALSE, FIRST_ATOM_BIT, TRUE, Flips, Logic
from netgen.netlist import Netlist
from netgen.netlist.substitute import expand_composites
from netgen.schumacher.proof.steps import Zero, flips_of

_FLIPS_BETWEEN_POLLS = 4096


class Nots(NamedTuple):
    """NOTs with controls. The wires after the qubits start at 0, and may end with any value."""

    flips: Flips
    wires: int
    qubits: int

    @staticmethod
    def of(netlist: Netlist) -> "Nots":
        """Return the gates of a classical netlist."""
        return Nots(flips_of(expand_composites(netlist)), len(netlist.wires), netlist.qubits)


class Match(NamedTuple):
    """If `is_equal`, the circuits are equal, given that the decoder is right and the zeros hold."""

    is_equal: bool
    zeros: frozenset[Zero]
    shared: int
    """How many of the circuit's ANDs the decoder has too."""


def match(nots: Nots, decoder: Netlist, n: int, inverse: bool) -> Match:
    """Compare the NOTs with the decoder if `inverse`, and otherwise with it run backwards."""
    logic = Logic()
    data = [logic.new_input() for _ in range(n)]
    state, zeros = [*data, *[FALSE] * (decoder.qubits - n)], dict[Zero, int]()
    for part, place, released in _parts(decoder, n, inverse):
        _run(logic, part, state)
        for qubit in released:
            if state[qubit]:
                zeros[place, qubit], state[qubit] = state[qubit], FALSE
    simplified = logic.assume_false(zeros.values())
    wanted = [*map(simplified, state[:n]), *[FALSE] * (nots.qubits - n)]

    known, state = len(logic), [*map(simplified, data), *[FALSE] * (nots.wires - n)]
    shared = sum(atom < known for atom in _run(logic, nots.flips, state))
    return Match(state[: nots.qubits] == wanted, frozenset(zeros), shared)


def _parts(decoder: Netlist, n: int, inverse: bool) -> Iterator[tuple[Flips, int, Sequence[int]]]:
    """Yield runs of gates, each with the place in the decoder where it ends and its zeros there."""
    flips, ancillas = flips_of(decoder), range(n, decoder.qubits)
    points: list[tuple[int, Sequence[int]]] = [(0, ancillas)]
    points += [(block.stop, block.releases) for block in decoder.blocks if block.releases]
    points.append((len(flips), ancillas))
    here = 0 if inverse else len(flips)
    for place, released in points if inverse else reversed(points):
        yield flips[here:place] if inverse else flips[place:here][::-1], place, released
        here = place


def _run(logic: Logic, flips: Flips, state: list[int]) -> set[int]:
    """Apply NOTs, and return the numbers of the atoms that their ANDs gave."""
    products = set()
    for index, (controls, target) in enumerate(flips):
        if index % _FLIPS_BETWEEN_POLLS == 0:
            logic.deadline.check()
        if len(controls) == 1 and controls[0] >= 0:
            state[target] ^= state[controls[0]]
            continue
        change = logic.product([state[c] if c >= 0 else state[~c] ^ TRUE for c in controls])[0]
        state[target] ^= change
        products.add(change.bit_length() - 1 - FIRST_ATOM_BIT)
    return products
