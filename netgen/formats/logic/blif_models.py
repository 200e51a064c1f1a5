"""Splits a BLIF file, and the files that it names with `.search`, into models and statements."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from netgen.formats.nets.origins import Origins
from netgen.logic.graph import FALSE, TRUE
from netgen.textfile import TextFile, quoted

YOSYS_CONSTANTS = {"$false": FALSE, "$true": TRUE, "$undef": FALSE}
"""The nets that `write_blif -impltf` uses without defining, with the values it otherwise gives."""


@dataclass
class Statement:
    """A keyword with its words, and for `.names` the rows after it, each with its line."""

    line: int
    keyword: str
    words: list[str]
    rows: list[tuple[int, list[str]]] = field(default_factory=list)

    @property
    def is_instance(self) -> bool:
        """Whether it places a model or a cell."""
        return self.keyword in (".subckt", ".gate")


@dataclass
class Model:
    """A model, or its `.exdc` section. Each port is kept with its line."""

    name: str
    is_searched: bool = False
    inputs: dict[str, int] = field(default_factory=dict)
    outputs: list[tuple[str, int]] = field(default_factory=list)
    body: list[Statement] = field(default_factory=list)
    exdc: "Model | None" = None
    keywords: set[str] = field(default_factory=set)


def read_models(origins: Origins) -> dict[str, Model]:
    """Return the models by name. Lines count on through the files, as `origins` then records."""
    models: dict[str, Model] = {}
    files, seen, first_line = [origins.path], {origins.path.resolve()}, 1
    for path in files:  # The list grows.
        text = TextFile.load(path).data.decode()
        origins.start_run(first_line, path, 1)
        lines = _lines(text, first_line)
        for line, name in _add_models(models, lines, origins, is_searched=first_line > 1):
            if not _is_file(other := path.parent / name):
                raise origins.error(line, f"cannot find {quoted(name)} beside this file")
            if other.resolve() not in seen:
                seen.add(other.resolve())
                files.append(other)
        first_line += text.count("\n")
    if not models:
        raise origins.error(1, "the file has no model; it may have been cut short")
    for model in models.values():
        _infer_ports(model, models)
        if model.exdc:
            _infer_ports(model.exdc, models)
    return models


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _lines(text: str, first: int) -> Iterator[tuple[int, list[str]]]:
    """Yield the words of each line, without comments, and with continued lines joined."""
    words: list[str] = []
    start = first
    for number, line in enumerate(text.split("\n"), first):
        code = line.partition("#")[0].rstrip()
        start = start if words else number
        words += code.removesuffix("\\").split()
        if words and not code.endswith("\\"):
            yield start, words
            words = []


def _add_models(
    models: dict[str, Model],
    lines: Iterator[tuple[int, list[str]]],
    origins: Origins,
    is_searched: bool,
) -> list[tuple[int, str]]:
    """Add the models of one file, and return the files that it names, with their lines."""
    section, searched, line = None, [], 0
    for line, words in lines:
        keyword = words[0].lower()
        if keyword in (".names", ".subckt", ".gate", ".search") and len(words) == 1:
            raise origins.error(line, f"{keyword} needs a name after it")
        if not keyword.startswith("."):
            if section is None or not section.body or section.body[-1].keyword != ".names":
                problem = f"expected a BLIF keyword such as .names, not {quoted(words[0])}"
                raise origins.error(line, problem)
            section.body[-1].rows.append((line, words))
        elif keyword == ".search":
            searched.append((line, " ".join(words[1:])))
        elif keyword == ".end":
            section = None
        else:
            if keyword == ".model" or section is None:
                section = Model(" ".join(words[1:]) if keyword == ".model" else "", is_searched)
                if models.setdefault(section.name, section) is not section:
                    raise origins.error(line, f"model {quoted(section.name)} is defined twice")
            section = _with_statement(section, Statement(line, keyword, words[1:]), origins)
    if section is not None:
        origins.warn(line, "the file ends before .end; check that it was not cut short")
    return searched


def _with_statement(section: Model, statement: Statement, origins: Origins) -> Model:
    """Add a statement, and return the section that the next one belongs to."""
    line, keyword = statement.line, statement.keyword
    section.keywords.add(keyword)
    if keyword == ".exdc":
        section.exdc = Model(section.name)
        return section.exdc
    if keyword == ".inputs":
        for name in statement.words:
            if name in section.inputs:
                raise origins.error(line, f"input {quoted(name)} is listed twice")
            section.inputs[name] = line
    elif keyword == ".outputs":
        section.outputs += [(name, line) for name in statement.words]
    elif keyword != ".model":
        section.body.append(statement)
    return section


def _infer_ports(model: Model, models: dict[str, Model]) -> None:
    """Without a list, the inputs are the nets that nothing drives, and the outputs those unread."""
    if {".inputs", ".outputs"} <= model.keywords:
        return
    read: dict[str, int] = {}
    driven: dict[str, int] = {}
    for statement in model.body:
        for net, is_driven in _nets_of(statement, models):
            (driven if is_driven else read).setdefault(net, statement.line)
    if ".inputs" not in model.keywords:
        given = driven.keys() | YOSYS_CONSTANTS
        model.inputs = {net: line for net, line in read.items() if net not in given}
    if ".outputs" not in model.keywords:
        used = read.keys() | YOSYS_CONSTANTS
        model.outputs = [(net, line) for net, line in driven.items() if net not in used]


def _nets_of(statement: Statement, models: dict[str, Model]) -> list[tuple[str, bool]]:
    """Return the nets that a statement names, and whether it drives each."""
    words = statement.words
    if statement.is_instance:
        inner = models.get(words[0])
        if inner and ".outputs" not in inner.keywords:
            outputs = {each.words[-1] for each in inner.body if each.keyword == ".names"}
        else:
            outputs = {name for name, _ in inner.outputs} if inner else {"Y"}
        return [(net, pin in outputs) for pin, _, net in (w.partition("=") for w in words[1:])]
    if statement.keyword in (".names", ".conn", ".barbuf"):
        return [(net, place == len(words) - 1) for place, net in enumerate(words)]
    return []
