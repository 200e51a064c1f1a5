"""Read a YAML spec into requests, one for each build. docs/specs.md lists the keys.

The whole spec is validated before anything is built, and every error names the line at fault.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from netgen import progress
from netgen.compression.choice import Unreached
from netgen.compression.compressor import Compressor, compressor_for
from netgen.compression.goal import DESIGNS as COMPRESSOR_DESIGNS
from netgen.compression.goal import Goal
from netgen.compression.source import Source, unit_state
from netgen.effort import EFFORTS
from netgen.errors import FileError
from netgen.jobs.builds.parts import Part
from netgen.jobs.builds.request import EXTENSIONS, Output, Request
from netgen.jobs.builds.yaml_fields import Field
from netgen.lang.routines import ROUTINES
from netgen.lowering.gate_sets import GATE_SETS
from netgen.schumacher.designs import DESIGNS, Design
from netgen.schumacher.designs.costs import OBJECTIVES

SPEC_FORMAT = 1
_PAST_F = " (for long messages, write `design: blocks`; for f's figures alone, write `formats: []`)"

Fields = dict[str, Field]
Readers = dict[str, Callable[[Field], Any]]
_Options = TypeVar("_Options", Goal, Output)

_OUTPUT_KEYS: Readers = {
    "gates": lambda field: field.choice(GATE_SETS),
    "measure": Field.flag,
    "optimize": Field.flag,
    "effort": lambda field: field.choice(EFFORTS),
    "prove": Field.flag,
    "pipeline": Field.integer,
    "data_ports": Field.flag,
    "clock_enable": Field.flag,
    "hierarchy": Field.flag,
}
_COMMON_KEYS = ("circuit", "n", "name", *_OUTPUT_KEYS, "formats", "version")
_DESIGN_KEYS = ("design", "objective", "max_qubits")
_GOAL_KEYS: Readers = {
    "keep": Field.integer,
    "rate": Field.real,
    "fidelity": Field.real,
    "design": lambda field: field.choice(COMPRESSOR_DESIGNS),
    "objective": lambda field: field.choice(OBJECTIVES),
    "max_qubits": Field.integer,
    "fallback": Field.flag,
}
_KEYS = {
    "schumacher": (*_DESIGN_KEYS, "inverse", "controlled"),
    "rank": ("weight", "max_qubits", "inverse", "controlled"),
    "compressor": ("source", "density_matrix", *_GOAL_KEYS),
    "first_try": ("design", "controlled"),
    "try_inverse": ("design", "controlled"),
    "conditional_add": ("constant", "design", "controlled"),
    "test_equality": ("constant", "signed", "design", "controlled"),
    "test_greater_than": ("constant", "signed", "design", "controlled"),
    "adder": ("design", "controlled"),
    "comparator": ("controlled",),
}
_ALL_KEYS = tuple(dict.fromkeys([*_COMMON_KEYS, *(key for keys in _KEYS.values() for key in keys)]))


def read_spec(path: Path, figures_only: bool) -> list[Request]:
    """Return the spec's requests. Raises `FileError`, with the line, at the first mistake."""
    requests: dict[str, Request] = {}
    for entry in _entries(path):
        with entry.blamed(), progress.step("working out the spec"):
            request = _request(entry, figures_only)
        if request.name.lower() in requests:
            raise entry.error(f"two builds are both named {request.name}; give one its own `name`")
        requests[request.name.lower()] = request
    return list(requests.values())


def read_goal(path: Path) -> tuple[Source, Goal]:
    """Return the source and the goal of a spec's first build, which must be a compressor."""
    entry = _entries(path)[0]
    circuit, fields = _circuit_and_fields(entry)
    if circuit != "compressor":
        raise fields["circuit"].error("only a compressor has a source and a fidelity")
    n, output = _required(entry, fields, "n").integer(), _output(entry, fields, Output().formats)
    source = _source(_one_of(entry, fields, "source", "density_matrix"))
    return source, _goal(entry, fields, n, output)


def _entries(path: Path) -> list[Field]:
    entries: list[Field] = []
    for document in Field.documents(path):
        if not document.is_list and "builds" in document.mapping((*_ALL_KEYS, "builds")):
            fields = document.mapping(("builds", "version"))
            _require_version(fields)
            document = fields["builds"]
        entries += document.items() if document.is_list else [document]
    if not entries:
        raise FileError(path, 1, "describes no build; start with `circuit: schumacher` and `n: 8`")
    return entries


def _circuit_and_fields(entry: Field) -> tuple[str, Fields]:
    fields = entry.mapping(_ALL_KEYS)
    circuit = _required(entry, fields, "circuit").choice(_KEYS)
    for key, field in fields.items():
        if key not in (*_COMMON_KEYS, *_KEYS[circuit]):
            takers = ", ".join(name for name, keys in _KEYS.items() if key in keys)
            raise field.error(f"unknown key '{key}' for circuit {circuit}; it belongs to {takers}")
    _require_version(fields)
    return circuit, fields


def _request(entry: Field, figures_only: bool) -> Request:
    circuit, fields = _circuit_and_fields(entry)
    n, formats = _required(entry, fields, "n").integer(), _formats(fields)
    if circuit == "compressor":
        return _named(_compressor(entry, fields, n, () if figures_only else formats), fields)
    if figures_only:
        raise fields["circuit"].error("only a compressor has figures without a circuit")
    output = _output(entry, fields, formats)
    if circuit == "rank":
        _required(entry, fields, "weight")
    if circuit in ("schumacher", "rank"):
        return _named(Request.for_design(_design(fields, n, output), output), fields)
    constant = _required(entry, fields, "constant").integer() if "constant" in _KEYS[circuit] else 0
    routines = fields["design"].choice(ROUTINES) if "design" in fields else "paper"
    signed, controlled = _flag(fields, "signed"), _flag(fields, "controlled")
    with fields["n"].blamed():
        part = Part(circuit, n, constant, signed, routines, controlled)
    return _named(Request.for_part(part, output), fields)


def _compressor(entry: Field, fields: Fields, n: int, formats: tuple[str, ...]) -> Request:
    source = _source(_one_of(entry, fields, "source", "density_matrix"))
    output = _output(entry, fields, formats or Output().formats)
    goal = _goal(entry, fields, n, output)
    if not formats and not goal.has_figures_of_its_own:
        figures = Compressor(source, goal.figures_for_f(source), None)
        return Request.for_compressor(figures, output, figures_only=True)
    if goal.is_plain_f:
        _design(fields, n, output, _PAST_F)  # Each of its refusals has a line of its own.
    with fields.get("design", fields["n"]).blamed():
        try:
            compressor = compressor_for(source, goal)
        except Unreached as error:
            raise fields.get("fidelity", fields.get("keep", entry)).error(str(error)) from None
    return Request.for_compressor(compressor, output, figures_only=not formats)


def _goal(entry: Field, fields: Fields, n: int, output: Output) -> Goal:
    has_size = "keep" in fields or "rate" in fields
    if has_size:
        _one_of(entry, fields, "keep", "rate")
    elif "fidelity" not in fields:
        raise entry.error("give `keep`, `rate` or `fidelity`, to say how far to compress")
    is_open = "objective" in fields or (has_size and "fidelity" in fields)
    with fields["n"].blamed():
        goal = Goal(
            n,
            design="best" if is_open else "lookup",
            gates=output.counted_gates,
            measure=output.measure,
            optimize=output.optimize,
        )
    return _with_keys(goal, _GOAL_KEYS, fields)


def _source(field: Field) -> Source:
    if field.name == "density_matrix":
        with field.blamed():
            return Source.from_density_matrix([_numbers(row) for row in field.items()])
    states, probabilities = [], []
    for item in field.items():
        fields = item.mapping(("state", "p"))
        state = _required(item, fields, "state")
        with state.blamed():
            states.append(unit_state(_numbers(state) if state.is_list else state.text()).tolist())
        probabilities.append(_required(item, fields, "p").real())
    with field.blamed():
        return Source.of(states, probabilities)


def _numbers(field: Field) -> list[complex]:
    return [item.number() for item in field.items()]


def _design(fields: Fields, n: int, output: Output, if_too_large: str = "") -> Design:
    objective = fields["objective"].choice(OBJECTIVES) if "objective" in fields else None
    name = "best" if objective else "lookup"
    if "design" in fields:
        name = fields["design"].choice(DESIGNS)
    inverse, controlled = _flag(fields, "inverse"), _flag(fields, "controlled")
    with fields["n"].blamed(if_too_large):
        weight = 0 if "weight" in fields else None  # The rank allows a larger n than f does.
        design = Design(
            n, name, inverse, measured=output.measure, weight=weight, controlled=controlled
        )
    if "weight" in fields:
        with fields["weight"].blamed():
            design = replace(design, weight=fields["weight"].integer())
    if objective:
        with fields["objective"].blamed(if_too_large):
            design = replace(design, objective=objective)
    if "max_qubits" in fields:
        with fields["max_qubits"].blamed(if_too_large):
            design = replace(design, max_qubits=fields["max_qubits"].integer())
    return design


def _formats(fields: Fields) -> tuple[str, ...]:
    if "formats" not in fields:
        return Output().formats
    field = fields["formats"]
    if field.is_list:
        return tuple(replace(item, name="format").choice(EXTENSIONS) for item in field.items())
    return tuple(field.text().lower().replace(",", " ").split())


def _output(entry: Field, fields: Fields, formats: tuple[str, ...]) -> Output:
    with fields.get("formats", entry).blamed():
        output = Output(formats)
    return _with_keys(output, _OUTPUT_KEYS, fields)


def _with_keys(options: _Options, readers: Readers, fields: Fields) -> _Options:
    """The keys are applied one at a time, so that a refusal gets the line of the key at fault."""
    for key, read in readers.items():
        if key in fields:
            with fields[key].blamed():
                options = replace(options, **{key: read(fields[key])})
    return options


def _named(request: Request, fields: Fields) -> Request:
    name = fields["name"].text() if "name" in fields else request.name
    if not re.fullmatch(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,99}", name):
        raise fields["name"].error(
            "a name becomes a file name, so use letters, digits, _ and - only"
        )
    return replace(request, name=name)


def _flag(fields: Fields, key: str) -> bool:
    return key in fields and fields[key].flag()


def _required(entry: Field, fields: Fields, key: str) -> Field:
    if key not in fields:
        raise entry.error(f"`{key}` is missing; add it")
    return fields[key]


def _one_of(entry: Field, fields: Fields, *keys: str) -> Field:
    given = [field for key, field in fields.items() if key in keys]
    if len(given) != 1:
        listed = f"{', '.join(f'`{key}`' for key in keys[:-1])} and `{keys[-1]}`"
        raise (given[-1] if given else entry).error(f"give exactly one of {listed}")
    return given[0]


def _require_version(fields: Fields) -> None:
    if "version" in fields and fields["version"].integer() > SPEC_FORMAT:
        raise fields["version"].error("this spec is for a newer netgen; upgrade to build it")
