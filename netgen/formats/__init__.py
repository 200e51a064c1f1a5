"""Circuit files. The extension picks the format."""

from netgen.formats.registry import read, read_table, write
from netgen.formats.tables import TruthTable

__all__ = ["TruthTable", "read", "read_table", "write"]
