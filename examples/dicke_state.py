"""Prepare the Dicke state of n qubits and weight k, and check its amplitudes.

That state is the equal superposition of the strings with k ones. So make an equal superposition of
their ranks, 0 to C(n, k) - 1, and unrank. Run it as `python examples/dicke_state.py [N K]`.
"""

import math
import sys

from netgen import Design, simulate
from netgen.netlist import Gate, Kind, Netlist


def equal_superposition(count: int) -> list[Gate]:
    """Return gates that take |0> to the equal superposition of the numbers under `count`.

    Go down the bits of the largest number. While a number agrees with it so far, each of its ones
    may be kept or cleared. Once one has been cleared, the bits below are free.
    """
    largest, gates, agrees = count - 1, [], ()
    for bit in reversed(range(largest.bit_length())):
        if largest >> bit & 1:
            with_zero = (1 << bit) / (largest % (2 << bit) + 1)
            angle = 2 * math.acos(math.sqrt(with_zero))
            gates.append(Gate(Kind.U, agrees, (bit,), (angle, 0, 0)))
            gates += [Gate(Kind.H, (*agrees, ~bit), (lower,)) for lower in range(bit)]
            agrees = (*agrees, bit)
        else:
            agrees = (*agrees, ~bit)
    return gates


def dicke_circuit(n: int, k: int) -> Netlist:
    """Return a circuit that takes |0...0> to the Dicke state on its first n qubits."""
    unrank = Design(n, weight=k, inverse=True).netlist()
    return Netlist.of(unrank.wires, [*equal_superposition(math.comb(n, k)), *unrank.gates])


def check(n: int, k: int) -> str:
    """Simulate the circuit, and raise an error unless every amplitude is right."""
    circuit, count = dicke_circuit(n, k), math.comb(n, k)
    amplitudes = simulate(circuit, 0)
    assert len(amplitudes) == count
    for string, amplitude in amplitudes.items():
        assert string < 1 << n and string.bit_count() == k
        assert abs(amplitude - count**-0.5) < 1e-9
    return (
        f"All {count} strings of weight {k} have amplitude {count**-0.5:.6f}, and no other has any."
    )


if __name__ == "__main__":
    print(check(*map(int, sys.argv[1:] or (10, 3))))
