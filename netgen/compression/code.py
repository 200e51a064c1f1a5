"""What a design of compressor offers: a reversible code for strings of bits.

After the change of basis each qubit of a message is 1 with a small chance, here called `rare`. A
string *fits* if the encoder leaves 0 on every qubit from `keep` up, ancillas included. The decoder
is the encoder's inverse on every state, so the fidelity is at least the square of the probability
that a string fits. Other strings may leave the ancillas in any state.
"""

from typing import Protocol

from netgen.limits import Estimate
from netgen.netlist import Netlist
from netgen.verify import Check


class Code(Protocol):
    """A code that takes the strings of n bits that fit onto the first `keep` qubits."""

    @property
    def name(self) -> str:
        """The name of the design, as a spec gives it."""

    @property
    def n(self) -> int:
        """The number of bits in a message."""

    @property
    def keep(self) -> int:
        """The number of qubits that hold the code."""

    def probability(self, rare: float) -> float:
        """Return the exact probability that a string fits, if each bit is 1 with chance `rare`."""

    def estimate(self) -> Estimate:
        """Return about how large the circuit is, without building it."""

    def encoder(self) -> Netlist:
        """Return the circuit at Toffoli level, with no change of basis and the data first."""

    def decoder(self) -> Netlist:
        """Return the encoder's inverse, with its work qubits marked as starting at 0."""

    def check(self, netlist: Netlist, inverse: bool, prove: bool) -> Check:
        """Judge an encoder, or with `inverse` a decoder, that was read back in any gate set."""

    def cases(self, most: int) -> list[tuple[int, int]]:
        """Return up to `most` strings that fit, each with its code, for a test bench."""
