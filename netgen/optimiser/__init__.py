"""The searches for a cheaper circuit, each of which keeps a result only if it is cheaper."""

from netgen.optimiser.api import optimize

__all__ = ["optimize"]
