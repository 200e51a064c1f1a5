"""The `sweep` job: what more qubits buy, for the designs of f or for a user's file."""

from netgen.jobs.sweeps.designs import sweep
from netgen.jobs.sweeps.files import sweep_file

__all__ = ["sweep", "sweep_file"]
