"""What is asked of a compressor, as one typed value that specs and `Compressor.of` both make."""

from dataclasses import dataclass

from netgen.compression.source import (
    Compression,
    Source,
    keep_at_rate,
    valid_fidelity,
    valid_sizes,
)
from netgen.errors import NetgenError
from netgen.lowering.gate_sets import require_gate_set
from netgen.schumacher.designs import DESIGNS as DESIGNS_FOR_F
from netgen.schumacher.designs.costs import require_objective

OWN_DESIGNS = ("drop", "searched", "typical", "blocks")
"""The designs that compress without computing all of f."""
DESIGNS = (*OWN_DESIGNS, *DESIGNS_FOR_F)


@dataclass(frozen=True)
class Goal:
    """How far to compress messages of n qubits, by which design, and in which gates.

    The fields are the keys of a spec. Raises `NetgenError` if one is out of range.
    """

    n: int
    keep: int | None = None
    rate: float | None = None
    fidelity: float | None = None
    design: str = "lookup"
    objective: str | None = None
    max_qubits: int | None = None
    gates: str = "toffoli"
    measure: bool = False
    optimize: bool = True
    fallback: bool = False

    def __post_init__(self) -> None:
        n, keep = valid_sizes(self.n, self.n if self.keep is None else self.keep)
        object.__setattr__(self, "n", n)
        if self.keep is not None:
            object.__setattr__(self, "keep", keep)
        if self.rate is not None:
            keep_at_rate(n, self.rate)
        if self.fidelity is not None:
            object.__setattr__(self, "fidelity", valid_fidelity(self.fidelity))
        if self.design not in DESIGNS:
            raise NetgenError(f"unknown design {self.design!r}; choose from {', '.join(DESIGNS)}")
        if self.max_qubits is not None and self.max_qubits < n:
            raise NetgenError(f"max_qubits = {self.max_qubits} is too few for a message of {n}")
        require_objective(self.objective, self.design)
        require_gate_set(self.gates)

    @property
    def kept(self) -> int | None:
        """The number of qubits to keep, or None if that is to be as few as possible."""
        return self.keep if self.rate is None else keep_at_rate(self.n, self.rate)

    @property
    def has_figures_of_its_own(self) -> bool:
        """Whether the figures depend on the circuit. Otherwise f's will do, at any n."""
        has_both = self.kept is not None and self.fidelity is not None
        return self.design in OWN_DESIGNS or has_both or self.fallback

    @property
    def is_plain_f(self) -> bool:
        """Whether the circuit is f after an exact rotation, and no other design competes."""
        is_open = self.design == "best" and self.keep is not None
        return not (self.has_figures_of_its_own or is_open)

    def figures_for_f(self, source: Source) -> Compression:
        """Return the figures of compressing by f."""
        if self.kept is None and self.fidelity is not None:
            return source.fewest_qubits(self.n, self.fidelity)
        return source.compression(self.n, self.kept or self.n)
