"""The searched design: a short circuit on exactly n qubits, found afresh for each source."""

from netgen.compression.searched.circuits import SearchedCode
from netgen.compression.searched.search import LARGEST_N, frontier

__all__ = ["LARGEST_N", "SearchedCode", "frontier"]
