"""Textbook circuits for addition and comparison, which proofs take as their reference.

Each is a plain list of NOTs with many controls, with no ancilla, so that it is right by inspection
and shares no code with the circuits that it judges. X is on the first n qubits.
"""

from collections.abc import Sequence

from netgen.netlist import Gate, Netlist
from netgen.netlist.gates import flip


def conditional_add(n: int, constant: int) -> Netlist:
    """Return the circuit that adds the constant to X if qubit n is 1."""
    bits = [bit for bit in range(n) if constant >> bit & 1]
    return Netlist.of(n + 1, [gate for bit in bits for gate in _increment(range(bit, n), n)])


def adder(n: int) -> Netlist:
    """Return the circuit that adds the next n qubits to X."""
    return Netlist.of(2 * n, [g for bit in range(n) for g in _increment(range(bit, n), n + bit)])


def equality(n: int, constant: int, signed: bool) -> Netlist:
    """Return the circuit that flips qubit n if X equals the constant."""
    offset, ones = _unsigned(n, constant, signed)
    if not 0 <= offset < 1 << n:
        return Netlist.of(n + 1, [])
    return Netlist.of(n + 1, [flip(n, *_matching(ones, offset))])


def greater_than(n: int, constant: int, signed: bool) -> Netlist:
    """Return the circuit that flips qubit n if X exceeds the constant."""
    offset, ones = _unsigned(n, constant, signed)
    if not 0 <= offset < 1 << n:
        return Netlist.of(n + 1, [flip(n)] if offset < 0 else [])
    # X is greater if, at the highest bit where the two differ, X has the 1.
    zeros = [bit for bit in range(n) if not offset >> bit & 1]
    return Netlist.of(n + 1, [flip(n, *_matching(ones[b:], offset >> b | 1)) for b in zeros])


def comparator(n: int) -> Netlist:
    """Return the circuit that flips qubit 2n if X is less than the next n qubits."""
    differences = [flip(bit, n + bit) for bit in range(n)]
    highest = [flip(2 * n, n + b, b, *(~above for above in range(b + 1, n))) for b in range(n)]
    return Netlist.of(2 * n + 1, [*differences, *highest, *differences])


def _increment(register: Sequence[int], control: int) -> list[Gate]:
    return [flip(register[i], control, *register[:i]) for i in reversed(range(len(register)))]


def _unsigned(n: int, constant: int, signed: bool) -> tuple[int, list[int]]:
    """Adding 2^(n - 1) to both sides makes them unsigned, and complements the top bit of X."""
    if signed:
        return constant + (1 << n - 1), [*range(n - 1), ~(n - 1)]
    return constant, list(range(n))


def _matching(ones: Sequence[int], value: int) -> list[int]:
    return [control if value >> bit & 1 else ~control for bit, control in enumerate(ones)]
