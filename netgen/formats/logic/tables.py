"""Truth tables in espresso's .pla and RevLib's .spec.

A .pla row is an input cube and a character for each output, whose meaning depends on `.type`:
1 puts the cube in the ON-set if the type has f, - in the don't-care set if it has d, and 0 in the
OFF-set if it has r. Any other character says nothing. A .spec file lists every input's output.
"""

import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from netgen.errors import NetgenError, NetgenWarning, TooLarge
from netgen.formats.gate_lists.real import Header
from netgen.formats.names import legal_names
from netgen.formats.nets import distinct_words
from netgen.formats.notes import comment_lines
from netgen.formats.render import write_text
from netgen.limits import MAX_WIRES
from netgen.logic import TruthTable
from netgen.logic.graph import LogicGraph
from netgen.logic.truth_table import every_pattern
from netgen.textfile import TextFile, quoted

MOST_WRITTEN_INPUTS = 20

_WIDEST_SPEC = 24
"""Each row is held as text, so this is a few gigabytes."""
_SHORTEST_WRAPPED_ROW = 64
"""Tools wrap lines at about 80 columns, so a shorter row on two lines may be two wrong rows."""
_MULTIPLE_VALUED = (".mv", ".label", ".kiss", ".symbolic", ".symbolic-output")
_LABEL_COUNTS = {".ilb": ".i", ".ob": ".o"}
_PLA_SPELLINGS = str.maketrans("243", "-1~", "|")
_TYPES = ("f", "fd", "fr", "fdr", "r", "dr")
_INVERTED_OUTPUTS = re.compile(rb"^[ \t]*#?\.phase[\s1]+0", re.MULTILINE | re.IGNORECASE)


def read_pla(path: Path) -> TruthTable:
    """Read a table of binary inputs. Raises `FileError` if it is damaged or contradicts itself."""
    file, pla = TextFile.load(path), _Pla()
    try:
        for pla.place, line in _code_lines(file):
            if line.split()[0].lower() in (".e", ".end"):
                break
            pla.read(line)
        table = pla.table()
    except NetgenError as error:
        raise file.error(pla.place, str(error)) from None
    if found := _INVERTED_OUTPUTS.search(file.data):
        problem = ".phase marks outputs that espresso inverts; the rows are read as they stand"
        pla.doubts[problem] = found.start()
    for problem, place in pla.doubts.items():
        warnings.warn(str(file.error(place, problem)), NetgenWarning, stacklevel=2)
    return table


def read_spec(path: Path) -> TruthTable:
    """Read a table whose row i is the image of input i, with the first variable as top bit."""
    file, header = TextFile.load(path), Header()
    lines, images, place = iter(_code_lines(file)), [], 0
    try:
        for place, line in lines:  # noqa: B007 (the handler reports the place)
            if line.lower() == ".begin":
                break
            header.read(line)
        width = len(header.wires())
        if width > _WIDEST_SPEC:
            raise NetgenError(f"{width} variables are past the limit of {_WIDEST_SPEC} for .spec")
        for place, line in lines:  # noqa: B007
            if line.lower() == ".end":
                break
            images.append("".join(line.split()))
            if not re.fullmatch(f"[01-]{{{width}}}", images[-1]):
                raise NetgenError(f"a row must have {width} characters from 0, 1 and -")
        if len(images) != 1 << width:
            raise NetgenError(f"the table has {len(images)} rows of {1 << width}; give them all")
    except NetgenError as error:
        raise file.error(place, str(error)) from None
    rows = [(f"{index:0{width}b}", image) for index, image in enumerate(images)]
    return TruthTable(width, width, rows, wires=tuple(header.wires()))


def write_pla(graph: LogicGraph, path: Path, comments: Sequence[str]) -> None:
    """Write a row for every input. Raises `TooLarge` past `MOST_WRITTEN_INPUTS` inputs."""
    width, rows = len(graph.inputs), _output_rows(graph)
    inputs, outputs = distinct_words(graph.inputs), distinct_words(graph.outputs)
    header = (
        f".i {width}\n.o {len(outputs)}\n.ilb {' '.join(inputs)}\n.ob {' '.join(outputs)}\n"
        f".p {1 << width}\n"
    )
    body = (f"{index:0{width}b} {row}\n" for index, row in enumerate(rows))
    write_text(path, comment_lines(comments, "#"), [header], body, [".e\n"])


def write_spec(graph: LogicGraph, path: Path, comments: Sequence[str]) -> None:
    """Write a .spec table. Raises `NetgenError` unless there are as many outputs as inputs."""
    if len(graph.inputs) != len(graph.outputs):
        raise NetgenError(".spec needs as many outputs as inputs; write .pla instead")
    rows, names = _output_rows(graph), legal_names([port.name for port in graph.inputs])
    header = f".version 1.0\n.numvars {len(names)}\n.variables {' '.join(names)}\n.begin\n"
    body = (f"{row}\n" for row in rows)
    write_text(path, comment_lines(comments, "#"), [header], body, [".end\n"])


def _output_rows(graph: LogicGraph) -> Iterator[str]:
    """Return the outputs for each input in turn, taking the first input as the top bit."""
    width = len(graph.inputs)
    if not width:
        raise NetgenError("a truth table needs at least one input; write .blif instead")
    if width > MOST_WRITTEN_INPUTS:
        raise TooLarge(
            f"a truth table of {width} inputs is past the limit of {MOST_WRITTEN_INPUTS}; "
            "write .blif or .aig instead"
        )
    return (row for columns, ones in every_pattern(width) for row in _rows(graph, columns, ones))


def _rows(graph: LogicGraph, columns: list[int], ones: int) -> Iterator[str]:
    literals = [each for port in graph.outputs for each in (port.literal, port.dont_care)]
    count = ones.bit_length()
    bits = [f"{value:0{count}b}"[::-1] for value in graph.evaluate(columns[::-1], ones, literals)]
    marks = [
        "".join("-" if is_free == "1" else bit for bit, is_free in zip(value, free, strict=True))
        if "1" in free
        else value
        for value, free in zip(bits[::2], bits[1::2], strict=True)
    ]
    return map("".join, zip(*marks, strict=True))


def _code_lines(file: TextFile) -> list[tuple[int, str]]:
    return [(place, code) for place, line in file.lines() if (code := line.split("#")[0].strip())]


class _Pla:
    """The statements of a .pla file so far. `place` is where an error would be reported."""

    def __init__(self) -> None:
        self.place = 0
        self.doubts: dict[str, int] = {}
        """The warnings to give, with their places."""
        self._last_keyword = ""
        self._first_three: int | None = None
        self._sizes: dict[str, int] = {}
        self._fields: dict[str, list[str]] = {}
        self._rows: list[tuple[str, str]] = []
        self._places: list[int] = []
        self._unfinished = ""

    def read(self, line: str) -> None:
        keyword, *words = line.split()
        keyword = keyword.lower()
        if not keyword.startswith("."):
            if self._continues(line):
                self._fields[self._last_keyword] += line.split()
            else:
                self._read_row(line)
            return
        self._last_keyword = keyword
        if self._unfinished:
            raise self._bad_row()
        if keyword in (".i", ".o", ".p"):
            self._read_size(keyword, " ".join(words))
        elif keyword in self._fields:
            raise NetgenError(f"{keyword} appears twice; keep one")
        elif keyword == ".type" and " ".join(words).lower() not in _TYPES:
            raise NetgenError(f"{quoted(line)} is not supported; use one of {', '.join(_TYPES)}")
        elif keyword in (".ilb", ".ob", ".type", ".phase", ".pair"):
            # .phase and .pair tell espresso how to minimise, and do not change the function.
            self._fields[keyword] = words
        elif keyword in _MULTIPLE_VALUED:
            raise NetgenError(f"{quoted(line)} is not supported; use a plain sum of products")
        else:
            problem = f"{quoted(keyword)} is not a keyword of espresso's, so it is passed over"
            self.doubts.setdefault(problem, self.place)

    def table(self) -> TruthTable:
        sizes, fields = self._sizes, self._fields
        if not sizes.get(".i") or not sizes.get(".o"):
            raise NetgenError("the table lacks .i or .o; declare both")
        if self._unfinished:
            raise self._bad_row()
        if sizes.get(".p", len(self._rows)) != len(self._rows):
            raise NetgenError(f".p promises {sizes['.p']} rows, but there are {len(self._rows)}")
        for labels, size in _LABEL_COUNTS.items():
            if labels in fields and len(fields[labels]) != sizes[size]:
                raise NetgenError(
                    f"{labels} has {len(fields[labels])} labels, but {size} is {sizes[size]}"
                )
        kind = fields.get(".type", ["fd"])[0].lower()
        rows = self._translated("1-~", f"{int('f' in kind)}{'-' if 'd' in kind else '0'}0")
        off_rows = self._translated("01~-", "1000") if "r" in kind else None
        if off_rows is not None and self._first_three is not None:
            problem = "an output of 3 is read as ~, as espresso's manual says; its source takes 0"
            self.doubts[problem] = self._first_three
        if off_rows:
            self._require_disjoint(rows, off_rows)
        names = fields.get(".ilb"), fields.get(".ob")
        return TruthTable(sizes[".i"], sizes[".o"], rows, *names, off_rows, "f" not in kind)

    def _read_size(self, keyword: str, text: str) -> None:
        if not re.fullmatch(r"[0-9]{1,30}", text) or keyword in self._sizes:
            raise NetgenError(f"{keyword} must appear once, with one whole number")
        self._sizes[keyword] = size = int(text)
        if keyword != ".p" and size > MAX_WIRES:
            raise NetgenError(f"{size:,} columns are past the limit of {MAX_WIRES:,}")

    def _continues(self, line: str) -> bool:
        """Return whether the line has labels that the last keyword lacks, and is not a row."""
        if self._last_keyword not in _LABEL_COUNTS or self._places:
            return False
        wanted = self._sizes.get(_LABEL_COUNTS[self._last_keyword], 0)
        is_row = not "".join(line.split()).strip("01-~|")
        return len(self._fields[self._last_keyword]) < wanted and not is_row

    def _read_row(self, line: str) -> None:
        """A row may go on over several lines, but must end at the end of one."""
        if not self._sizes.get(".i") or not self._sizes.get(".o"):
            raise NetgenError("a row comes before .i and .o; declare both first")
        inputs, width = self._sizes[".i"], self._sizes[".i"] + self._sizes[".o"]
        if not self._unfinished:
            self._places.append(self.place)
        if "3" in line and self._first_three is None:
            self._first_three = self.place
        row = self._unfinished + "".join(line.split()).translate(_PLA_SPELLINGS)
        self._unfinished = row if len(row) < width else ""
        if len(row) > width or row[:inputs].strip("01-") or row[inputs:].strip("01-~"):
            raise self._bad_row()
        if len(row) == width:
            self._rows.append((row[:inputs], row[inputs:]))
        elif width <= _SHORTEST_WRAPPED_ROW and len(row) != inputs:
            problem = "this row is too short, so it is read as going on in the next line"
            self.doubts.setdefault(problem, self.place)

    def _bad_row(self) -> NetgenError:
        self.place, inputs, outputs = self._places[-1], self._sizes[".i"], self._sizes[".o"]
        return NetgenError(f"a row must have {inputs} inputs and {outputs} outputs from 0, 1 and -")

    def _translated(self, old: str, new: str) -> list[tuple[str, str]]:
        changes = str.maketrans(old, new)
        return [(cube, marks.translate(changes)) for cube, marks in self._rows]

    def _require_disjoint(self, on: list[tuple[str, str]], off: list[tuple[str, str]]) -> None:
        """Refuse a table that puts an input in both the ON-set and the OFF-set of an output."""
        # Sets of rows are held as the bits of integers, so each row meets all others at once.
        cubes = ["".join(column) for column in zip(*(cube for cube, _ in on), strict=True)]
        allowing = [{"0": _rows_with(c, "0-"), "1": _rows_with(c, "1-")} for c in cubes]
        zeros = [_rows_with("".join(c), "1") for c in zip(*(m for _, m in off), strict=True)]
        for place, (cube, marks) in zip(self._places, on, strict=True):
            clashing = 0
            for mark, rows in zip(marks, zeros, strict=True):
                clashing |= rows if mark == "1" else 0
            for value, rows_by_value in zip(cube, allowing, strict=True):
                clashing &= rows_by_value.get(value, -1)
            if clashing:
                self.place, other = place, on[len(on) - clashing.bit_length()][0]
                raise NetgenError(
                    f"this row makes an output 1 where the row for {quoted(other)} makes it 0; "
                    "correct one of them"
                )


def _rows_with(column: str, wanted: str) -> int:
    return int(column.translate({ord(mark): str(int(mark in wanted)) for mark in "01-"}), 2)
