"""Turn a request into netlists.

This is the last step that sees a build's options. It builds and lowers the circuit, pairs each
netlist with a file name and a reference function, and notes the options for the JSON record.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from netgen.compression.code import Code
from netgen.compression.compressor import Compressor, scheme_of
from netgen.compression.scheme import Scheme, with_kept_qubits_marked
from netgen.compression.searched import SearchedCode
from netgen.formats import read
from netgen.jobs.builds.exports import MOST_BENCH_CASES, Export, exports_of
from netgen.jobs.builds.forms import Forms, forms_of
from netgen.jobs.builds.judges import Judge, judge_of_design, judge_of_part, judges_of_compressor
from netgen.jobs.builds.parts import Part
from netgen.jobs.builds.request import EXTENSIONS, QASM_FORMATS, Output, Request
from netgen.netlist import Netlist
from netgen.passes import pipeline
from netgen.passes.pipeline import Optimized, PassRecord
from netgen.passes.scheduling import schedule
from netgen.schumacher.designs import Design, function_of
from netgen.schumacher.designs.choice import Choice, choose, hint
from netgen.verify.cases import Cases


@dataclass(frozen=True)
class Plan:
    """The files to write, and what the JSON record says beside their figures."""

    settings: dict[str, Any]
    exports: list[Export] = field(default_factory=list)
    passes: tuple[PassRecord, ...] = ()
    measurement_costs: dict[str, Any] = field(default_factory=dict)
    """For a build that measures, its counts with and without measurement."""
    hint: str | None = None
    """A sentence that names a much cheaper design, if there is one."""
    figures_of_files: Callable[[Path], dict[str, Any]] | None = None
    """Works out settings afresh from the files, given the folder that they were written to."""


def make_plan(request: Request) -> Plan:
    """Build the request's netlists. Raises `NetgenError` if they do not fit its qubit budget."""
    match request.subject:
        case Design() as design:
            return _plan_design(design, request.output, request.name)
        case Part() as part:
            return _plan_part(part, request.output, request.name)
        case Compressor() as compressor if request.figures_only:
            return Plan(_compressor_settings(compressor) | _choice_settings(compressor))
        case Compressor() as compressor:
            return _plan_compressor(compressor, request.output, request.name)


def _plan_design(design: Design, output: Output, name: str) -> Plan:
    choice = choose(design, output.counted_gates, output.optimize)
    forms = _chosen_forms(choice, output)
    judge = judge_of_design(design, output.prove)
    settings = {"circuit": "schumacher", **_settings(design, choice, output)}
    settings |= {"inverse": design.inverse, "controlled": design.controlled}
    if design.weight is not None:
        settings |= {"circuit": "rank", "weight": design.weight}
    return Plan(
        settings,
        _exports(forms, output, name, judge, _bench_cases(design, output)),
        forms.lowered.records,
        forms.measurement_costs,
        hint(design, forms.lowered.netlist, output.counted_gates),
    )


def _plan_part(part: Part, output: Output, name: str) -> Plan:
    circuit, cases = Optimized(part.netlist()), part.cases()
    is_shallow = part.routines == "shallow"
    if output.optimize:
        shared = circuit if is_shallow else pipeline.share_ancillas(circuit)
        circuit = pipeline.tidy(shared.then("schedule", schedule))
    if part.controlled:
        circuit = circuit.then("add a control", Netlist.controlled)
    forms = forms_of(circuit, partial(output.lowered, circuit), output, is_shallow)
    return Plan(
        {**vars(part), **_output_settings(output)},
        _exports(forms, output, name, judge_of_part(part, cases, output.prove), cases),
        forms.lowered.records,
        forms.measurement_costs,
    )


def _plan_compressor(compressor: Compressor, output: Output, name: str) -> Plan:
    """Formats without phases get the encoder's core. QASM gets the encoder and the decoder."""
    scheme, design = scheme_of(compressor), compressor.design
    code, choice = scheme.code, scheme.cores.choice
    quantum = [each for each in dict.fromkeys(output.formats) if each in QASM_FORMATS]
    classical = tuple(each for each in output.formats if each not in quantum)
    settings = _compressor_settings(compressor)
    settings |= _settings(design, choice, output) if design and choice else _output_settings(output)
    settings |= _choice_settings(compressor)
    settings["basis_rotations"] = compressor.basis_rotations if quantum else 0

    encoder, exports = _core_forms(scheme, output, inverse=False), []
    judges = judges_of_compressor(scheme, output.prove)
    if classical:
        core = encoder._replace(toffoli_level=replace(encoder.toffoli_level, name=f"{name}_core"))
        cases = _bench_cases(design, output) if design else _cases_that_fit(code)
        only = replace(output, formats=classical)
        exports += _exports(core, only, f"{name}_core", judges["core"], cases)
    for role in ("encoder", "decoder") if quantum else ():
        inverse = role == "decoder"
        forms = _core_forms(scheme, output, inverse) if inverse else encoder
        whole = replace(scheme.whole(forms.lowered.netlist, inverse), name=f"{name}_{role}")
        if not design:  # The files of a design for f are marked from their JSON, when drawn.
            whole = with_kept_qubits_marked(whole, code.n, code.keep, inverse)
        exports += (Export(whole.name + EXTENSIONS[each], whole, judges[role]) for each in quantum)

    plan = Plan(settings, exports, encoder.lowered.records, encoder.measurement_costs)
    if design and "candidates" not in settings:
        return replace(plan, hint=hint(design, encoder.lowered.netlist, output.counted_gates))
    if quantum and isinstance(code, SearchedCode) and code.slots:
        names = [f"{name}_{role}{EXTENSIONS[quantum[0]]}" for role in ("encoder", "decoder")]
        return replace(plan, figures_of_files=partial(_figures_of_files, scheme, names))
    return plan


def _compressor_settings(compressor: Compressor) -> dict[str, Any]:
    return {"circuit": "compressor", **asdict(compressor.figures)}


def _choice_settings(compressor: Compressor) -> dict[str, Any]:
    """What was chosen for a compressor: its design, its fallback and its change of basis."""
    if compressor.chosen is None:
        return {}
    scheme, goal, objective, costs = compressor.chosen
    settings: dict[str, Any] = {
        "design": scheme.cores.name,
        "max_qubits": goal.max_qubits,
        "fallback": scheme.fallback,
        "basis_t": scheme.basis_t_count,
        "basis_loss": scheme.basis_loss,
    }
    if costs:
        settings |= {"objective": objective, "candidates": costs}
    return settings


def _figures_of_files(scheme: Scheme, names: list[str], folder: Path) -> dict[str, Any]:
    return asdict(scheme.figures_of_files(*(read(folder / name) for name in names)))


def _core_forms(scheme: Scheme, output: Output, inverse: bool) -> Forms:
    cores = scheme.cores
    core = cores.decoder if inverse else cores.encoder
    for_depth = bool(cores.choice and _is_for_depth(cores.choice))
    forms = forms_of(core.exact, partial(core.lowered, output.gates), output, for_depth)
    if output.counted_gates == "toffoli":
        return forms
    return forms._replace(toffoli_level=core.classical.netlist)


def _cases_that_fit(code: Code) -> Cases:
    strings, codes = zip(*code.cases(MOST_BENCH_CASES), strict=True)
    return Cases(code.n, strings, codes, exhaustive=False)


def _chosen_forms(choice: Choice, output: Output) -> Forms:
    lower = partial(choice.circuit.lowered, output.gates)
    return forms_of(choice.circuit.toffoli_level, lower, output, _is_for_depth(choice))


def _is_for_depth(choice: Choice) -> bool:
    return choice.objective == "depth" or choice.circuit.design.name == "shallow"


def _exports(forms: Forms, output: Output, name: str, judge: Judge, cases: Cases) -> list[Export]:
    return exports_of(forms.toffoli_level, forms.lowered.netlist, output, name, judge, cases)


def _settings(design: Design, choice: Choice, output: Output) -> dict[str, Any]:
    settings = {
        "n": design.n,
        "design": choice.circuit.design.name,
        "max_qubits": design.max_qubits,
        **_output_settings(output),
    }
    if choice.objective:
        settings |= {"objective": choice.objective, "candidates": choice.costs}
    return settings


def _output_settings(output: Output) -> dict[str, Any]:
    return {
        "gate_set": output.gates,
        "measure": output.measure,
        "optimize": output.optimize,
        "effort": output.effort,
        "prove": output.prove,
        "pipeline": output.pipeline,
        "data_ports": output.data_ports or output.pipeline is not None,
        "clock_enable": output.clock_enable,
        "hierarchy": output.hierarchy,
    }


def _bench_cases(design: Design, output: Output) -> Cases:
    function = function_of(design)
    if function.input_count <= MOST_BENCH_CASES:
        return function.all_cases()
    # A pipeline gets as long a stream as a bench holds, so that results leave while inputs enter.
    if design.weight is not None:
        return function.cases(MOST_BENCH_CASES)
    return function.cases(MOST_BENCH_CASES // design.n + 1 if output.pipeline else 1)
