"""Cuts preprocessed Verilog into statements and lists.

It also finds the constructs that netgen does not read itself. Clocks are refused here, and the
rest, such as `always` blocks, are left to Yosys.
"""

import re
from collections.abc import Iterator

from netgen.errors import NetgenError
from netgen.formats.cells import COMBINATIONAL_ONLY
from netgen.formats.nets.origins import Origins
from netgen.formats.verilog.expressions import NAME, plain_name
from netgen.textfile import quoted

STRING = r'"(?:[^"\\\n]|\\.)*+"'
TEXT = rf"\\\S++|{STRING}"
"""An escaped name or a string. A pattern that matches these first does not look inside them."""
_CLOCK = re.compile(rf"{TEXT}|\b(?:pos|neg)edge\b[\s(]*({NAME})")
_BEHAVIOURAL = re.compile(
    r"\\\S++|(\"|\b(?:always(?:_comb|_latch|_ff)?|initial|function|task|generate|genvar|for|if"
    r"|case|defparam|specify|primitive|typedef|package|interface|import)(?![\w$]))"
)
_STATEMENT = re.compile(r"\s*+(?:(endmodule)(?![\w$])|((?:[^;\\]++|\\\S*+)*+);)")
_NAMED_ITEM = re.compile(rf"\s*\.\s*({NAME})\s*\((.*)\)\s*", re.DOTALL)
_PUNCTUATION = re.compile(r"\\\S++|[][(){},]")


class NeedsYosys(NetgenError):
    """The design uses a construct that is read through Yosys."""

    def __init__(self, construct: str, line: int | None = None) -> None:
        super().__init__(construct, line)
        self.construct, self.line = construct, line


class UnknownSyntax(NeedsYosys):
    """The text is either mistaken, or uses a part of the language that only Yosys reads."""


def require_structural(code: str, origins: Origins) -> None:
    """Raise `NeedsYosys` unless the text is structural, or `FileError` if it has a clock."""
    behavioural = next((each for each in _BEHAVIOURAL.finditer(code) if each[1]), None)
    if behavioural is None:
        return
    clock = next((each for each in _CLOCK.finditer(code) if each[1]), None)
    # A parameter may switch the registers off, which only elaboration shows.
    if clock and not re.search(r"\b(?:parameter|localparam)\b", code):
        problem = f"{quoted(clock[1])} is a clock; {COMBINATIONAL_ONLY}"
        raise origins.error(line_of(code, clock.start()), problem)
    construct = "a string" if behavioural[1] == '"' else f"`{behavioural[1]}`"
    raise NeedsYosys(construct, line_of(code, behavioural.start()))


def line_of(text: str, place: int) -> int:
    """Return the number of the line that a place is on."""
    return text.count("\n", 0, place) + 1


def statements(code: str) -> Iterator[tuple[int, str]]:
    """Yield the line and text of each statement, and last whatever has no semicolon after it."""
    place, counted, line = 0, 0, 1
    while found := _STATEMENT.match(code, place):
        start, place = found.start(found.lastindex or 0), found.end()
        line, counted = line + code.count("\n", counted, start), start
        yield line, found[1] or found[2]
    if rest := code[place:].lstrip():
        yield line_of(code, len(code) - len(rest)), "\0"


def split_list(text: str) -> list[str]:
    """Split at the commas that are in no brackets."""
    if "," not in text:
        return [text]
    items, start, depth = [], 0, 0
    for found in _PUNCTUATION.finditer(text):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if found[0] == "," and not depth:
            items.append(text[start : found.start()])
            start = found.end()
    return [*items, text[start:]]


def connections(text: str) -> Iterator[tuple[str | int, int, str]]:
    """Yield each item of `a, b` or `.x(a), .y(b)`: its name or position, place and value."""
    place = 0
    for position, item in enumerate(split_list(text) if text.strip() else ()):
        if named := _NAMED_ITEM.fullmatch(item):
            yield plain_name(named[1]), place + named.start(2), named[2]
        else:
            yield position, place, item
        place += len(item) + 1


def split_range(text: str) -> list[str]:
    """Split at the colon that belongs to no `?` and is in no square brackets, if there is one."""
    depth = unpaired = 0
    for found in re.finditer(r"\\\S++|::|[][?:]", text):
        depth += {"[": 1, "]": -1}.get(found[0], 0)
        if not depth:
            unpaired += {"?": 1, ":": -1}.get(found[0], 0)
        if unpaired < 0:
            return [text[: found.start()], text[found.end() :]]
    return [text]


def bracketed(text: str) -> tuple[str, str]:
    """Return what is inside the bracket that the text starts with, and what follows it."""
    text = text.lstrip()
    if text[:1] not in ("(", "[") or (end := closing(text, 0)) == len(text):
        raise NetgenError(f"expected matching brackets at {quoted(' '.join(text.split()))}")
    return text[1:end], text[end + 1 :].lstrip()


def closing(text: str, opening: int) -> int:
    """Return where the bracket that opens at a place is closed, or else the end of the text."""
    depth = 0
    for found in _PUNCTUATION.finditer(text, opening):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        if not depth:
            return found.start()
    return len(text)
