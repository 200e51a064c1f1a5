"""Turn wide gates into Toffolis on a ladder of clean ancillas.

Ancilla i holds the AND of the first i + 2 controls. Each AND stays computed for as long as the
following gates go on using it, so neighbouring gates share their common controls.
"""

from collections.abc import Sequence
from dataclasses import replace

from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.gates import flip, wire_of

_LOOK_AHEAD = 16
"""The gates that decide which controls go lowest on the ladder. This bounds the time."""


def narrow_with_ladders(netlist: Netlist, ancillas: Sequence[int], kept: int = 2) -> Netlist:
    """Return an equal netlist, given that no gate uses the ancillas and that they hold 0.

    A NOT keeps `kept` controls of its own if the ancillas suffice, and any other gate one.
    """
    source, gates = list(netlist.gates), []
    held: list[int] = []

    def and_gate(height: int) -> Gate:
        return flip(
            ancillas[height - 2], ancillas[height - 3] if height > 2 else held[0], held[height - 1]
        )

    def uncompute_to(height: int) -> None:
        while len(held) > height:
            if len(held) > 1:
                gates.append(and_gate(len(held)))
            held.pop()

    for index, gate in enumerate(source):
        written = [place for place, control in enumerate(held) if wire_of(control) in gate.targets]
        uncompute_to(min(written, default=len(held)))
        controls = [c for c in gate.controls if wire_of(c) < netlist.qubits]
        direct = kept if gate.kind is Kind.X else 1
        if len(controls) > direct:
            uncompute_to(next((i for i, c in enumerate(held) if c not in controls), len(held)))
            upcoming = source[index + 1 : index + _LOOK_AHEAD]
            rest = [c for c in controls if c not in held]
            rest.sort(key=lambda control: -_uses_in_a_row(control, upcoming))
            while len(rest) >= direct and len(held) <= len(ancillas):
                held.append(rest.pop(0))
                if len(held) > 1:
                    gates.append(and_gate(len(held)))
            top = ancillas[len(held) - 2] if len(held) > 1 else held[0]
            gate = gate._replace(controls=(*(c for c in gate.controls if c not in held), top))
        gates.append(gate)
    uncompute_to(0)
    return replace(netlist, gates=Gates.of(gates), blocks=())


def _uses_in_a_row(control: int, gates: Sequence[Gate]) -> int:
    wide = [gate for gate in gates if len(gate.controls) > 2]
    return next(
        (index for index, gate in enumerate(wide) if control not in gate.controls), len(wide)
    )
