"""The `sweep` job: what more qubits buy, for the designs of f or for a user's file."""

from netgen.jobs.sweeps.designs import sweep

__all__ = ["sweep"]
