"""Keeps Yosys from taking an index that is out of range for another one."""

import re

from netgen.formats.nets.origins import Origins
from netgen.formats.verilog.expressions import NAME
from netgen.formats.verilog.logic.source import STRING, TEXT, closing, line_of, split_range
from netgen.formats.verilog.logic.yosys.declared import Declared, declarations

RANGE_MARK = f"{int.from_bytes(b'in range', 'big'):b}"
"""Digits by which to know, among Yosys's cells, a comparison that says an index is valid."""

_SQUARE_BRACKET = re.compile(rf"{TEXT}|[][]")
_SELECTED = re.compile(rf"{STRING}|(?<![\w$'])((?:\w+::|\w+(?:\[[^][]*\])?\.)*)({NAME})(?=\s*\[)")
_OPENING = re.compile(r"\s*\[")
_STRUCT = re.compile(r"\b(?:struct|union)\b[^{;]*(?=\{)")
_NUMERIC_SELECT = re.compile(r"\s*\[\s*([0-9]{1,9})\s*(?::\s*([0-9]{1,9})\s*)?\](?!\s*\[)")
_MAY_BE_X = re.compile(r"[/%]|\*\*|'[sS]?(?:[bBoOhH]\s*[0-9a-fA-F_]*)?[xX]")
_FAR_OUTSIDE = 1 << 30


def with_safe_indices(code: str, origins: Origins) -> str:
    """Return the text with its indices rewritten. Warns of those that cannot be made safe."""
    declared = declarations(code)
    doubtful = set()
    if _MAY_BE_X.search(code):
        doubtful = {each.name for each in declared if {"parameter", "localparam"} & {*each.kind}}
    code = _Arrays(code, declared, origins).guarded(0, len(code))
    return _with_whole_indices(code, doubtful)


class _Arrays:
    """The arrays whose dimensions Yosys joins into one, so that one row runs on into the next."""

    def __init__(self, code: str, declared: list[Declared], origins: Origins) -> None:
        self._code, self._origins = code, origins
        self._declared_at = {each.place for each in declared}
        structs = [range(s.end(), closing(code, s.end())) for s in _STRUCT.finditer(code)]
        self._members = [each for each in declared if any(each.place in s for s in structs)]
        self._joined: dict[str, int] = {}
        """How many of the selects after a name must be checked."""
        for each in declared:
            if each.packed > 1 or each.unpacked > 1:
                count = each.unpacked + (each.packed if each.packed > 1 else 0)
                self._joined[each.name] = max(count, self._joined.get(each.name, 0))
        self._require_no_rows_by_type(declared)

    def _require_no_rows_by_type(self, declared: list[Declared]) -> None:
        rows = {each.name: each.unpacked for each in declared if "typedef" in each.kind}
        for each in declared:
            if 0 < rows.get(each.kind[-1].rpartition("::")[2], 0) < each.unpacked:
                problem = "some versions of Yosys misread an array of a type that is an array"
                line = line_of(self._code, each.place)
                raise self._origins.error(line, f"{problem}; declare all its dimensions here")

    def guarded(self, start: int, end: int) -> str:
        """Return a part of the text, with each use of such an array checked."""
        code, parts, search = self._code, [], start
        while found := _SELECTED.search(code, search, end):
            search = found.end()
            if not found[2] or found.start(2) in self._declared_at:
                continue
            members = [each for each in self._members if each.name == found[2]]
            if found[1].endswith(".") and members:
                if not all(_is_within(each, code, search) for each in members):
                    problem = "an index past the end of a struct's member may reach the next one"
                    self._origins.warn(line_of(code, found.start()), f"{problem}; keep it in range")
            elif found[2] in self._joined:
                selects: list[str] = []
                while len(selects) < self._joined[found[2]] and _OPENING.match(code, search, end):
                    opening = code.index("[", search)
                    close = min(closing(code, opening), end)
                    selects.append(code[search:opening] + self.guarded(opening + 1, close))
                    search = close + 1
                parts += [code[start : found.end()], self._checked(found, selects)]
                start = search
        return "".join(parts) + code[start:end]

    def _checked(self, use: re.Match[str], selects: list[str]) -> str:
        """If any select is out of its range, take the row after the last, which does not exist."""
        if len(selects) == 1:
            return f"[{selects[0]}]"
        line_ends = "\n" * "".join(selects).count("\n")
        tests, rewritten = [], []
        for dimension, select in enumerate((each.replace("\n", " ") for each in selects), 1):
            low, high = (f"$signed(${end}({use[0]} , {dimension}))" for end in ("low", "high"))
            ends = _ends(select)
            tests += [f"{each} >= {low} && {each} <= {high}" for each in ends]
            rewritten.append((ends, select, f"{high} + 1" if dimension == 1 else low))
        is_inside = _marked(" && ".join(tests), "==")
        return line_ends + "".join(
            f"[{is_inside} ? {ends[0]} : {otherwise}]" if len(ends) == 1 else f"[{select}]"
            for ends, select, otherwise in rewritten
        )


def _ends(select: str) -> list[str]:
    """Return an index, or the two ends of a part-select, as signed values."""
    ends = split_range(select)
    if ends[0].endswith(("+", "-")):
        base = _signed(ends[0][:-1])
        return [base, f"{base} {ends[0][-1]} ({_signed(ends[-1])} - 1)"]
    return list(map(_signed, ends))


def _is_within(vector: Declared, code: str, place: int) -> bool:
    """Return whether the select at a place is plainly inside the vector's range."""
    select, bounds = _NUMERIC_SELECT.match(code, place), vector.bounds
    if not select or not bounds:
        return False
    return all(bounds[0] <= int(each) <= bounds[1] for each in select.groups() if each)


def _marked(condition: str, equals: str) -> str:
    """Return the same condition, which gives a cell with `RANGE_MARK` unless it is constant."""
    mark = f"{len(RANGE_MARK)}'b{RANGE_MARK}"
    return f"{{{mark}, {condition}}} {equals} {{{mark}, 1'b1}}"


def _defined(index: str, doubtful: set[str]) -> str:
    """Yosys takes a constant index that is x, such as `1 / 0`, as 0. Put it out of range."""
    if not _MAY_BE_X.search(index) and doubtful.isdisjoint(re.findall(NAME, index)):
        return index
    is_defined = _marked(f"({index}) == ({index})", "===")
    return f"{is_defined} ? {_signed(index)} : {_FAR_OUTSIDE}"


def _signed(value: str) -> str:
    """Return an expression with the same value, at its own width, that is signed."""
    return f"((1'sb1 | ({value})) < 0 ? $signed({value}) : $signed({{1'b0, {value}}}))"


def _with_whole_indices(code: str, doubtful: set[str]) -> str:
    """Rewrite what stands in each pair of square brackets, innermost first.

    `doubtful` has the parameters whose value may be x.
    """
    levels: list[list[str]] = [[]]
    place = 0
    for found in _SQUARE_BRACKET.finditer(code):
        if found[0] == "[" or (found[0] == "]" and len(levels) > 1):
            levels[-1].append(code[place : found.start()])
            place = found.end()
            if found[0] == "[":
                levels.append([])
            else:
                inside = _whole_index("".join(levels.pop()), doubtful)
                levels[-1].append(f"[{inside}]")
    return "[".join(map("".join, levels)) + code[place:]


def _whole_index(inside: str, doubtful: set[str]) -> str:
    """Rewrite a variable index.

    Yosys cuts the index of an array to the bits that the array needs, so that one out of range
    would wrap around. `+(INDEX)` gives it a cell with all its bits. It also drops a whole write
    such as `v[i -: 2]` if one bit falls below 0, unless `i` is signed. So `i` is made signed.
    """
    if not re.search(r"[A-Za-z_\\/%*]", inside):
        return inside
    line_ends, ends = "\n" * inside.count("\n"), split_range(inside.replace("\n", " "))
    if len(ends) == 1:
        return f"{line_ends}+({_defined(ends[0], doubtful)})"
    if ends[0].endswith(("+", "-")):
        return f"{line_ends}{_signed(_defined(ends[0][:-1], doubtful))}{ends[0][-1]}:{ends[1]}"
    return line_ends + ":".join(f"({_defined(end, doubtful)})" for end in ends)
