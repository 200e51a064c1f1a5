"""Answers, from the text that Yosys was given, the questions that its result leaves open."""

import re
from itertools import accumulate

from netgen.formats.verilog.expressions import NAME
from netgen.formats.verilog.logic.yosys.rtlil import Span

_SENSITIVITY = re.compile(rf"always\s*@\s*(?:\(([^)*]+)\)|({NAME}))")
_WORDS = re.compile(r"\s*\[([^][:]+):([^][:]+)\](?!\s*\[)")
_INNERMOST_BRACKETS = re.compile(r"\([^()]*\)|\[[^][]*\]")
_FIRST_ASSIGNMENT = re.compile(r"(?:^|;)[^;=]*?(?<!<)<=")


class SourceText:
    """The text of design.v."""

    def __init__(self, data: bytes) -> None:
        # Yosys counts columns in bytes.
        self._text = data.decode("latin-1")
        self._starts = [0, *accumulate(len(line) + 1 for line in self._text.split("\n"))]

    def at(self, span: Span) -> str:
        """Return the text of a statement, or nothing if its place is not known."""
        if not 0 < span.line <= span.end[0] < len(self._starts):
            return ""
        start, end = (self._starts[line - 1] + column - 1 for line, column in span)
        return self._text[start:end]

    def has_range(self, port: Span) -> bool:
        """Return whether the port whose name stands there is declared as a vector."""
        if not 0 < port.line < len(self._starts):
            return False
        place = self._starts[port.line - 1] + port.start[1] - 1
        statement = self._text[self._text.rfind(";", 0, place) + 1 : place]
        return "[" in re.split(r"\b(?:input|output)\b", statement)[-1]

    def first_index(self, array: Span) -> int:
        """Return the lowest index of the array whose name stands there, or 0 if it is not plain."""
        if not 0 < array.end[0] < len(self._starts):
            return 0
        found = _WORDS.match(self._text, self._starts[array.end[0] - 1] + array.end[1] - 1)
        numbers = (
            [int(each) for each in found.groups() if each.strip().isdecimal()] if found else []
        )
        return min(numbers) if len(numbers) == 2 or numbers == [1] else 0

    def assigns_later(self, block: Span) -> bool:
        """Return whether an `always` block has nonblocking assignments."""
        text, count = self.at(block), 1
        while count:
            text, count = _INNERMOST_BRACKETS.subn(" ", text)
        return bool(_FIRST_ASSIGNMENT.search(text))

    def unlisted_names(self, block: Span) -> list[str]:
        """Return the names in an `always` block that its sensitivity list lacks, if it has one."""
        text = self.at(block)
        if not (found := _SENSITIVITY.match(text)):
            return []
        listed = set(re.findall(NAME, found[1] or found[2]))
        used = re.findall(rf"(?<![\w$'.]){NAME}", text[found.end() :])
        return [name for name in dict.fromkeys(used) if name not in listed]

    def lines_assigning(self, name: str, module: Span) -> list[int]:
        """Return the lines of a module on which `assign` drives a net."""
        text = self.at(module)
        pattern = rf"\bassign\b[^=;]*?(?<![\w$]){re.escape(name)}(?![\w$])"
        places = (found.start() for found in re.finditer(pattern, text))
        return [module.line + text.count("\n", 0, place) for place in places]
