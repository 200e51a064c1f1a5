"""Turn an oracle that adds f(x) to one qubit into one that gives |x> the sign (-1)^f(x).

With that qubit in the state |->, a NOT on it is a change of sign. So if no gate reads the qubit,
each such NOT becomes a controlled Z among its controls, and the qubit is not needed at all.
"""

from dataclasses import replace

from netgen.netlist import Gate, Gates, Kind, Netlist
from netgen.netlist.gates import flip, one_qubit, wire_of
from netgen.netlist.wires import new_ancillas
from netgen.synthesis.permutations.images import on_qubits


def is_read(gates: list[Gate], qubit: int) -> bool:
    """Return whether the qubit is a control of any of the gates."""
    return any(qubit in gate.controls or ~qubit in gate.controls for gate in gates)


def as_phase_oracle(oracle: Netlist, output: int) -> Netlist:
    """Return the phase oracle of an XOR oracle, whose one output follows its inputs."""
    gates, inputs = list(oracle.gates), oracle.wires[:output]
    if is_read(gates, output):
        minus = [flip(output), one_qubit(Kind.H, output)]
        gates, qubits = [*minus, *gates, *reversed(minus)], oracle.qubits
    else:
        qubits = oracle.qubits - 1
        moved = on_qubits(gates, [*range(output), qubits, *range(output, qubits)])
        gates = [
            each
            for gate in moved
            for each in (_sign_change(gate.controls) if gate.targets[0] == qubits else [gate])
        ]
    buses = tuple(bus for bus in oracle.buses if bus.side == "input")
    wires = (*inputs, *new_ancillas(qubits - output, inputs))
    return replace(oracle, wires=wires, gates=Gates.of(gates), buses=buses)


def with_sign_as_bit(phase_oracle: Netlist) -> tuple[Netlist, int]:
    """Return a classical circuit that flips one qubit wherever the oracle changes the sign.

    That qubit is returned too. This lets the checks of classical circuits judge a phase oracle.
    """
    gates, wires = list(phase_oracle.gates), list(phase_oracle.wires)
    if len(gates) > 1 and gates[1].kind is Kind.H:
        (sign,) = gates[1].targets
        assert gates[:2] == gates[:-3:-1] == [flip(sign), one_qubit(Kind.H, sign)]
        gates = gates[2:-2]
    else:
        sign = len(wires)
        wires += new_ancillas(1, wires)
        gates = [flip(sign, *g.controls, *g.targets) if g.kind is Kind.Z else g for g in gates]
    wires[sign] = replace(wires[sign], constant=None, ancilla=False)
    return Netlist.of(wires, gates), sign


def _sign_change(controls: tuple[int, ...]) -> list[Gate]:
    """Return gates that negate the states in which all the controls fire."""
    if not controls:
        return _sign_change((0,)) + _sign_change((~0,))
    *others, last = sorted(controls)
    change = Gate(Kind.Z, tuple(others), (wire_of(last),))
    return [change] if last >= 0 else [flip(~last), change, flip(~last)]
