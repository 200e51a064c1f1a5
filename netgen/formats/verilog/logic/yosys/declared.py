"""Finds the declarations in a design's text, so that the uses of their names can be rewritten."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from netgen.formats.verilog.expressions import NAME
from netgen.formats.verilog.logic.source import STRING, TEXT

_ATOMS = {"byte": 8, "shortint": 16, "integer": 32, "int": 32, "longint": 64, "time": 64}
_KEYWORDS = (
    *("input", "output", "inout", "parameter", "localparam", "typedef"),
    *("wire", "tri", "reg", "logic", "bit", "var", "real", "signed", "unsigned"),
)
_DIMENSION = r"\[(?:[^][]|\[[^][]*\])*\]"
_NUMERIC_RANGE = re.compile(r"\[\s*([0-9]{1,9})\s*:\s*([0-9]{1,9})\s*\]")
_WORD = re.compile(rf"{STRING}|(?<![\w$'.])({NAME})")
_PART_OF_TYPE = re.compile(rf"\s*({_DIMENSION}|(?:\w+::)?({NAME}))")
_DECLARATOR = re.compile(rf"\s*({NAME})((?:\s*{_DIMENSION})*)\s*(?=[=,;)])")
_PUNCTUATION = re.compile(rf"{TEXT}|[][(){{}},;]")
_STRUCT_OR_ENUM = re.compile(rf"\}}\s*({NAME})\s*;")


class Declared(NamedTuple):
    """A name where it is declared. `kind` has the keywords, type and ranges that come before it."""

    name: str
    place: int
    kind: list[str]
    packed: int
    unpacked: int

    @property
    def bounds(self) -> tuple[int, int] | None:
        """The lowest and the highest index of a vector, if they are written as numbers."""
        if self.packed > 1:
            return None
        if found := _NUMERIC_RANGE.fullmatch(self.kind[-1]):
            low, high = sorted(map(int, found.groups()))
            return low, high
        return (0, _ATOMS[self.kind[-1]] - 1) if self.kind[-1] in _ATOMS else None


def declarations(code: str) -> list[Declared]:
    """Return every net, variable, parameter, argument and type, in the order of the text."""
    types = dict.fromkeys(_KEYWORDS, (0, 0))
    types |= dict.fromkeys([*_ATOMS, *_STRUCT_OR_ENUM.findall(code)], (1, 0))
    found: list[Declared] = []
    place = 0
    while word := _WORD.search(code, place):
        if word[1] not in types:
            place = word.end()
            continue
        place = word.start()
        kind, packed, unpacked = [], 0, 0
        while (part := _PART_OF_TYPE.match(code, place)) and (not part[2] or part[2] in types):
            kind.append(part[1])
            more_packed, more_unpacked = types[part[2]] if part[2] else (1, 0)
            packed, unpacked, place = packed + more_packed, unpacked + more_unpacked, part.end()
        for each in _declarators(code, place):
            own = len(re.findall(_DIMENSION, each[2]))
            found.append(Declared(each[1], each.start(1), kind, packed, unpacked + own))
            if "typedef" in kind:
                types[each[1]] = packed, unpacked + own
    return found


def _declarators(code: str, place: int) -> Iterator[re.Match[str]]:
    """Yield each name of a list such as `a, b [0:3], c = 1`, with its unpacked dimensions."""
    while each := _DECLARATOR.match(code, place):
        yield each
        depth = 0
        for mark in _PUNCTUATION.finditer(code, each.end()):
            depth += (mark[0] in "([{") - (mark[0] in ")]}")
            if depth < 0 or mark[0] == ";":
                return
            if mark[0] == "," and not depth:
                place = mark.end()
                break
        else:
            return
