"""SAT: the one encoder of clauses, and sweeping, which proves that logic is always false."""

from netgen.logic.sat.sweeping import satisfy_any

__all__ = ["satisfy_any"]
