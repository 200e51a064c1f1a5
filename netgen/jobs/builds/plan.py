"""Turn a request into netlists.

This is the last step that sees a build's options. It builds and lowers the circuit, pairs each
netlist with a file name and a reference function, and notes the options for the JSON record.
"""

from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

from netgen.compression.compressor import Compressor, with_change_of_basis
from netgen.jobs.builds.exports import MOST_BENCH_CASES, Export, exports_of
from netgen.jobs.builds.forms import Forms, forms_of
from netgen.jobs.builds.judges import Judge, judge_of_compressor, judge_of_f, judge_of_part
from netgen.jobs.builds.parts import Part
from netgen.jobs.builds.request import EXTENSIONS, QASM_FORMATS, Output, Request
from netgen.passes import pipeline
from netgen.passes.pipeline import Optimized, PassRecord
from netgen.passes.scheduling import schedule
from netgen.schumacher.cross_check import all_cases, sampled_cases
from netgen.schumacher.designs import Design
from netgen.schumacher.designs.choice import Choice, choose, hint
from netgen.verify.cases import Cases

_EXHAUSTIVE_BENCH_BITS = 8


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


def make_plan(request: Request) -> Plan:
    """Build the request's netlists. Raises `NetgenError` if they do not fit its qubit budget."""
    match request.subject:
        case Design() as design:
            return _plan_design(design, request.output, request.name)
        case Part() as part:
            return _plan_part(part, request.output, request.name)
        case Compressor() as compressor:
            return _plan_compressor(compressor, request.output, request.name)


def _plan_design(design: Design, output: Output, name: str) -> Plan:
    choice = choose(design, output.counted_gates, output.optimize)
    forms = _chosen_forms(choice, output)
    judge = judge_of_f(design.n, design.inverse, output.prove)
    return Plan(
        {"circuit": "schumacher", **_settings(design, choice, output), "inverse": design.inverse},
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
    forms = forms_of(circuit, partial(output.lowered, circuit), output, is_shallow)
    return Plan(
        {**vars(part), **_output_settings(output)},
        _exports(forms, output, name, judge_of_part(part, cases, output.prove), cases),
        forms.lowered.records,
        forms.measurement_costs,
    )


def _plan_compressor(compressor: Compressor, output: Output, name: str) -> Plan:
    """Formats without phases get f alone. QASM gets the encoder and the decoder."""
    design, source = compressor.design, compressor.source
    settings = {"circuit": "compressor", **asdict(compressor.figures)}
    if design is None:
        return Plan(settings)
    quantum = [each for each in dict.fromkeys(output.formats) if each in QASM_FORMATS]
    classical = tuple(each for each in output.formats if each not in quantum)
    choice = choose(design, output.counted_gates, output.optimize)
    settings |= _settings(design, choice, output)
    settings["basis_rotations"] = compressor.basis_rotations if quantum else 0
    encoder, exports = _chosen_forms(choice, output), []
    if classical:
        core = encoder._replace(toffoli_level=replace(encoder.toffoli_level, name=f"{name}_core"))
        judge, only = judge_of_f(design.n, False, output.prove), replace(output, formats=classical)
        exports += _exports(core, only, f"{name}_core", judge, _bench_cases(design, output))
    for role in ("encoder", "decoder") if quantum else ():
        inverse, forms = role == "decoder", encoder
        if inverse:
            backwards = replace(choice.circuit.design, inverse=True)
            decoder = choose(backwards, output.gates, output.optimize)
            forms = _chosen_forms(choice._replace(circuit=decoder.circuit), output)
        whole = with_change_of_basis(forms.lowered.netlist, source, design.n, inverse)
        whole = replace(whole, name=f"{name}_{role}")
        judge = judge_of_compressor(source, design.n, inverse, output.prove)
        exports += (Export(whole.name + EXTENSIONS[each], whole, judge) for each in quantum)
    advice = hint(design, encoder.lowered.netlist, output.counted_gates)
    return Plan(settings, exports, encoder.lowered.records, encoder.measurement_costs, advice)


def _chosen_forms(choice: Choice, output: Output) -> Forms:
    circuit = choice.circuit
    for_depth = choice.objective == "depth" or circuit.design.name == "shallow"
    return forms_of(
        circuit.toffoli_level, partial(circuit.lowered, output.gates), output, for_depth
    )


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
    }


def _bench_cases(design: Design, output: Output) -> Cases:
    if design.n <= _EXHAUSTIVE_BENCH_BITS:
        return all_cases(design.n, design.inverse)
    # A pipeline gets as long a stream as a bench holds, so that results leave while inputs enter.
    per_weight = MOST_BENCH_CASES // design.n + 1 if output.pipeline else 1
    return sampled_cases(design.n, design.inverse, per_weight)
