"""Joins the files of a design into one text, with no comments, attributes or directives left.

Both ways of reading Verilog start from this text. Since the comments and attributes are gone, a
hint such as `parallel_case` or `whitebox` cannot make the design mean what no simulator gives.
Macros are expanded on the line where they are used, so only an included file moves any line.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from netgen.errors import FileError, NetgenError
from netgen.formats.nets.origins import Origins
from netgen.formats.verilog.logic.source import STRING, TEXT, line_of, split_list
from netgen.formats.verilog.options import VerilogOptions
from netgen.limits import MAX_NESTING
from netgen.textfile import TextFile, quoted

MOST_EXPANSIONS, MOST_EXPANDED_CHARACTERS = 200_000, 100_000_000
"""Macros that use each other can grow without end. Each limit is a few seconds of work."""

_PRAGMA = r"/[/*]\s*(?:synopsys|synthesis|pragma)\s+translate_"
# Before Python 3.11.5, `(...)*+` loses its place if a branch fails half way. `(?>...)` does not.
_ASIDE = re.compile(
    rf"(?P<kept>\\\S++|`\"|{STRING})"
    rf"|(?P<skipped>{_PRAGMA}off.*?{_PRAGMA}on(?:[ \t]*\*/|[^\n]*))"
    rf"|(?!{_PRAGMA}off)(?://[^\n]*+|/\*.*?\*/)|\(\*(?!\s*\))(?>(?:{STRING}|[^*]|\*(?!\)))*)\*\)"
    rf"|(?P<open>{_PRAGMA}off|/\*|\(\*(?!\s*\)))",
    re.DOTALL,
)
_DIRECTIVE = re.compile(rf"{TEXT}|`(\w*)")
_WORD = re.compile(r"\s*([A-Za-z_][\w$]*)")
_DEFINITION = re.compile(r"[ \t]+([A-Za-z_][\w$]*)(?:\(([^)]*)\))?((?:\\\n|[^\n])*)")
_FILE_NAME = re.compile(r'\s*"([^"\n]*)"')
_BRACKET = re.compile(rf"{TEXT}|[()]")
_CONDITIONALS = ("ifdef", "ifndef", "elsif", "else", "endif")
_WITHOUT_LOGIC = re.compile(
    r"timescale\s[^\n/]*/\s*[0-9]+\s*[munpf]?s|default_nettype\s+\w+|(?:line|pragma)\s[^\n]*"
    r"|(?:resetall|(?:end)?celldefine|end_keywords)\b|begin_keywords\s+\S+"
)


class Source(NamedTuple):
    """The text of a design, and where it came from."""

    code: str
    origins: Origins
    files: list[Path]
    folders: list[Path]
    """Where to look for a file that the design names, after the folder of the file that does."""


class _Macro(NamedTuple):
    text: str
    arguments: dict[str, str] | None = None
    """Each argument's default."""


@dataclass
class _Conditional:
    is_active: bool
    is_settled: bool
    """Whether no later branch can be taken."""


def preprocess(path: Path, options: VerilogOptions) -> Source:
    """Return the design's text. Raises `FileError` for a missing file or a wrong directive."""
    folders = list(map(Path, options.includes))
    for folder in folders:
        if not folder.is_dir():
            raise FileError(folder, None, "is not a folder; check the name after -I")
    expander = _Expander(path, [*folders, Path()])
    # IEEE 1364.1 has every synthesis tool define this, so that designs can hide their checks.
    defines = {"SYNTHESIS": 1, **options.defines}
    expander.macros = {name: _Macro(" ".join(str(v).split())) for name, v in defines.items()}
    for file in {each.resolve(): each for each in map(Path, (path, *options.more_files))}.values():
        expander.add_file(file, 0)
    return Source("".join(expander.parts), expander.origins, expander.files, expander.folders)


def find_file(name: str, beside: Path, folders: Iterable[Path]) -> Path:
    """Return the file that a design names. Raises `NetgenError` if there is none."""
    for folder in (beside.parent, *folders):
        try:
            if (folder / name).is_file():
                return folder / name
        except OSError:
            continue
    raise NetgenError(f"cannot find {quoted(name)}; name its folder with -I")


class _Expander:
    def __init__(self, path: Path, folders: list[Path]) -> None:
        self.origins, self.folders = Origins(path), folders
        self.parts: list[str] = []
        self.files: list[Path] = []
        self.macros: dict[str, _Macro] = {}
        self._line, self._expansions, self._characters = 1, 0, 0

    def add_file(self, path: Path, depth: int) -> None:
        self.origins.start_run(self._line, path, 1)
        self.files.append(path)
        text = self._without_asides(TextFile.load(path).data.decode())
        try:
            self._expand(text, depth)
        except FileError:
            raise
        except NetgenError as error:
            raise self.origins.error(self._line, str(error)) from None

    def _without_asides(self, text: str) -> str:
        def blank(found: re.Match[str]) -> str:
            if found["open"] or found["skipped"]:
                line = self._line + line_of(text, found.start()) - 1
                if found["open"]:
                    problem = f"this {found[0]} is never closed; the file may have been cut short"
                    raise self.origins.error(line, problem)
                self.origins.warn(line, "the text up to translate_on is left out, as in synthesis")
            return found["kept"] or " " + "\n" * found[0].count("\n")

        return _ASIDE.sub(blank, text)

    def _expand(self, text: str, depth: int) -> None:
        if depth > MAX_NESTING:
            raise NetgenError("a macro uses itself, or a file includes itself; add an `ifndef")
        conditionals: list[_Conditional] = []
        place = search = 0
        while "`" in text and (found := _DIRECTIVE.search(text, search)):
            search = found.end()
            if found[1] is None:
                continue
            is_active = all(each.is_active for each in conditionals)
            self._add(text[place : found.start()], is_active)
            if found[1] in _CONDITIONALS:
                search = self._branch(found, conditionals)
            elif is_active:
                search = self._obey(found, depth)
            elif found[1] == "define" and (definition := _DEFINITION.match(text, search)):
                search = definition.end()
            self._add(text[found.start() : search], is_active=False)
            place = search
        if conditionals:
            raise NetgenError("an `ifdef has no `endif; the file may have been cut short")
        self._add(text[place:], is_active=True)

    def _add(self, text: str, is_active: bool) -> None:
        """Text that is left out keeps its line ends."""
        lines = text.count("\n")
        self.parts.append(text if is_active else "\n" * lines)
        self._line += lines

    def _branch(self, found: re.Match[str], conditionals: list[_Conditional]) -> int:
        keyword, end, holds = found[1], found.end(), True
        if keyword in ("ifdef", "ifndef", "elsif"):
            name = _name_after(found)
            end, holds = name.end(), (name[1] in self.macros) != (keyword == "ifndef")
        if keyword in ("ifdef", "ifndef"):
            conditionals.append(_Conditional(holds, holds))
        elif not conditionals:
            raise NetgenError(f"`{keyword} has no `ifdef before it")
        elif keyword == "endif":
            conditionals.pop()
        else:
            last = conditionals[-1]
            last.is_active = holds and not last.is_settled
            last.is_settled |= holds
        return end

    def _obey(self, found: re.Match[str], depth: int) -> int:
        """Carry out a directive, and return where it ends."""
        text, keyword = found.string, found[1]
        if keyword == "define":
            return self._define(found)
        if keyword == "undef":
            name = _name_after(found)
            self.macros.pop(name[1], None)
            return name.end()
        if keyword == "include":
            return self._include(found, depth)
        if keyword in self.macros:
            body, end = _substituted(self.macros[keyword], found)
            self._count(len(body))
            self._expand(body, depth + 1)
            return end
        if ignored := _WITHOUT_LOGIC.match(text, found.start(1)):
            return ignored.end()
        raise NetgenError(f"the macro `{keyword} is not defined; give it with -D, or add its file")

    def _define(self, found: re.Match[str]) -> int:
        definition = _DEFINITION.match(found.string, found.end())
        if not definition:
            raise NetgenError("`define needs a name")
        name, listed, body = definition.groups()
        arguments = None
        if listed is not None:
            items = (item.partition("=") for item in split_list(listed) if item.strip())
            arguments = {argument.strip(): default.strip() for argument, _, default in items}
        self.macros[name] = _Macro(body.replace("\\\n", " ").strip(), arguments)
        return definition.end()

    def _include(self, found: re.Match[str], depth: int) -> int:
        name = _FILE_NAME.match(found.string, found.end())
        if not name:
            raise NetgenError("`include needs the name of a file in double quotes")
        path, line = self.origins.of(self._line)
        included = find_file(name[1], path, self.folders)
        self._count(included.stat().st_size)
        self._add("\n", is_active=True)
        self.add_file(included, depth + 1)
        self.origins.start_run(self._line, path, line or 1)
        return name.end()

    def _count(self, characters: int) -> None:
        self._expansions += 1
        self._characters += characters
        if self._expansions > MOST_EXPANSIONS or self._characters > MOST_EXPANDED_CHARACTERS:
            raise NetgenError(
                f"macros and included files are past the limit of {MOST_EXPANSIONS:,} uses or "
                f"{MOST_EXPANDED_CHARACTERS:,} characters; use a smaller design"
            )


def _name_after(found: re.Match[str]) -> re.Match[str]:
    name = _WORD.match(found.string, found.end())
    if not name:
        raise NetgenError(f"`{found[1]} needs the name of a macro")
    return name


def _substituted(macro: _Macro, use: re.Match[str]) -> tuple[str, int]:
    """Return the macro's text with the arguments of this use, and where the use ends."""
    if macro.arguments is None:
        return macro.text.replace("``", ""), use.end()
    inside, end = _arguments_after(use)
    given = [each.strip() for each in split_list(inside.replace("\n", " "))]
    defaults = list(macro.arguments.values())
    if any(given[len(defaults) :]) or not all(defaults[len(given) :]):
        raise NetgenError(f"the macro `{use[1]} takes {len(defaults)} argument(s)")
    values = macro.arguments | {n: v for n, v in zip(macro.arguments, given, strict=False) if v}
    text = re.sub(
        rf"``|`\"|{STRING}|[`'\\]?[\w$]+",
        lambda word: {"``": "", '`"': '"', **values}.get(word[0], word[0]),
        macro.text,
    )
    return text, end


def _arguments_after(use: re.Match[str]) -> tuple[str, int]:
    text, depth = use.string, 0
    opening = re.compile(r"\s*\(").match(text, use.end())
    for found in _BRACKET.finditer(text, use.end()) if opening else ():
        depth += {"(": 1, ")": -1}.get(found[0], 0)
        if opening and not depth:
            return text[opening.end() : found.start()], found.end()
    raise NetgenError(f"the macro `{use[1]} needs its arguments in brackets")
