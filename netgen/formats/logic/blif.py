"""BLIF, the Berkeley Logic Interchange Format, for combinational logic.

Each `.names` statement defines a net by a list of cubes, on which it is 1 (or on which it is 0).
`.subckt` places a copy of a model or a Yosys cell, and the first model not placed is the design.
An `.exdc` section defines, for the outputs that it lists, the inputs on which they do not matter.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from netgen.formats.cells import CELLS, COMBINATIONAL_ONLY, storage_kind
from netgen.formats.logic.blif_models import YOSYS_CONSTANTS, Model, Statement, read_models
from netgen.formats.nets import Nets, distinct_port_names, finish, needed_nodes, with_buses
from netgen.formats.nets.origins import Origins
from netgen.formats.notes import comment_lines
from netgen.formats.render import write_text
from netgen.limits import MAX_NESTING
from netgen.logic.graph import AND, FALSE, LogicGraph
from netgen.logic.truth_table import product_of
from netgen.textfile import quoted

_WITHOUT_LOGIC = re.compile(
    r"\.(attr|param|cname|area|delay|wire|wire_load_slope|(default_)?"
    r"(input_arrival|output_required|input_drive|output_load|max_input_load))"
)
_WIDEST_PARITY = 8
"""A cover is tested for being a XOR up to this many inputs, which is past any lookup table's."""


def read(path: Path) -> LogicGraph:
    """Read the design, flattened. Raises `FileError` for a latch, a loop or bad syntax."""
    origins = Origins(path)
    models = read_models(origins)
    placed = {each.words[0] for model in models.values() for each in model.body if each.is_instance}
    top = min(models.values(), key=lambda model: (model.is_searched, model.name in placed))
    nets = Nets(origins, top.name or path.stem)
    for name, nets.line in top.inputs.items():
        literal = nets.add_input(name)
        nets.drive(name, literal)
        nets.drive(f"exdc {name}", literal)
    flattener = _Flattener(nets, models)
    flattener.add(top.body, "", 0)
    flattener.add(top.exdc.body if top.exdc else [], "exdc ", 0)
    free = {name for name, _ in top.exdc.outputs} if top.exdc else set()
    for name, nets.line in top.outputs:
        # ABC lists every output under .exdc, and some tools then define only a few.
        has_dont_cares = (
            name in free and name not in top.inputs and f"exdc {name}" in nets.driven_at
        )
        dont_care = nets.value(f"exdc {name}") if has_dont_cares else FALSE
        nets.add_output(name, nets.value(name), dont_care=dont_care)
    return with_buses(finish(nets))


def write(graph: LogicGraph, path: Path, comments: Sequence[str]) -> None:
    """Write one model with a two-input `.names` for each node, and `.exdc` for don't-cares."""
    inputs, outputs = distinct_port_names(graph)
    name = re.sub(r"[^\w.$-]", "_", graph.name, flags=re.ASCII) or "logic"
    ports = [f".inputs {' '.join(inputs)}\n"] if inputs else []
    ports.append(f".outputs {' '.join(outputs)}\n")
    parts = [*comment_lines(comments, "#"), f".model {name}\n", *ports]
    parts += _network(graph, inputs, outputs, [port.literal for port in graph.outputs])
    if any(port.dont_care for port in graph.outputs):
        parts += [".exdc\n", *ports]
        parts += _network(graph, inputs, outputs, [port.dont_care for port in graph.outputs])
    write_text(path, parts, [".end\n"])


def _network(
    graph: LogicGraph, inputs: list[str], outputs: list[str], literals: list[int]
) -> Iterator[str]:
    prefix = "n"
    while any(re.fullmatch(f"{prefix}[0-9]+", name) for name in (*inputs, *outputs)):
        prefix += "_"
    names = {port.literal >> 1: name for port, name in zip(graph.inputs, inputs, strict=True)}
    for node in needed_nodes(graph, literals):
        operation, first, second = graph.nodes[node]
        names[node] = f"{prefix}{node}"
        rows = f"{~first & 1}{~second & 1} 1\n" if operation == AND else "01 1\n10 1\n"
        yield f".names {names[first >> 1]} {names[second >> 1]} {names[node]}\n{rows}"
    for name, literal in zip(outputs, literals, strict=True):
        if literal >> 1:
            yield f".names {names[literal >> 1]} {name}\n{~literal & 1} 1\n"
        else:
            yield f".names {name}\n1\n" if literal else f".names {name}\n"


class _Flattener:
    def __init__(self, nets: Nets, models: dict[str, Model]) -> None:
        self._nets, self._models = nets, models
        self._sizes: dict[str, int] = {}

    def add(self, body: list[Statement], prefix: str, depth: int) -> None:
        """Add statements, with `prefix` before the name of each net."""
        nets = self._nets
        for statement in body:
            nets.line, keyword, words = statement.line, statement.keyword, statement.words
            if keyword == ".names":
                inputs = [nets.value(prefix + name) for name in words[:-1]]
                nets.drive(prefix + words[-1], self._cover(inputs, statement.rows))
            elif keyword in (".conn", ".barbuf") and len(words) == 2:
                nets.drive(prefix + words[1], nets.value(prefix + words[0]))
            elif statement.is_instance:
                self._instance(words[0], words[1:], prefix, depth)
            elif keyword in (".latch", ".mlatch", ".clock"):
                what = "clock" if keyword == ".clock" else "latch"
                name = " ".join(words[1:2] if keyword == ".latch" else words[:1])
                raise nets.error(f"{quoted(name)} is a {what}; {COMBINATIONAL_ONLY}")
            elif not _WITHOUT_LOGIC.fullmatch(keyword):
                raise nets.error(f"{quoted(keyword)} is not supported; write the logic as .names")
        for name, value in YOSYS_CONSTANTS.items():
            if prefix + name not in nets.driven_at:
                nets.drive(prefix + name, value)

    def _cover(self, inputs: list[int], rows: list[tuple[int, list[str]]]) -> int:
        nets, cubes, value = self._nets, [], None
        for line, words in rows:
            row = "".join(words)
            if len(row) != len(inputs) + 1 or row.strip("01-") or row[-1] == "-":
                problem = f"a row needs {len(inputs)} inputs from 0, 1 and -, then 0 or 1"
                raise nets.origins.error(line, problem)
            if value not in (None, row[-1]):
                raise nets.origins.error(line, "the rows of one .names must all end alike")
            cubes.append(row[:-1])
            value = row[-1]
        if 1 < len(inputs) <= _WIDEST_PARITY and 2 * len(set(cubes)) == 1 << len(inputs):
            parities = {cube.count("1") % 2 for cube in cubes}
            if len(parities) == 1 and "-" not in "".join(cubes):
                result = parities.pop() ^ 1 ^ (value == "0")
                for literal in inputs:
                    result = nets.xor(result, literal)
                return result
        return nets.any_of(product_of(nets, inputs, cube) for cube in cubes) ^ (value == "0")

    def _instance(self, cell: str, connections: list[str], prefix: str, depth: int) -> None:
        nets = self._nets
        pins = {pin: prefix + net for pin, _, net in (each.partition("=") for each in connections)}
        if len(pins) < len(connections) or not all("=" in each for each in connections):
            raise nets.error("connect each pin once, as PIN=NET")
        if kind := storage_kind(cell):
            raise nets.error(f"{quoted(pins.get('Q', cell))} is a {kind}; {COMBINATIONAL_ONLY}")
        if cell in CELLS:
            inputs, function = CELLS[cell]
            if set(pins) != {*inputs, "Y"}:
                raise nets.error(f"{cell} needs the pins {', '.join(inputs)} and Y")
            nets.drive(pins["Y"], function(nets, *(nets.value(pins[pin]) for pin in inputs)))
            return
        if cell not in self._models:
            raise nets.error(f"{quoted(cell)} is not a model in this file; flatten the design")
        nets.require_room(self._size(cell, depth))
        model, inner, line = self._models[cell], f"{prefix}{cell} at line {nets.line}: ", nets.line
        outputs = {name for name, _ in model.outputs}
        for pin, net in pins.items():
            if pin in model.inputs:
                nets.drive(inner + pin, nets.value(net))
            elif pin in outputs:
                nets.drive(net, nets.value(inner + pin))
            else:
                raise nets.origins.error(line, f"{quoted(cell)} has no port {quoted(pin)}")
        self.add(model.body, inner, depth + 1)

    def _size(self, name: str, depth: int) -> int:
        """Return how many statements a model has once flattened, without flattening it."""
        if depth > MAX_NESTING:
            raise self._nets.error(f"model {quoted(name)} contains itself, or nests too deeply")
        if name not in self._sizes:
            body = self._models[name].body if name in self._models else []
            cells = [each.words[0] for each in body if each.is_instance]
            self._sizes[name] = len(body) + sum(self._size(cell, depth + 1) for cell in cells)
        return self._sizes[name]
