"""Read and write the .kmx format of kickmix, versions 1 and 2.

It holds Toffolis, phases, conditions on classical bits, and one measurement: `HMR`, which measures
a qubit in the X basis and leaves it at 0.
"""

from netgen.formats.kickmix.reader import read
from netgen.formats.kickmix.writer import can_hold, fit, write

__all__ = ["can_hold", "fit", "read", "write"]
