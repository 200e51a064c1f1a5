"""The `typical` design of compressor: f, on only those strings that land on the kept qubits.

It is the lookup design with its tables stopped at the heaviest weight that is kept.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from netgen.compression.source import probability_of_likeliest, valid_sizes
from netgen.errors import NetgenError, TooLarge
from netgen.limits import Estimate
from netgen.netlist import Netlist
from netgen.schumacher.designs import sizes
from netgen.schumacher.designs.budgets import Family
from netgen.schumacher.designs.partial import honestly_marked, partial_circuit
from netgen.schumacher.proof.circuits import verdict_on
from netgen.schumacher.rank_function import RankFunction
from netgen.schumacher.strings import Strings
from netgen.verify import Check


@dataclass(frozen=True)
class TypicalCode:
    """The code that takes each string x with f(x) < 2^keep to f(x). Get one from `typical_code`."""

    n: int
    keep: int
    max_qubits: int | None = None
    measured: bool = False
    name = "typical"

    @cached_property
    def strings(self) -> Strings:
        """The strings that fit."""
        return Strings(self.n, 0, 1 << self.keep)

    def probability(self, rare: float) -> float:
        """Return the exact probability that a string fits, if each bit is 1 with chance `rare`."""
        return probability_of_likeliest(self.n, self.keep, rare)

    def estimate(self) -> Estimate:
        """Return about how large the circuit is, without building it."""
        return sizes.estimate_for(self.strings, self.max_qubits, self.measured)

    def encoder(self) -> Netlist:
        """Return the circuit at Toffoli level, with no change of basis and the data first."""
        return replace(self._decoder.inverse(), wires=self._decoder.wires)

    def decoder(self) -> Netlist:
        """Return the encoder's inverse."""
        return self._decoder

    def check(self, netlist: Netlist, inverse: bool, prove: bool) -> Check:
        """Judge an encoder, or with `inverse` a decoder, against f on the strings that fit."""
        return verdict_on(netlist, RankFunction(self.strings, inverse), prove)

    def cases(self, most: int) -> list[tuple[int, int]]:
        """Return up to `most` strings that fit, each with its code, for a test bench."""
        strings = self.strings
        samples = strings.samples(max(most // len(strings.weights) - 2, 0))
        return [(string, strings.rank(string)) for string in samples[::-1][:most]]

    @cached_property
    def _decoder(self) -> Netlist:
        family = Family("lookup", self.n, True, self.measured, self.strings)
        return honestly_marked(partial_circuit(family, self.max_qubits).netlist, family)


def typical_code(
    n: int, keep: int, *, max_qubits: int | None = None, measured: bool = False
) -> TypicalCode:
    """Return the code for `keep` of n qubits. `max_qubits` and `measured` are as in `Design`.

    Raises `NetgenError` if a number is out of range, or the circuit would be too large.
    """
    code = TypicalCode(*valid_sizes(n, keep), max_qubits, measured)
    least = sizes.least_qubits_for(code.strings)
    if max_qubits is not None and max_qubits < least:
        raise NetgenError(
            f"max_qubits {max_qubits} is too small for the typical design at n = {n}; "
            f"the least that works is {least}"
        )
    if n > sizes.LARGEST_PARTIAL_N or code.estimate().gates > sizes.MOST_PARTIAL_GATES:
        raise TooLarge(
            f"the typical design is too large for {keep:,} of {n:,} qubits; use the blocks design"
        )
    return code
