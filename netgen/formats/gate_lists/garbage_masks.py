"""Turn round the `.garbage` line of the RevLib files that list it backwards.

The files that RevLib converted with tfc2real compute onto constant lines and restore their inputs.
Their masks mark the real outputs as garbage, and would let an optimiser throw those away.
"""

import re
from dataclasses import replace

from netgen.netlist import Netlist

BACKWARDS = (
    "the .garbage line marks the real outputs and is the reverse of the inputs, as in many RevLib "
    "files, so it is read from right to left; reverse it in the file to end this warning"
)


def is_backwards(netlist: Netlist) -> bool:
    """Return whether the garbage marks are the mirror image of what the file must mean."""
    wires = netlist.wires
    marks, is_input = [wire.garbage for wire in wires], [wire.constant is None for wire in wires]
    if marks == is_input or marks[::-1] != is_input:
        return False
    # A right mask can be such a mirror image too, but then the inputs do not all come back.
    inputs = [wire for wire in wires if wire.constant is None]
    if any(wire.input_label is None or wire.input_label != wire.output_label for wire in inputs):
        return False
    is_converted = any("tfc2real" in line for line in netlist.comments)
    # Labels that count down show a converted file that has lost its comments.
    return is_converted or count_down([str(wire.input_label) for wire in inputs])


def turned_round(netlist: Netlist) -> Netlist:
    """Return the circuit with its garbage marks in reverse order."""
    pairs = zip(netlist.wires, reversed(netlist.wires), strict=True)
    return replace(netlist, wires=tuple(replace(w, garbage=other.garbage) for w, other in pairs))


def count_down(labels: list[str]) -> bool:
    """Return whether the labels run like x7 to x0, as the inputs of a converted file do."""
    numbers = [int(label[1:]) for label in labels if re.fullmatch(r"x[0-9]{1,9}", label)]
    return len(numbers) == len(labels) > 1 and numbers == sorted(numbers, reverse=True)
