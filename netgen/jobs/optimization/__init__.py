"""The `optimize` job: make a circuit cheaper, and write it only once it has been checked."""

from netgen.jobs.optimization.files import Rewritten, optimize_file

__all__ = ["Rewritten", "optimize_file"]
