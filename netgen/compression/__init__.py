"""Sources of qubits, the fidelity of compressing them, and the designs of compressors."""

from netgen.compression.compressor import Compressor
from netgen.compression.source import Compression, Source

__all__ = ["Compression", "Compressor", "Source"]
