"""Rewrites the few constructs that Yosys would refuse, or would read unlike a simulator.

No rewriting moves a line, so the lines that Yosys reports are those of the design.
"""

import re

from netgen.errors import FileError, NetgenError
from netgen.formats.verilog.expressions import NAME
from netgen.formats.verilog.logic.design import Design
from netgen.formats.verilog.logic.preprocessor import Source, find_file
from netgen.formats.verilog.logic.source import (
    STRING,
    TEXT,
    closing,
    connections,
    line_of,
    split_list,
)
from netgen.formats.verilog.logic.yosys.indices import with_safe_indices
from netgen.formats.verilog.logic.yosys.widening import with_widened_values
from netgen.textfile import TextFile, quoted

OUTERMOST = "netgen_outermost"
"""A module around the top one, which sets its parameters."""

_PROMISE = re.compile(rf"{TEXT}|(?<![\w$])((?:unique0?|priority)(?=\s+(?:case[xz]?|if)\b))")
_PRINTING = re.compile(
    rf"{TEXT}|(?<![\w$])(\$(?:display|write|strobe|monitor)[bho]?\b(?:{STRING}|[^;])*+)"
)
_ASSERTION = re.compile(rf"{TEXT}|(?<![\w$])(assert|assume)\s*(?=\()")
_COMPLAINT = re.compile(rf"\s*else\s+\$(?:error|fatal|warning|info)\b(?:{STRING}|[^;])*+")
_BARE_DEFAULT = re.compile(rf"{TEXT}|(?<![\w$])(default)(?![\w$]|\s*:)")
"""Without its colon, Yosys takes `default` as an item that hides all later ones, or drops it."""
_INSTANCE_ARRAY = re.compile(rf"{TEXT}|(\]\s*)(?=\()")
_Z_NUMBER = re.compile(
    rf"{TEXT}|((?<![0-9])[0-9]*'[sS]?(?:[bBoOdDhH]\s*[0-9a-fA-FxX_]*[zZ?]|[zZ])[\w?]*)"
)
_ASSIGNS = re.compile(r"(?<![=!>])=(?!=)")
_REST = re.compile(r"[^;:=!]*(:|[=!]==)")
_MEMORY_FILE = re.compile(r'(\$readmem[bh]\s*\(\s*)"([^"\n]*)"')
_QUOTED = re.compile(r'\\\S++|"([^"\n]+)"')
_PART_WRITE = re.compile(r"([-+]:([^][;]*)\]\s*=)(?!=)([^;]*)(?=;)")
_MISREAD = {
    r"\*\*[-+~!\s]*[\w$']*\s*(?:\([^()]*\)|\[[^][]*\])?\s*\*\*": (
        "versions of Yosys group `a ** b ** c` differently; add brackets"
    ),
    rf"(?:\]|\b(?:reg|wire|logic|integer)\s)\s*(?!signed\b){NAME}\s*\[(?:[^][:]*:)?\s*-": (
        "Yosys cannot read an array with negative indices; start its range at 0"
    ),
}
_GATE_ARRAY = re.compile(
    rf"{TEXT}|(?<![\w$])(n?and|n?or|xn?or|buf|not)(\s+{NAME}\s*\[[^\]]*\]\s*)(?=\()"
)


def prepared(design: Design) -> dict[str, bytes]:
    """Return the files that Yosys needs, by their names in its folder. The text is design.v."""
    _require_no_tri_state(design.source)
    for construct, problem in _MISREAD.items():
        if found := re.search(construct, design.source.code):
            raise design.source.origins.error(line_of(found.string, found.start()), problem)
    code, files = _with_memory_files(design.source)
    for pattern in (_PROMISE, _PRINTING):
        code = pattern.sub(lambda found: _blank(found[1] or "") or found[0], code)
    code = _BARE_DEFAULT.sub(lambda found: "default:" if found[1] else found[0], code)
    code = _with_whole_connections(_without_complaints(code), design.source)
    settings = ", ".join(f".{name}({value})" for name, value in design.parameters.items())
    instance = f"{design.top} #({settings})" if settings else design.top
    code += f"module {OUTERMOST}; {instance} top(); endmodule\n"
    code = with_widened_values(code, design.source.origins)
    code = with_safe_indices(_PART_WRITE.sub(_keeping_sign, code), design.source.origins)
    return {**files, "design.v": _with_gate_modules(code).encode()}


def _blank(text: str) -> str:
    return re.sub(r"\S", " ", text)


def _without_complaints(code: str) -> str:
    """Yosys has no `else $error(...)` after an assertion."""
    for found in _ASSERTION.finditer(code):
        if found[1] and (rest := _COMPLAINT.match(code, closing(code, found.end()) + 1)):
            code = code[: rest.start()] + _blank(rest[0]) + code[rest.end() :]
    return code


def _with_whole_connections(code: str, source: Source) -> str:
    """Put braces around each select that is connected to an array of instances.

    Yosys would cut a part of a signed vector, or a word of an array, to the width of one instance.
    """
    openings = [found.end() for found in _INSTANCE_ARRAY.finditer(code) if found[1]]
    for opening in reversed(openings):
        end = closing(code, opening)
        if re.search("'[01xX]", code[opening:end]):
            problem = "Yosys misreads '0 or '1 on an array of instances; give the number a width"
            raise source.origins.error(line_of(code, opening), problem)
        for _, place, value in reversed(list(connections(code[opening + 1 : end]))):
            if "[" in value:
                start = opening + 1 + place
                code = f"{code[:start]}{{{value}}}{code[start + len(value) :]}"
    return code


def _require_no_tri_state(source: Source) -> None:
    """Yosys writes z as x. It may stand only in a `case` item, a parameter or `===`."""
    code = source.code
    for found in _Z_NUMBER.finditer(code):
        if not found[1]:
            continue
        statement = code[code.rfind(";", 0, found.start()) + 1 : found.start()]
        before, after = re.split(r"\bcase[xz]?\b", statement)[-1], _REST.match(code, found.end())
        is_item = not _ASSIGNS.search(before) and after and after[1] == ":"
        is_compared = re.search(r"[=!]==\s*$", before) or (after and after[1] in ("===", "!=="))
        if not (is_item or is_compared or re.search(r"\b(?:parameter|localparam)\b", before)):
            problem = f"{quoted(found[1])} is high impedance; tri-state logic cannot be read"
            raise source.origins.error(line_of(code, found.start()), problem)


def _with_memory_files(source: Source) -> tuple[str, dict[str, bytes]]:
    """Point `$readmemh` at copies of its files, whose names may also be passed as parameters."""
    files: dict[str, bytes] = {}
    if "$readmem" not in source.code:
        return source.code, files
    named_there = {found.start(2) for found in _MEMORY_FILE.finditer(source.code)}

    def copied(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        line = line_of(source.code, found.start())
        try:
            path = find_file(found[1], source.origins.of(line)[0], source.folders)
            data = TextFile.load(path).data
        except FileError:
            raise
        except NetgenError as error:
            if found.start(1) in named_there:
                raise source.origins.error(line, str(error)) from None
            return found[0]
        if path not in source.files:
            source.files.append(path)
        files[name := f"m{source.files.index(path)}"] = data
        return f'"{name}"'

    return _QUOTED.sub(copied, source.code), files


def _keeping_sign(write: re.Match[str]) -> str:
    """Yosys 0.23 takes the value in `v[i +: W] = VALUE` as unsigned, unless it is cast."""
    target, width, value = write.groups()
    if value.count("(") != value.count(")") or len(split_list(value)) > 1 or "\n" in width:
        return write[0]
    return f"{target}$unsigned(({value}) | $signed({{({width}){{1'b0}}}}))"


def _with_gate_modules(code: str) -> str:
    """Yosys has arrays of modules but not of gates, so each such gate becomes a module."""
    modules: dict[str, str] = {}

    def replaced(found: re.Match[str]) -> str:
        if not found[1]:
            return found[0]
        pins = [
            f"p{k}"
            for k in range(len(split_list(code[found.end() + 1 : closing(code, found.end())])))
        ]
        split = -1 if found[1] in ("buf", "not") else 1
        name = f"netgen_{found[1]}{len(pins)}"
        modules[name] = (
            f"module {name}(output {', '.join(pins[:split])}, input {', '.join(pins[split:])}); "
            f"{found[1]} gate({', '.join(pins)}); endmodule "
        )
        return name + found[2]

    return _GATE_ARRAY.sub(replaced, code) + "".join(modules.values())
