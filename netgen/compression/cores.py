"""A compressor's core: its encoder or decoder without the change of basis, in each gate set."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

from netgen import progress
from netgen.compression.code import Code
from netgen.compression.ranking import RankingCode
from netgen.compression.searched import SearchedCode
from netgen.passes.pipeline import Optimized
from netgen.schumacher.designs.choice import Choice, choose
from netgen.schumacher.designs.variants import lower


class Core(NamedTuple):
    """One circuit. `lowered` takes a gate set, and whether to erase ANDs by measurement."""

    classical: Optimized
    """In NOTs with controls, for the formats that hold no phases."""
    exact: Optimized
    """What the lowered circuits equal. It differs only in the signs of a searched circuit."""
    lowered: Callable[[str, bool], Optimized]


@dataclass(frozen=True, eq=False)
class Cores:
    """The two circuits of a code, each built once, on first use."""

    code: Code
    gates: str = "toffoli"
    """The gate set by whose cost a design for f picks among its variants."""
    optimize: bool = True

    @cached_property
    def choice(self) -> Choice | None:
        """The circuit that a design for f picked, or None for another code."""
        if not isinstance(self.code, RankingCode):
            return None
        return choose(self.code.design, self.gates, self.optimize)

    @property
    def name(self) -> str:
        """The name of the design, or for the best design for f that of the one it picked."""
        is_open = self.code.name == "best"
        return self.choice.circuit.design.name if is_open and self.choice else self.code.name

    @cached_property
    def encoder(self) -> Core:
        """The circuit that takes a string to its code."""
        return self._core(inverse=False)

    @cached_property
    def decoder(self) -> Core:
        """The circuit that takes a code to its string."""
        return self._core(inverse=True)

    def _core(self, inverse: bool) -> Core:
        code = self.code
        if self.choice:
            circuit = self.choice.circuit
            if inverse:
                backwards = replace(circuit.design, inverse=True)
                circuit = choose(backwards, self.gates, self.optimize).circuit
            return Core(circuit.toffoli_level, circuit.toffoli_level, circuit.lowered)
        with progress.step("building"):
            classical = Optimized(code.decoder() if inverse else code.encoder())
        exact = Optimized(code.with_signs(inverse)) if isinstance(code, SearchedCode) else classical
        return Core(classical, exact, cache(partial(lower, exact, optimize=self.optimize)))
