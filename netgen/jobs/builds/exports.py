"""Write a netlist to a file, read the file back, and check it against its reference function.

Nothing here knows which design or options made the netlist.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from netgen import progress
from netgen.analysis.figures import Stats, stats
from netgen.formats.verilog.options import ModuleStyle
from netgen.jobs.builds.judges import Judge
from netgen.jobs.builds.request import EXTENSIONS, QASM_FORMATS, Output, module_style
from netgen.jobs.checked_export import write_and_read_back
from netgen.jobs.hardware import write_checked_verilog
from netgen.netlist import Netlist
from netgen.verify import Check
from netgen.verify.cases import Cases

MOST_BENCH_CASES = 256


@dataclass(frozen=True)
class Module:
    """What a Verilog file needs beside its netlist: its test bench's cases, and its form."""

    bench_cases: Cases
    style: ModuleStyle


@dataclass(frozen=True)
class Export:
    """One file to write, and the judge of what is read back from it."""

    file_name: str
    netlist: Netlist
    judge: Judge
    module: Module | None = None


@dataclass(frozen=True)
class WrittenFile:
    """An export's name, its figures as counted from the file, and the verdict on it."""

    name: str
    figures: dict[str, int]
    check: Check
    stats: Stats
    """The figures in full, with the cost of each statement."""
    test_bench: str | None = None
    """For Verilog, the name of the test bench that was written beside it."""


def exports_of(
    toffoli_level: Netlist, lowered: Netlist, output: Output, name: str, judge: Judge, cases: Cases
) -> list[Export]:
    """Return a circuit's file in each format. Only QASM takes the lowered netlist."""
    return [
        Export(
            name + EXTENSIONS[each],
            lowered if each in QASM_FORMATS else toffoli_level,
            judge,
            Module(cases, module_style(output)) if each == "verilog" else None,
        )
        for each in dict.fromkeys(output.formats)
    ]


def write_export(export: Export, folder: Path) -> WrittenFile:
    """Write and check one file. Raises `CheckFailed` if it computes another function."""
    path, module = folder / export.file_name, export.module
    bench, timing = None, {}
    with progress.step(path.name):
        if module:
            cases = _thinned(module.bench_cases)
            written = write_checked_verilog(export.netlist, path, module.style, cases=cases)
            reading, bench = written.reading, f"{path.stem}_tb.sv"
            if written.latency is not None:
                timing = {"latency": written.latency, "registers": written.registers}
        else:
            reading, *others = write_and_read_back(export.netlist, path)
            for other in others:
                export.judge(other).require(f"{path.name}, as pyverilog reads it,")
        check = export.judge(reading).require(path.name)
        figures = stats(reading)
    return WrittenFile(path.name, figures.totals() | timing, check, figures, bench)


def _thinned(cases: Cases) -> Sequence[tuple[int, int]]:
    """Event-driven simulators are slow, so a test bench gets an even spread of the cases."""
    total = len(cases.inputs)
    kept = min(total, MOST_BENCH_CASES)
    indices = (index * (total - 1) // max(kept - 1, 1) for index in range(kept))
    return [(int(cases.inputs[index]), int(cases.expected[index])) for index in indices]
