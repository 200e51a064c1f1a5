"""The steps by which a lowered result was reached, so that it can be proved one step at a time.

Nothing here is trusted. The prover checks each step, and a wrong one only costs the proof.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from netgen.netlist import Netlist
from netgen.passes.pipeline import Optimized


class Rotation(NamedTuple):
    """So many eighths of a turn about i^phase X^x Z^z, where `x` and `z` have a bit a qubit."""

    x: int
    z: int
    phase: int
    eighths: int


class Replacement(NamedTuple):
    """Some rotations of a list move to just before the one at `point`, and give way to others."""

    removed: list[int]
    point: int
    added: list[Rotation]


class Hint(NamedTuple):
    """Changes to the T gates from `start` to `stop`, as rotations after the other gates there."""

    start: int
    stop: int
    replacements: tuple[Replacement, ...]


class Stage(NamedTuple):
    """A circuit on the way, and the changes that lead from it to the next, apart from merging."""

    netlist: Netlist
    hints: tuple[Hint, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Lowered(Optimized):
    """A result, with the Toffoli-level `form` that it was lowered from and the `stages` between."""

    form: Netlist
    stages: tuple[Stage, ...] = ()

    @staticmethod
    def of(result: Optimized, form: Netlist, stages: Sequence[Stage] = ()) -> "Lowered":
        """Return a result with its form and its stages, apart from any that change nothing."""
        pairs = pairwise([*stages, Stage(result.netlist)])
        kept = tuple(stage for stage, after in pairs if stage.netlist.gates != after.netlist.gates)
        return Lowered(result.netlist, result.records, form=form, stages=kept)

    @property
    def via(self) -> tuple[Stage, ...]:
        """Every circuit between the input and the result, in order."""
        return Stage(self.form), *self.stages


def with_last_stage(start: Optimized, name: str, change: Callable[[Netlist], Netlist]) -> Optimized:
    """Apply one more pass, and keep the stages if there are any."""
    result = start.then(name, change)
    if isinstance(start, Lowered) and start.stages:
        return Lowered.of(result, start.form, [*start.stages, Stage(start.netlist)])
    return result
