"""A choice of circuit for f: its size, its design, its direction, its budget and its control."""

from dataclasses import dataclass

from netgen.arithmetic.numbers import whole_number
from netgen.errors import NetgenError, TooLarge
from netgen.limits import ExportChoices, require_export_fits, require_gates_fit
from netgen.netlist import Netlist
from netgen.passes.pipeline import Optimized
from netgen.schumacher.designs import choice, sizes
from netgen.schumacher.designs.costs import require_objective
from netgen.schumacher.rank_function import RankFunction
from netgen.schumacher.strings import Strings

DESIGNS = ("lookup", "shallow", "direct", "paper", "paper-sqrt", "best")


@dataclass(frozen=True)
class Design:
    """A circuit for f on n bits, or for the rank at one weight. See docs/designs.md.

    Attributes:
        n: The number of data qubits.
        name: "lookup" (few Toffolis), "shallow" (low depth), "direct" (no ancillas, for small n),
            "paper" or "paper-sqrt" (Cleve and DiVincenzo's), or "best", which picks one.
        inverse: Build the decoder, which computes the inverse of f.
        max_qubits: Build the cheapest circuit that has at most this many qubits.
        measured: Build the circuit that is cheapest once its ANDs are erased by measurement.
        objective: What "best" minimises: "toffoli", "cx", "t", "depth" or "qubits". By default it
            is the costly gate of the gate set that the circuit is built for.
        weight: Rank only the strings with this many ones, from 0. Other inputs are unspecified.
        controlled: Act only where qubit n is 1.

    Raises:
        NetgenError: If a name is unknown, the budget is too small, or n is past a limit.
    """

    n: int
    name: str = "lookup"
    inverse: bool = False
    max_qubits: int | None = None
    measured: bool = False
    objective: str | None = None
    weight: int | None = None
    controlled: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "n", whole_number(self.n, "n"))
        for number in ("max_qubits", "weight"):
            if getattr(self, number) is not None:
                object.__setattr__(self, number, whole_number(getattr(self, number), number))
        for flag in ("inverse", "measured", "controlled"):
            object.__setattr__(self, flag, bool(getattr(self, flag)))
        if self.name not in DESIGNS:
            raise NetgenError(f"unknown design {self.name!r}; choose from {', '.join(DESIGNS)}")
        require_objective(self.objective, self.name)
        largest = sizes.largest_n(self.name) if self.weight is None else sizes.LARGEST_PARTIAL_N
        if not 1 <= self.n <= largest:
            raise (TooLarge if self.n > 0 else NetgenError)(
                f"n = {self.n} is out of range for the {self.name} design; "
                f"choose from 1 to {largest}"
            )
        self._require_weight()
        sizes.require_budget(self, sizes.least_budget(self))
        gates = sizes.estimate(self).gates
        require_gates_fit(gates, self._description)
        if self.weight is not None and gates > sizes.MOST_PARTIAL_GATES:
            raise TooLarge(
                f"{self._description} would have about {gates:,} gates, too many to build; "
                "use a smaller n or weight, or allow more qubits"
            )

    def require_fit(self, output: ExportChoices) -> None:
        """Raise `NetgenError` at once if the files of `output` would pass a limit."""
        require_export_fits(sizes.estimate(self), output, self._description)

    @property
    def label(self) -> str:
        """The name of the circuit, which is also the stem of its file names."""
        name = self.name.replace("-", "_") + (f"_for_{self.objective}" if self.objective else "")
        is_f = self.weight is None
        stem = f"schumacher_n{self.n}_{name}" if is_f else f"rank_n{self.n}_weight{self.weight}"
        flags = "".join(f"_{flag}" for flag in ("inverse", "controlled") if getattr(self, flag))
        return stem + flags + ("" if self.max_qubits is None else f"_q{self.max_qubits}")

    def netlist(self, optimize: bool = True) -> Netlist:
        """Return the circuit in NOT gates with controls. The first n qubits are the data.

        Without `optimize` it is the circuit as its program wrote it. Raises `NetgenError` if one
        of the paper's designs turns out not to fit the budget.
        """
        return self.optimized(optimize).netlist

    def optimized(self, optimize: bool = True) -> Optimized:
        """Return the same circuit as `netlist` does, with a record of the passes."""
        return choice.choose(self, "toffoli", optimize).circuit.toffoli_level

    @property
    def _description(self) -> str:
        if self.weight is not None:
            return f"the rank at n = {self.n} and weight {self.weight}"
        return f"the {self.name} design at n = {self.n}"

    def _require_weight(self) -> None:
        Strings.of_weight(self.n, self.weight)
        if self.weight is not None and self.name != "lookup":
            raise NetgenError(f"only the design `lookup` ranks at one weight, not `{self.name}`")


def function_of(design: Design) -> RankFunction:
    """Return what the design's circuit should compute."""
    return RankFunction.of(design.n, design.inverse, design.weight, design.controlled)
