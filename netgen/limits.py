"""Sizes past which netgen refuses to start, so that it never runs out of memory half way."""

from netgen.errors import NetgenError

MAX_GATES = 50_000_000
MAX_WIRES = 100_000
MAX_FILE_BYTES = 2_000_000_000
MAX_NESTING = 64
MAX_DEFINITION_GATES = 1_000_000


def require_gates_fit(gates: int, what: str) -> None:
    if gates > MAX_GATES:
        raise NetgenError(
            f"{what} would have about {gates:,} gates, past the limit of {MAX_GATES:,}; "
            "use a smaller circuit"
        )
