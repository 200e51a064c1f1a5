"""The search for fewer T gates with no added qubits. `reduction` describes the method."""

from netgen.optimiser.t_count.reduction import reduce_t_count

__all__ = ["reduce_t_count"]
