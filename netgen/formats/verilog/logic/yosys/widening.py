"""Has a constant expression computed at the width of the argument or parameter that receives it.

Yosys folds `3'd7 + 3'd1` at three bits and widens the result, which loses the carry. So such an
expression becomes the chosen side of a `?:`, whose other side is a zero of the right width.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from netgen.formats.nets.origins import Origins
from netgen.formats.verilog.expressions import NAME, plain_name
from netgen.formats.verilog.logic.source import (
    STRING,
    TEXT,
    closing,
    connections,
    line_of,
    split_list,
)
from netgen.formats.verilog.logic.yosys.declared import Declared, declarations

_MODULE = re.compile(rf"(?<![\w$])module\s+(?:automatic\s+)?({NAME}).*?\bendmodule\b", re.DOTALL)
_BARE_HEADER = re.compile(rf"\bmodule\s+{NAME}\s*#\s*\((?=\s*{NAME}\s*=)")
_ROUTINE = re.compile(
    rf"(?<![\w$])(function|task)\b(?:\[[^;]*?\]|[^;(\[])*?(?<![\w$])({NAME})\s*([(;]).*?\bend\1\b",
    re.DOTALL,
)
_CALL = re.compile(rf"{STRING}|(?<![\w$'.])((?:\w+::|\w+(?:\[[^][]*\])?\.)*)({NAME})\s*(?=\()")
_OVERRIDES = re.compile(rf"{STRING}|(?<![\w$])({NAME})\s*#\s*(?=\()")
_DEFPARAM = re.compile(r"(?<![\w$])defparam\b([^;]*)")
_SELF_SIZED = re.compile(rf"{TEXT}|\[[^][]*\]|\{{[^{{}}]*\}}")
_TAKES_WIDTH = re.compile(r"[-+*/%~]|<<|>>|'1")
_ALL_ONES = re.compile("'1")
_CONSTANTS = re.compile(r"(?<![\w$])(?:parameter|localparam)\b([^;]*)")
_DIRECTIONS = {"input", "output", "inout"}
_NOT_WIDENED = (
    "Yosys computes this value at its own width, which may lose a carry; "
    "give it to a localparam of the parameter's width first"
)


class _Insertion(NamedTuple):
    """What to put at a place in the text. `order` decides between those at one place."""

    place: int
    order: int
    text: str


class _Routine(NamedTuple):
    """A function or a task. `scope` is the module that it stands in, or else the whole text."""

    start: int
    name_place: int
    arguments: list[Declared]
    constants: list[str]
    """The declarations of its own parameters, without the keyword."""
    scope: range


def with_widened_values(code: str, origins: Origins) -> str:
    """Return the text with its arguments and parameter values widened. Warns where it cannot be."""
    code = _BARE_HEADER.sub(r"\g<0>parameter ", code)
    declared = declarations(code)
    modules = {found[1]: range(*found.span()) for found in _MODULE.finditer(code)}
    insertions = [
        *_for_arguments(code, _routines(code, declared, list(modules.values()))),
        *_for_parameters(code, declared, modules, origins),
    ]
    parts, start = [], 0
    for place, _, text in sorted(set(insertions)):
        parts += [code[start:place], text]
        start = place
    return "".join(parts) + code[start:]


def _routines(
    code: str, declared: list[Declared], modules: list[range]
) -> dict[str, list[_Routine]]:
    routines: dict[str, list[_Routine]] = {}
    for found in _ROUTINE.finditer(code):
        inside = [each for each in declared if found.start(3) < each.place < found.end()]
        if found[3] == "(":
            end = closing(code, found.start(3))
            arguments = [each for each in inside if each.place < end]
        else:  # The type may follow in a declaration of its own, as in `input n; integer n;`.
            typed = {each.name: each for each in reversed(inside) if each.packed}
            listed = (each for each in inside if _DIRECTIONS.intersection(each.kind))
            arguments = [typed.get(each.name, each) for each in listed]
        scope = next((each for each in modules if found.start() in each), range(len(code)))
        routine = _Routine(
            found.start(), found.start(2), arguments, _CONSTANTS.findall(found[0]), scope
        )
        routines.setdefault(found[2], []).append(routine)
    return routines


def _for_arguments(code: str, routines: dict[str, list[_Routine]]) -> Iterator[_Insertion]:
    """Each width comes from a new function beside the user's, so Yosys finds it in that scope."""
    for call in _CALL.finditer(code) if routines else ():
        visible = [each for each in routines.get(call[2], ()) if call.start() in each.scope]
        if not visible or any(call.start(2) == each.name_place for each in visible):
            continue
        arguments = max((each.arguments for each in visible), key=len)
        for position, place, value in _values(code, call.end(), arguments):
            width_of = f"netgen_width_{call[2].encode().hex()}_{position}"
            for routine in visible:
                yield _Insertion(routine.start, 0, _width_function(width_of, routine, position))
            yield from _widened(place, value, f"{call[1]}{width_of}(0)")


def _width_function(name: str, routine: _Routine, position: int) -> str:
    kind = routine.arguments[position].kind if position < len(routine.arguments) else []
    kind = [word for word in kind if word not in _DIRECTIONS]
    constants = "".join(f"localparam {each}; " for each in routine.constants)
    header = f"function automatic integer {name}; {constants}input {' '.join(kind)}"
    return f"{header} netgen_value; {name} = $bits(netgen_value); endfunction ".replace("\n", " ")


def _for_parameters(
    code: str, declared: list[Declared], modules: dict[str, range], origins: Origins
) -> Iterator[_Insertion]:
    """A parameter's range belongs to another module, so it is known here only if it is numbers."""
    routines = [range(*found.span()) for found in _ROUTINE.finditer(code)]
    parameters = [each for each in declared if "parameter" in each.kind]
    parameters = [each for each in parameters if not any(each.place in r for r in routines)]
    for instance in _OVERRIDES.finditer(code):
        module = modules.get(instance[1])
        if module is None or instance.start() < code.index("#", module.start) < instance.end():
            continue
        settable = [each for each in parameters if each.place in module]
        for position, place, value in _values(code, instance.end(), settable):
            if bounds := settable[position].bounds:
                yield from _widened(place, value, str(bounds[1] - bounds[0] + 1))
            elif settable[position].packed:
                origins.warn(line_of(code, place), _NOT_WIDENED)
    sized = {each.name for each in parameters if each.packed}
    for statement in _DEFPARAM.finditer(code):
        for target, _, value in (each.partition("=") for each in split_list(statement[1])):
            if target.rpartition(".")[2].strip() in sized and _takes_width(value):
                origins.warn(line_of(code, statement.start()), _NOT_WIDENED)


def _values(code: str, opening: int, receivers: list[Declared]) -> Iterator[tuple[int, int, str]]:
    """Yield the values in brackets that a width can change: for which receiver, where, and what."""
    positions = {plain_name(each.name): position for position, each in enumerate(receivers)}
    for key, place, value in connections(code[opening + 1 : closing(code, opening)]):
        position = key if isinstance(key, int) else positions.get(key, len(receivers))
        if position < len(receivers) and _takes_width(value):
            yield position, opening + 1 + place, value


def _takes_width(value: str) -> bool:
    count = 1
    while count:
        value, count = _SELF_SIZED.subn(" ", value)
    return bool(_TAKES_WIDTH.search(value))


def _widened(place: int, value: str, width: str) -> Iterator[_Insertion]:
    yield _Insertion(place, 0, "1'b1 ? (")
    for ones in _ALL_ONES.finditer(value):  # Yosys 0.23 takes '1 as 1 here, so it becomes (-1'b1).
        for offset, text in enumerate(("(-1", "b", ")")):
            yield _Insertion(place + ones.start() + offset, 1, text)
    yield _Insertion(place + len(value), 2, f") : $signed({{{width}{{1'b0}}}})")
