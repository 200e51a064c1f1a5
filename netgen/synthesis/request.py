"""What kind of circuit is asked for."""

from dataclasses import dataclass
from typing import Literal

from netgen.effort import require_effort
from netgen.errors import NetgenError
from netgen.logic.graph import LogicGraph
from netgen.synthesis.tabulation import whole_number

Form = Literal["in place", "oracle", "xor oracle", "phase oracle", "embedding"]

_ORACLES = (None, "xor", "phase")
_OBJECTIVES = (None, "toffoli", "cost", "depth")


@dataclass(frozen=True)
class Request:
    """Options of `netgen.synthesize`. Raises `NetgenError` if one is bad, or two conflict."""

    ancillas: int | None = None
    effort: str = "normal"
    garbage: bool = False
    in_place: bool | None = False
    """If None, a permutation is built in place and any other function is not."""
    oracle: str | None = None
    keep_structure: bool = False
    objective: str | None = None
    inverse: LogicGraph | None = None
    """Has an input for each of the function's outputs and an output for each input, in order."""
    lines: int = 0
    """Qubits that an embedding may have even if fewer would do."""

    def __post_init__(self) -> None:
        require_effort(self.effort)
        if self.ancillas is not None:
            object.__setattr__(self, "ancillas", whole_number(self.ancillas, "--ancillas"))
        if self.oracle not in _ORACLES:
            raise NetgenError(f"unknown oracle {self.oracle!r}; choose xor or phase")
        if self.objective not in _OBJECTIVES:
            raise NetgenError(
                f"unknown objective {self.objective!r}; choose toffoli, cost or depth"
            )
        if self.oracle and (self.garbage or self.in_place or self.inverse):
            raise NetgenError(
                "an oracle keeps its inputs; leave out --garbage, --in-place and --inverse"
            )
        if self.inverse and (self.garbage or self.in_place is False):
            raise NetgenError("--inverse builds in place; leave out --garbage and --no-in-place")
        if self.keep_structure and self.in_place and not self.inverse:
            raise NetgenError(
                "--in-place alone works from the truth table; with --keep-structure give --inverse"
            )

    @property
    def is_unlimited(self) -> bool:
        """Whether any number of qubits will do. With garbage, the default is the fewest."""
        return self.ancillas is None and (not self.garbage or self.objective in ("cost", "depth"))
