"""Parses RTLIL, the text in which Yosys writes an elaborated design.

Each line is a keyword and its words. A signal is a constant, a wire, a slice of a wire, or a list
of signals in braces. Names from the source start with a backslash, and made-up ones with $.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from netgen.errors import NetgenError
from netgen.formats.verilog.header import Bounds
from netgen.formats.verilog.logic.signals import INTEGER_BITS
from netgen.textfile import quoted

Bit = tuple[str, int]
"""A wire and an offset into it. A constant bit has the wire "" and the code of its digit."""
Bits = list[Bit]

MADE_UP = "m"
"""The digit for an x that the user did not write. The others are 0, 1, x, z and -."""

_SPAN = re.compile(r":([0-9]+)\.([0-9]+)-([0-9]+)\.([0-9]+)")
_CONSTANT = re.compile(r"([0-9]+)'s?([01xzm-]*)")


class Span(NamedTuple):
    """Where something starts and ends in the source, as lines and columns from 1, or else 0."""

    start: tuple[int, int] = (0, 0)
    end: tuple[int, int] = (0, 0)

    @property
    def line(self) -> int:
        """The line on which it starts."""
        return self.start[0]


class Wire(NamedTuple):
    """A net. `position` is its place among the ports, from 1."""

    width: int
    bounds: Bounds | None
    is_signed: bool
    direction: str | None
    position: int
    span: Span


@dataclass
class Cell:
    """An operator, or an instance of a module."""

    kind: str
    name: str
    span: Span
    parameters: dict[str, str] = field(default_factory=dict)
    pins: dict[str, Bits] = field(default_factory=dict)

    def is_set(self, parameter: str) -> bool:
        """Return whether the cell has this parameter, with a value other than 0."""
        return "1" in (digits_of(self.parameters.get(parameter, "0")) or "")


@dataclass
class Case:
    """A branch, which is the default if it has no patterns. Its switches override its actions."""

    patterns: list[Bits] = field(default_factory=list)
    actions: list[tuple[Bits, Bits]] = field(default_factory=list)
    switches: list["Switch"] = field(default_factory=list)


@dataclass
class Switch:
    """An `if` or a `case`. The first branch that matches is taken."""

    selector: Bits
    span: Span
    cases: list[Case] = field(default_factory=list)


@dataclass
class Process:
    """An `always` or `initial` block, which works on temporary wires and then updates variables."""

    span: Span
    body: Case = field(default_factory=Case)
    updates: list[tuple[Bits, Bits]] = field(default_factory=list)
    is_initial: bool = False
    clock: Bits | None = None


@dataclass
class Module:
    """A module, with its parameters set."""

    span: Span
    parameters: dict[str, str] = field(default_factory=dict)
    wires: dict[str, Wire] = field(default_factory=dict)
    cells: list[Cell] = field(default_factory=list)
    processes: list[Process] = field(default_factory=list)
    connections: list[tuple[Bits, Bits]] = field(default_factory=list)


def parse(text: str) -> dict[str, Module]:
    """Return the modules by name. Raises `NetgenError` for a statement that is not known here."""
    return _Parser(text).modules()


def digits_of(constant: str) -> str | None:
    """Return a constant's binary digits, from the most significant, or None if it is a string."""
    if found := _CONSTANT.fullmatch(constant):
        digits = found[2] or "0"
        return digits.rjust(int(found[1]), digits[0].replace("1", "0"))[: int(found[1])]
    if re.fullmatch("-?[0-9]+", constant):
        return f"{int(constant) % (1 << INTEGER_BITS):0{INTEGER_BITS}b}"
    return None


def branches(case: Case) -> Iterator[Case]:
    """Yield a branch and all those inside it."""
    pending = [case]
    while pending:
        yield (case := pending.pop())
        pending += (inner for switch in case.switches for inner in switch.cases)


class _Parser:
    def __init__(self, text: str) -> None:
        self._lines = self._statements(text)
        self._span, self._is_vector = Span(), False
        self._module = Module(Span())

    def modules(self) -> dict[str, Module]:
        modules = {}
        for keyword, words in self._lines:
            if keyword == "module":
                modules[words[0]] = self._module = Module(self._span)
                self._read_module()
        return modules

    def _statements(self, text: str) -> Iterator[tuple[str, list[str]]]:
        """Yield the keyword and the words of each statement, with its attributes noted."""
        for line in text.split("\n"):
            keyword, *words = line.split() or ["#"]
            if keyword == "attribute":
                self._is_vector |= words[0] == "\\single_bit_vector"
                if words[0] == "\\src" and (found := _SPAN.search(line)):
                    first, column, last, end = map(int, found.groups())
                    self._span = Span((first, column), (last, end))
            elif not keyword.startswith("#"):
                yield keyword, words
                self._span, self._is_vector = Span(), False

    def _until_end(self) -> Iterator[tuple[str, list[str]]]:
        for keyword, words in self._lines:
            if keyword == "end":
                return
            yield keyword, words

    def _read_module(self) -> None:
        module = self._module
        for keyword, words in self._until_end():
            if keyword == "wire":
                module.wires[words[-1]] = self._wire(words[:-1])
            elif keyword == "cell":
                module.cells.append(self._cell(*words))
            elif keyword == "process":
                module.processes.append(self._process())
            elif keyword == "connect":
                module.connections.append(self._pair(words))
            elif keyword == "parameter":
                module.parameters[words[0]] = " ".join(words[1:])
            else:
                raise _unknown(keyword)

    def _wire(self, words: list[str]) -> Wire:
        def number(key: str | None, default: int) -> int:
            return int(words[words.index(key) + 1]) if key and key in words else default

        width, low = number("width", 1), number("offset", 0)
        bounds = (low, low + width - 1) if "upto" in words else (low + width - 1, low)
        is_vector = width != 1 or low != 0 or self._is_vector
        direction = next((each for each in ("input", "output", "inout") if each in words), None)
        position, is_signed = number(direction, 0), "signed" in words
        return Wire(
            width, bounds if is_vector else None, is_signed, direction, position, self._span
        )

    def _cell(self, kind: str, name: str) -> Cell:
        cell = Cell(kind, name, self._span)
        for keyword, words in self._until_end():
            if keyword == "connect":
                cell.pins[words[0]] = self._signals(words[1:])[0]
            else:
                cell.parameters[words[-2]] = words[-1]
        return cell

    def _process(self) -> Process:
        process = Process(self._span)
        case, trigger = process.body, None
        open_switches: list[tuple[Switch, Case]] = []
        for keyword, words in self._lines:
            if keyword == "assign":
                case.actions.append(self._pair(words))
            elif keyword == "switch":
                case.switches.append(Switch(self._signals(words)[0], self._span))
                open_switches.append((case.switches[-1], case))
            elif keyword == "case":
                case = Case(self._signals(words))
                open_switches[-1][0].cases.append(case)
            elif keyword == "sync":
                trigger = words[0]
                process.is_initial |= trigger == "init"
                if trigger not in ("always", "init"):
                    process.clock = next(iter(self._signals(words[1:])), [])
            elif keyword == "update":
                if trigger != "init":  # An `always` block overrides a variable's first value.
                    process.updates.append(self._pair(words))
            elif keyword == "end" and open_switches:
                case = open_switches.pop()[1]
            elif keyword == "end":
                break
            else:
                raise _unknown(keyword)
        return process

    def _pair(self, words: list[str]) -> tuple[Bits, Bits]:
        target, value = self._signals(words)
        return target, value

    def _signals(self, words: list[str]) -> list[Bits]:
        """Return each signal's bits, from the least significant."""
        levels: list[list[Bits]] = [[]]
        for word in words:
            if word == "{":
                levels.append([])
            elif word == "}":
                joined = [bit for part in reversed(levels.pop()) for bit in part]
                levels[-1].append(joined)
            elif word[0] == "[":
                high, _, low = word[1:-1].partition(":")
                levels[-1][-1] = levels[-1][-1][int(low or high) : int(high) + 1]
            elif word in self._module.wires:
                levels[-1].append([(word, bit) for bit in range(self._module.wires[word].width)])
            elif (digits := digits_of(word)) is not None:
                levels[-1].append([("", ord(digit)) for digit in reversed(digits)])
            elif word != ",":
                raise _unknown(word)
        return levels[0]


def _unknown(word: str) -> NetgenError:
    return NetgenError(f"Yosys gave {quoted(word)}, which netgen cannot read")
