"""Run a circuit on one basis state, with the simulator that suits its gates."""

import operator
from collections.abc import Mapping
from typing import SupportsIndex, overload

from netgen.errors import NetgenError
from netgen.netlist import Netlist
from netgen.netlist.values import named_registers, starting_state, values_in
from netgen.simulation.bitsliced import run_slices, state_at, to_slices
from netgen.simulation.sparse import Simulator


@overload
def simulate(netlist: Netlist, state: int, seed: int = 0) -> dict[int, complex]: ...
@overload
def simulate(netlist: Netlist, state: Mapping[str, int], seed: int = 0) -> dict[str, int]: ...
def simulate(
    netlist: Netlist, state: int | Mapping[str, int], seed: int = 0
) -> dict[int, complex] | dict[str, int]:
    """Run a circuit on one input.

    Args:
        netlist: The circuit.
        state: The basis state to start from, in which bit i is qubit i. Or the registers' values,
            such as `{"X": 3, "Y": 5}`.
        seed: Picks the outcomes of measurements and resets.

    Returns:
        The amplitude of each basis state of the qubits at the end, without those that are 0. Given
        registers' values, their final values.

    Raises:
        NetgenError: If `state` does not fit, or the registers' values cannot describe the result.
        Undecided: If the state grows too large to store.
    """
    if not isinstance(state, Mapping):
        return simulate_with_bits(netlist, state, seed)[0]
    start = starting_state(netlist, state)
    end, *others = simulate_with_bits(netlist, start, seed)[0]
    if others or any(end >> qubit & 1 for qubit in netlist.ancillas):
        problem = "the result is a superposition" if others else "an ancilla ends at 1"
        raise NetgenError(f"{problem}; call simulate(netlist, {start:#x}) for the whole state")
    return values_in(end, named_registers(netlist, "output").values())


def simulate_with_bits(netlist: Netlist, state: int, seed: int) -> tuple[dict[int, complex], int]:
    """Like `simulate`, but also return the classical bits, with the first of them as bit 0."""
    if not isinstance(state, SupportsIndex):
        raise NetgenError(f"an input is a whole number, or values as in {{'X': 3}}, not {state!r}")
    state, seed = operator.index(state), abs(operator.index(seed))
    if not 0 <= state < 1 << netlist.qubits:
        raise NetgenError(f"the input does not fit the circuit's {netlist.qubits} qubits")
    if netlist.is_classical:
        return {state_at(run_slices(netlist, to_slices([state], len(netlist.wires))), 0): 1}, 0
    return Simulator(netlist).state_and_bits_after(state, seed)
