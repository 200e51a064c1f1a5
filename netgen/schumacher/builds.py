"""The main job: build a circuit for f, optimise it, export it, and cross-check the exports."""

import os
from dataclasses import replace
from functools import partial
from pathlib import Path

from netgen.schumacher.cross_check import all_cases, check, sampled_cases
from netgen.schumacher.designs import Design
from netgen.schumacher.outputs import Built, Output
from netgen.staging import staged_folder
from netgen.verify.cases import Cases

_EXHAUSTIVE_BENCH_BITS = 8


def build(
    design: Design, folder: str | os.PathLike[str] = "out", output: Output | None = None
) -> Built:
    """No file gets its name until every one has been read back and found to compute f."""
    with staged_folder(folder) as scratch:
        return build_into(scratch, design, output or Output())


def build_into(folder: Path, design: Design, output: Output, name: str | None = None) -> Built:
    design = replace(design, measured=design.measured or output.measure)
    design.require_fit(output)
    built = Built(name or design.label + output.suffix)
    judge = partial(check, n=design.n, inverse=design.inverse)
    circuit = design.optimized(output.optimize)
    built.add_circuit(circuit, output, folder / built.name, judge, bench_cases(design))
    built.save(
        folder, {"circuit": "schumacher", **settings(design, output), "inverse": design.inverse}
    )
    return built


def settings(design: Design, output: Output) -> dict[str, object]:
    return {
        "n": design.n,
        "design": design.name,
        "max_qubits": design.max_qubits,
        "gate_set": output.gates,
        "measure": output.measure,
        "optimize": output.optimize,
    }


def bench_cases(design: Design) -> Cases:
    if design.n <= _EXHAUSTIVE_BENCH_BITS:
        return all_cases(design.n, design.inverse)
    return sampled_cases(design.n, design.inverse, per_weight=1)
