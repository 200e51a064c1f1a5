"""OpenQASM 2 and 3. One reader takes both."""

from netgen.formats.qasm.reader import read
from netgen.formats.qasm.writer import write, write_version_3

__all__ = ["read", "write", "write_version_3"]
