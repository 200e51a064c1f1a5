"""The code that ranks every string by f, in any of the designs for f."""

from dataclasses import dataclass, replace

from netgen import schumacher
from netgen.compression.source import probability_of_likeliest
from netgen.limits import Estimate
from netgen.netlist import Netlist
from netgen.schumacher.designs import Design, sizes
from netgen.schumacher.reference import f_inverse
from netgen.verify import Check


@dataclass(frozen=True)
class RankingCode:
    """f, of whose result the low `keep` bits are kept. Its ancillas always end at 0."""

    design: Design
    keep: int

    @property
    def name(self) -> str:
        """The name of the design for f."""
        return self.design.name

    @property
    def n(self) -> int:
        """The number of bits in a message."""
        return self.design.n

    def probability(self, rare: float) -> float:
        """Return the probability of the 2^keep likeliest strings."""
        return probability_of_likeliest(self.n, self.keep, rare)

    def estimate(self) -> Estimate:
        """Return about how large the circuit is, without building it."""
        return sizes.estimate(self.design)

    def encoder(self) -> Netlist:
        """Return the circuit for f."""
        return self.design.netlist()

    def decoder(self) -> Netlist:
        """Return the circuit for the inverse of f."""
        return replace(self.design, inverse=True).netlist()

    def check(self, netlist: Netlist, inverse: bool, prove: bool) -> Check:
        """Judge a circuit against f, or its inverse, on strings that fit and on all others."""
        return (schumacher.prove if prove else schumacher.check)(netlist, self.n, inverse)

    def cases(self, most: int) -> list[tuple[int, int]]:
        """Return the `most` likeliest strings that fit, each with its code."""
        return [(f_inverse(code, self.n), code) for code in range(min(most, 1 << self.keep))]
