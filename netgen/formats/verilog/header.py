"""The header of an ordinary module: its name, its ports and its parameters."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from netgen.logic.graph import LogicGraph

Bounds = tuple[int, int]
"""The indices of a vector's most and least significant bits, as in [7:0] or [0:7]."""

_INDEXED = re.compile(r"(.+)\[(-?[0-9]{1,9})\]")


class HeaderPort(NamedTuple):
    """One port. `bounds` is None for a scalar."""

    name: str
    direction: str
    bounds: Bounds | None = None
    is_signed: bool = False

    @property
    def bits(self) -> list[str]:
        """The names that the logic gives its bits, from the least significant."""
        return bit_names(self.name, self.bounds)


class Header(NamedTuple):
    """What a design that instantiates the module can see of it."""

    name: str
    ports: tuple[HeaderPort, ...]
    parameters: tuple[tuple[str, str], ...] = ()
    """Each parameter's name, and the value that it was read with, as a Verilog constant."""


class ModuleLogic(LogicGraph):
    """The logic of a Verilog module, with its header and the files that it was read from."""

    def __init__(self, graph: LogicGraph, header: Header, files: Sequence[Path]) -> None:
        vars(self).update(vars(graph))
        self.header, self.files = header, files


def bit_names(name: str, bounds: Bounds | None) -> list[str]:
    """Return the name of each bit of a net, from the least significant."""
    if bounds is None:
        return [name]
    msb, lsb = bounds
    step = 1 if msb >= lsb else -1
    return [f"{name}[{index}]" for index in range(lsb, msb + step, step)]


def width_of(bounds: Bounds | None) -> int:
    """Return the number of bits in a net."""
    return abs(bounds[0] - bounds[1]) + 1 if bounds else 1


def vector_of(bits: Sequence[str]) -> tuple[str, Bounds] | None:
    """Return the name and the range of the vector whose `bit_names` these are, if there is one."""
    low, high = _INDEXED.fullmatch(bits[0]), _INDEXED.fullmatch(bits[-1])
    if not low or not high or abs(int(high[2]) - int(low[2])) != len(bits) - 1:
        return None
    vector = low[1], (int(high[2]), int(low[2]))
    return vector if bit_names(*vector) == list(bits) else None


def header_of(graph: LogicGraph) -> Header:
    """Return the header of the logic's module, or make one from the names of its ports."""
    if isinstance(graph, ModuleLogic):
        return graph.header
    inputs, outputs = ([port.name for port in side] for side in (graph.inputs, graph.outputs))
    return header_with(graph.name, inputs, outputs)


def header_with(name: str, inputs: Sequence[str], outputs: Sequence[str]) -> Header:
    """Return a header with ports for these bits. A run such as a[0], a[1], a[2] is one vector."""
    ports = []
    for direction, names in (("input", inputs), ("output", outputs)):
        runs = [(stem, list(run)) for stem, run in groupby(names, key=_stem)]
        stems = [stem for stem, _ in runs]
        for stem, bits in runs:
            vector = vector_of(bits)
            if vector and stems.count(stem) == 1:
                ports.append(HeaderPort(stem, direction, vector[1]))
            else:
                ports += [HeaderPort(bit, direction) for bit in bits]
    return Header(name, tuple(ports))


def constant_text(digits: str, is_signed: bool) -> str:
    """Return a Verilog constant with these binary digits. An integer is written in decimal."""
    if is_signed and len(digits) == 32 and not digits.strip("01"):
        return str(int(digits, 2) - (int(digits[0]) << 32))
    return f"{len(digits)}'{'s' if is_signed else ''}b{digits}"


def _stem(bit: str) -> str:
    found = _INDEXED.fullmatch(bit)
    return found[1] if found else bit
