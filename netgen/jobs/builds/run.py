"""Run builds: make each request's netlists, write and check the files, and record the results.

All files are written to a scratch folder, and get their final names only when every one of them
has been read back and checked.
"""

import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from netgen.jobs.builds.exports import Export, WrittenFile, exports_of, write_export
from netgen.jobs.builds.forms import measurement_costs
from netgen.jobs.builds.judges import Judge
from netgen.jobs.builds.plan import make_plan
from netgen.jobs.builds.request import Output, Request
from netgen.jobs.builds.results import file_entry, write_results
from netgen.jobs.builds.spec import read_spec
from netgen.netlist import Netlist
from netgen.passes.pipeline import Optimized, PassRecord
from netgen.schumacher.designs import Design
from netgen.staging import staged_folder
from netgen.verify.cases import Cases


@dataclass
class Built:
    """What a build wrote.

    Attributes:
        name: The stem of the file names.
        files: Each circuit file's `name`, `figures` and `check`, and a module's `test_bench`.
        passes: The counts before and after each pass.
        results: The content of the JSON file.
        hint: A sentence that names a much cheaper design, if there is one.
    """

    name: str
    files: list[WrittenFile] = field(default_factory=list)
    passes: tuple[PassRecord, ...] = ()
    results: dict[str, Any] = field(default_factory=dict)
    hint: str | None = None

    @property
    def main_file(self) -> WrittenFile:
        """The file whose figures stand for the build: the first QASM file, or else the first."""
        return min(self.files, key=lambda file: not file.name.endswith((".qasm", ".qasm3")))

    def add_file(self, netlist: Netlist, path: Path, judge: Judge) -> None:
        """Write one more file, and record the verdict of `judge` on what is read back.

        Raises `CheckFailed`, and leaves no file, if the judge finds a difference.
        """
        self._add([Export(path.name, netlist, judge)], path.parent)

    def add_circuit(
        self, circuit: Optimized, output: Output, stem: Path, judge: Judge, bench_cases: Cases
    ) -> None:
        """Do as `add_file` in each format of `output`, with a test bench for Verilog."""
        lowered = output.lowered(circuit, output.measure)
        self.note_costs(circuit, lowered, output)
        files = exports_of(circuit.netlist, lowered.netlist, output, stem.name, judge, bench_cases)
        self._add(files, stem.parent)

    def note_costs(self, circuit: Optimized, lowered: Optimized, output: Output) -> None:
        """Record the passes of `lowered`, and what measurement saves if `output` measures."""
        self.passes = lowered.records
        if output.measure:
            unitary = output.lowered(circuit, False)
            self.results |= measurement_costs(unitary.netlist, lowered.netlist)

    def save(self, folder: Path, about: dict[str, Any]) -> None:
        """Write the JSON file beside the others in `folder`, with the keys of `about` first."""
        files = {f.name: file_entry(folder / f.name, f.figures, f.check) for f in self.files}
        figures = {**about, **(self.main_file.figures if files else {}), **self.results}
        self.results = write_results(folder / f"{self.name}.json", figures, files, self.passes)

    def _add(self, exports: list[Export], folder: Path) -> None:
        with staged_folder(folder) as scratch:
            written = [write_export(export, scratch) for export in exports]
        self.files += written


def build(
    design: Design, folder: str | os.PathLike[str] = "out", output: Output | None = None
) -> Built:
    """Build a circuit for f, export it into `folder`, and check every export against f.

    Args:
        design: The circuit to build.
        folder: Where the files go. It is made if it does not exist.
        output: The formats and the gate set. By default, `Output()`.

    Returns:
        The files written, with their figures and verdicts.

    Raises:
        CheckFailed: If an export does not compute f. Nothing is written then.
        Undecided: If a proof was asked for and none was found. Nothing is written then.
        NetgenError: If the circuit is past a limit, or the folder cannot be written.
    """
    return _run_all([Request.for_design(design, output or Output())], folder)[0]


def build_spec(
    path: str | os.PathLike[str],
    folder: str | os.PathLike[str] = "out",
    figures_only: bool = False,
    *,
    prove: bool = False,
) -> list[Built]:
    """Run the builds that a YAML spec describes. Either all of them are written, or none is.

    Args:
        path: The spec. All of it is validated before anything is built.
        folder: Where the files go. It is made if it does not exist.
        figures_only: Give a compressor's entropy and fidelity but no circuit, so that n can be
            in the thousands.
        prove: Prove every file of every build, whatever the spec says.

    Returns:
        One `Built` for each build, in the order of the spec.

    Raises:
        FileError: If the spec is wrong. The error names the line.
        CheckFailed: If an export does not compute its reference function.
        Undecided: If a proof was asked for and none was found.
    """
    requests = read_spec(Path(path), figures_only)
    if prove:
        requests = [replace(each, output=replace(each.output, prove=True)) for each in requests]
    builds = _run_all(requests, folder)
    for built in builds:  # In a spec, a design is chosen by a key.
        built.hint = built.hint and re.sub(r"--design (\S+)", r"`design: \1`", built.hint)
    return builds


def _run_all(requests: list[Request], folder: str | os.PathLike[str]) -> list[Built]:
    with staged_folder(folder) as scratch:
        return [_run(request, scratch) for request in requests]


def _run(request: Request, folder: Path) -> Built:
    plan = make_plan(request)
    files = [write_export(export, folder) for export in plan.exports]
    built = Built(request.name, files, plan.passes, plan.measurement_costs, plan.hint)
    measured = plan.figures_of_files(folder) if plan.figures_of_files else {}
    built.save(folder, plan.settings | measured)
    return built
